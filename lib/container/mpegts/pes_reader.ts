import { sameBytes } from "../../bits/bytes.ts";
import type { Rule, Violation } from "../../rule/rule.ts";
import { truncated } from "../rules.ts";
import type { Stretch } from "../scout/board.ts";
import type { DemuxRequest, TrackSink } from "../track.ts";
import {
  decodingTime,
  hasPayload,
  isDamaged,
  isPesHeader,
  isScrambled,
  marksDiscontinuity,
  PACKET_SIZE,
  PAYLOAD_SIZE,
  payloadStart,
  pidOf,
  startsUnit,
} from "./packet.ts";
import { PayloadBuffer } from "./payload_buffer.ts";
import { PesClock } from "./pes_clock.ts";
import { adaptationFieldLength, continuityCounter, pesHeader, pesPacketLength, transportError } from "./rules.ts";

/** No packet has this continuity counter, so the kernel leaves them all to `packet`. */
const NO_COUNTER = 0x100;
/** A PES header up to PES_header_data_length. */
const FIXED_HEADER = 9;
/** A duplicate packet may differ before this index, in its PCR. */
const DUPLICATE_FROM = 12;

/** Follows the packets of one HEVC stream, and delivers its units to a sink. */
export class PesReader {
  private readonly request: DemuxRequest;
  readonly pid: number;
  private readonly stride: number;
  readonly sink: TrackSink;
  readonly buffer: PayloadBuffer;
  readonly clock: PesClock = new PesClock();
  /** How many PES packets were met. */
  packets = 0;
  private state: "waiting" | "header" | "payload" = "waiting";
  private counter = NO_COUNTER;
  private readonly header = new Uint8Array(FIXED_HEADER + 255);
  private headerLength = 0;
  private pesOffset = 0;
  /** The value of `buffer.taken` at which the PES packet must end, or -1 if that is not known. */
  private pesEnd = -1;
  private taken = 0;
  /** The end of the last packet with a payload before the current run. */
  private readonly previous = new Uint8Array(PACKET_SIZE - DUPLICATE_FROM);
  private runStart = 0;
  private runEnd = 0;
  private toFile = 0;

  constructor(request: DemuxRequest, pid: number, stride: number, sink: TrackSink) {
    this.request = request;
    this.pid = pid;
    this.stride = stride;
    this.sink = sink;
    this.buffer = new PayloadBuffer(request.wholeUnits, (unit) => sink.unit(unit));
  }

  /** Reads the whole packets at the addresses `[from, to)` of `buffer`. Adding `toFile` gives a file offset. */
  read(from: number, to: number, toFile: number): void {
    const { buffer, stride } = this;
    this.runStart = from;
    this.runEnd = to;
    this.toFile = toFile;
    buffer.begin(to - from, toFile);
    for (let at = from; at < to; at += stride) {
      const inPayload = this.state === "payload";
      at = buffer.strip(at, to, stride, this.pid, inPayload ? this.counter : NO_COUNTER);
      if (inPayload) this.counter = buffer.counter;
      if (at < to) this.packet(at);
    }
    this.previous.set(this.previousPacket(to));
    this.taken = buffer.taken;
    buffer.commit();
  }

  /** Goes past a stretch without reading it, if it continues a slice, and gives whether it did. */
  pass({ packets, counter }: Stretch): boolean {
    if (this.state !== "payload" || counter !== this.counter || !this.buffer.pass(packets * PAYLOAD_SIZE)) return false;
    this.counter = (counter + packets) & 15;
    return true;
  }

  /** Delivers the last unit, at the end of the file. */
  finish(): void {
    if (this.pesEnd > this.taken) {
      const message = `The file ends ${this.pesEnd - this.taken} bytes before a PES packet of PID ${this.pid} does.`;
      this.request.findings.at(this.pesOffset).check(truncated, { field: "PES_packet_length", message });
    }
    this.buffer.flush();
  }

  /** Takes a packet that the kernel has left. */
  private packet(at: number): void {
    const { bytes } = this.buffer;
    const [start, end] = [payloadStart(bytes, at), at + PACKET_SIZE];
    if (isDamaged(bytes, at)) {
      this.counter = NO_COUNTER;
      return this.lost(
        at,
        transportError,
        "transport_error_indicator",
        "transport_error_indicator is 1, so the packet is damaged",
      );
    }
    if (start > end) {
      this.counter = NO_COUNTER;
      const what = `adaptation_field_length is ${bytes[at + 4]}; it must be at most 183`;
      return this.lost(at, adaptationFieldLength, "adaptation_field_length", what);
    }
    const due = marksDiscontinuity(bytes, at) ? NO_COUNTER : this.counter;
    if (!hasPayload(bytes, at)) return void (this.counter = due);
    const counter = bytes[at + 3] & 15;
    const next = (counter + 1) & 15;
    if (next === this.counter && sameBytes(this.previousPacket(at), bytes, at + DUPLICATE_FROM, end)) return;
    this.counter = next;
    if (due !== NO_COUNTER && counter !== due) {
      this.lost(at, continuityCounter, "continuity_counter", `continuity_counter is ${counter}; it must be ${due}`);
    }
    if (isScrambled(this.buffer.bytes, at)) return this.scrambled(at);
    if (startsUnit(this.buffer.bytes, at)) this.startPes(at);
    const from = this.state === "header" ? this.readHeader(start, end) : start;
    if (this.state === "payload") this.buffer.append(from, end);
  }

  private startPes(at: number): void {
    const { findings } = this.request;
    const excess = this.buffer.taken - this.pesEnd;
    if (this.state === "header") {
      const message = `A PES packet of PID ${this.pid} ends inside its header.`;
      findings.at(this.pesOffset).check(pesHeader, { field: "PES_header_data_length", message });
    } else if (this.pesEnd >= 0 && excess !== 0) {
      const stated = this.header[4] << 8 | this.header[5];
      const expected = `the ${stated + excess} bytes that follow it on PID ${this.pid}, or 0`;
      findings.at(this.pesOffset).check(pesPacketLength, { field: "PES_packet_length", actual: stated, expected });
    }
    this.state = "header";
    this.headerLength = 0;
    this.pesOffset = at + this.toFile;
    this.pesEnd = -1;
    this.packets++;
  }

  /** Takes header bytes from `[from, end)`, and gives the address after them. */
  private readHeader(from: number, end: number): number {
    const { header, buffer: { bytes }, request: { structs } } = this;
    const at = end - PACKET_SIZE;
    while (from < end && (this.headerLength < FIXED_HEADER || this.headerLength < FIXED_HEADER + header[8])) {
      header[this.headerLength++] = bytes[from++];
      if (this.headerLength === FIXED_HEADER && !isPesHeader(header, 0)) {
        this.state = "waiting";
        this.lost(at, pesHeader, "packet_start_code_prefix", "a packet that starts a PES packet has no PES header");
        return end;
      }
    }
    if (this.headerLength < FIXED_HEADER + header[8]) return from;
    const length = header[4] << 8 | header[5];
    this.state = "payload";
    this.buffer.startPes(this.clock.times(header, this.headerLength, this.pesOffset));
    if (length > 0) this.pesEnd = Math.max(0, this.buffer.taken + 6 + length - this.headerLength);
    if (structs.inspecting) {
      const time = decodingTime(header, 0, this.headerLength);
      const value = {
        PID: this.pid,
        stream_id: header[3],
        PES_packet_length: length,
        [header[7] & 0x40 ? "DTS" : "PTS"]: time,
      };
      structs.show("PES_packet", this.pesOffset, value);
    }
    // PES_scrambling_control
    if (header[6] & 0x30) this.scrambled(at);
    return from;
  }

  private scrambled(at: number): void {
    this.request.findings.skip(
      "encrypted",
      `the scrambled packets of PID ${this.pid}`,
      "Descramble the stream to check them.",
    );
    if (this.state !== "waiting" || startsUnit(this.buffer.bytes, at)) this.sink.missSample?.();
    if (this.state !== "waiting") this.gap(at);
    this.state = "waiting";
  }

  private lost(at: number, rule: Rule<Violation>, field: string, what: string): void {
    this.request.findings.at(at + this.toFile).check(rule, { field, message: `On PID ${this.pid}, ${what}.` });
    this.gap(at);
  }

  /** Ends the open unit, so that it isn't joined with the rest of another. */
  private gap(at: number): void {
    this.buffer.commit();
    this.buffer.flush();
    this.buffer.begin(this.runEnd - at, this.toFile);
    this.pesEnd = -1;
    if (this.state === "header") this.state = "waiting";
  }

  /** What a duplicate of the last packet with a payload before `at` would end with. */
  private previousPacket(at: number): Uint8Array {
    const { bytes } = this.buffer;
    for (at -= this.stride; at >= this.runStart; at -= this.stride) {
      if (pidOf(bytes, at) === this.pid && hasPayload(bytes, at)) {
        return bytes.subarray(at + DUPLICATE_FROM, at + PACKET_SIZE);
      }
    }
    return this.previous;
  }
}

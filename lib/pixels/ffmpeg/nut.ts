// Reads the NUT that FFmpeg writes for one stream of raw video. It is the one muxer that takes every pixel format,
// gives each picture its time, and works on a pipe.
import { hasPrefix } from "../../bits/bytes.ts";
import { InputError } from "../../rule/input_error.ts";
import type { PipeReader } from "../pipe_reader.ts";

const FILE_ID = "nut/multimedia container\0";
const STARTCODE_SIZE = 8;
/** The first byte of each start code, and the second of those that matter here. */
const [PACKET, MAIN_HEADER, STREAM_HEADER, SYNCPOINT] = Array.from("NMSK", (letter) => letter.charCodeAt(0));
/** Longer packets have a checksum in their header, and longer frames have no elided start. */
const SHORT = 4096;
const MAX_PACKET_SIZE = 1 << 16;
const MAX_HEADER_SIZE = 128;

const Flag = {
  CODED_PTS: 8,
  STREAM_ID: 16,
  SIZE_MSB: 32,
  CHECKSUM: 64,
  RESERVED: 128,
  HEADER_IDX: 1024,
  MATCH_TIME: 2048,
  CODED: 4096,
} as const;

/** What the first byte of a frame stands for. */
interface FrameCode {
  flags: number;
  pts_delta: number;
  data_size_mul: number;
  data_size_lsb: number;
  reserved_count: number;
  header_idx: number;
}

class Fields {
  constructor(private readonly bytes: Uint8Array, public at: number = 0) {}

  /** A number in groups of seven bits. */
  v(): number {
    for (let value = 0; this.at < this.bytes.length;) {
      const byte = this.bytes[this.at++];
      value = value * 128 + (byte & 127);
      if (byte < 128) return value;
    }
    throw notNut();
  }

  s(): number {
    const value = this.v() + 1;
    return value % 2 === 1 ? (1 - value) / 2 : value / 2;
  }

  vb(): Uint8Array {
    const length = this.v();
    return this.bytes.slice(this.at, this.at += length);
  }
}

export class NutReader {
  private readonly codes: (FrameCode | undefined)[] = [];
  private readonly elided: Uint8Array[] = [new Uint8Array(0)];
  private secondsPerTick = 0;
  private ptsModulus = 1;
  private pts = 0;

  constructor(private readonly pipe: PipeReader) {}

  /** Reads the next picture, which must fill `into`, and gives its time in seconds. Undefined at the end. */
  async next(into: Uint8Array): Promise<number | undefined> {
    const { pipe } = this;
    while (true) {
      const head = await pipe.peek(MAX_HEADER_SIZE);
      if (head.length === 0) return undefined;
      if (this.codes.length === 0 && hasPrefix(head, FILE_ID)) pipe.skip(FILE_ID.length);
      else if (head[0] === PACKET) await this.packet(head);
      else {
        const start = this.frameHeader(head, into.length);
        into.set(start);
        if (!await pipe.fill(into.subarray(start.length))) throw notNut();
        return this.pts * this.secondsPerTick;
      }
    }
  }

  private async packet(head: Uint8Array): Promise<void> {
    const kind = head[1];
    const header = new Fields(head, STARTCODE_SIZE);
    const size = header.v();
    if (size > MAX_PACKET_SIZE) throw notNut();
    this.pipe.skip(header.at + (size > SHORT ? 4 : 0));
    const body = new Uint8Array(size);
    if (!await this.pipe.fill(body)) throw notNut();
    const fields = new Fields(body);
    if (kind === SYNCPOINT) this.pts = fields.v();
    else if (kind === MAIN_HEADER && this.codes.length === 0) this.mainHeader(fields);
    else if (kind === STREAM_HEADER) {
      const [_stream_id, _stream_class, _fourcc, _time_base_id] = [fields.v(), fields.v(), fields.vb(), fields.v()];
      this.ptsModulus = 2 ** fields.v();
    }
  }

  private mainHeader(fields: Fields): void {
    const version = fields.v();
    if (version > 3) fields.v();
    const [stream_count, _max_distance, time_base_count] = [fields.v(), fields.v(), fields.v()];
    if (stream_count !== 1 || time_base_count !== 1) throw notNut();
    this.secondsPerTick = fields.v() / fields.v();
    // Each entry gives the first few of these values, and some of the others carry over from the entry before.
    let [pts_delta, data_size_mul, header_idx] = [0, 1, 0];
    while (this.codes.length < 256) {
      const [flags, given] = [fields.v(), fields.v()];
      if (given > 0) pts_delta = fields.s();
      if (given > 1) data_size_mul = fields.v();
      const values: number[] = [];
      while (values.length < given - 2) values.push(fields.v());
      const [_stream_id, size = 0, reserved_count = 0, count = data_size_mul - size, _match_time, header] = values;
      header_idx = header ?? header_idx;
      for (let k = 0; k < count && this.codes.length < 256; k++) {
        if (this.codes.length === PACKET) this.codes.push(undefined);
        this.codes.push({ flags, pts_delta, data_size_mul, data_size_lsb: size + k, reserved_count, header_idx });
      }
    }
    for (let left = fields.v(); left > 0; left--) this.elided.push(fields.vb());
  }

  /** Gives the bytes that the frame starts with, and that the stream leaves out. */
  private frameHeader(head: Uint8Array, expectedSize: number): Uint8Array {
    const code = this.codes[head[0]];
    if (!code) throw notNut();
    const fields = new Fields(head, 1);
    const flags = code.flags & Flag.CODED ? code.flags ^ fields.v() : code.flags;
    if (flags & Flag.STREAM_ID) fields.v();
    this.pts = flags & Flag.CODED_PTS ? this.fullPts(fields.v()) : this.pts + code.pts_delta;
    const size = code.data_size_lsb + (flags & Flag.SIZE_MSB ? fields.v() * code.data_size_mul : 0);
    if (flags & Flag.MATCH_TIME) fields.s();
    const header_idx = flags & Flag.HEADER_IDX ? fields.v() : code.header_idx;
    for (let left = flags & Flag.RESERVED ? fields.v() : code.reserved_count; left > 0; left--) fields.v();
    this.pipe.skip(fields.at + (flags & Flag.CHECKSUM ? 4 : 0));
    if (size !== expectedSize) throw new InputError(`it gave a picture of ${size} bytes, and not of ${expectedSize}`);
    return this.elided[size > SHORT ? 0 : header_idx] ?? this.elided[0];
  }

  /** A small value is the low bits of the time that lies nearest to the last. */
  private fullPts(coded: number): number {
    const { ptsModulus: modulus } = this;
    if (coded >= modulus) return coded - modulus;
    const least = this.pts - Math.floor((modulus - 1) / 2);
    return least + ((coded - least) % modulus + modulus) % modulus;
  }
}

function notNut(): InputError {
  return new InputError("its output is cut short, or is not the NUT format that was asked for");
}

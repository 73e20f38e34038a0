import { sameBytes } from "../../bits/bytes.ts";
import { type ByteSource, peek } from "../../media/source.ts";
import { InputError, OtherMediaError } from "../../rule/input_error.ts";
import { transportPacketLayout } from "../detect.ts";
import { MAX_VIDEO_TRACKS } from "../limits.ts";
import { sizeLimit, truncated } from "../rules.ts";
import { Guide } from "../scout/guide.ts";
import type { DemuxRequest } from "../track.ts";
import { findSync, marksDiscontinuity, PACKET_SIZE, pidOf, SYNC_BYTE } from "./packet.ts";
import { CHUNK_SIZE, INPUT } from "./payload_buffer.ts";
import { PesReader } from "./pes_reader.ts";
import { Programs, type VideoStream } from "./programs.ts";
import { programTables, syncByte } from "./rules.ts";
import { type Survey, SURVEY_SIZE, surveyStream } from "./survey.ts";

/** Reads an MPEG transport stream with packets of 188 or 192 bytes. */
export async function demuxMpegTs(input: ByteSource, request: DemuxRequest): Promise<void> {
  const { head, source } = await peek(input, SURVEY_SIZE);
  const layout = transportPacketLayout(head);
  if (!layout) throw new InputError("This is not an MPEG transport stream with packets of 188 or 192 bytes.");
  const survey = await surveyStream(source, head, layout.firstSync, layout.packetSize);
  await new TransportDemuxer(request, layout.packetSize, survey).run(source, layout.firstSync);
}

class TransportDemuxer {
  private readonly request: DemuxRequest;
  private readonly stride: number;
  private readonly survey: Survey;
  private readonly programs: Programs;
  private readonly offered = new Map<number, VideoStream>();
  private readonly readers = new Map<number, PesReader>();
  /** The packets are read straight into this reader's memory, and copied for the others. */
  private lead: PesReader | undefined;
  private readonly spare = { bytes: new Uint8Array(INPUT + CHUNK_SIZE) };
  /** The runs of whole packets in the current chunk: start, end, start, end. */
  private readonly runs: number[] = [];
  private inSync = true;
  /** `programs.tablePids` when the scout was sent. */
  private scoutedTables = 0;

  constructor(request: DemuxRequest, stride: number, survey: Survey) {
    this.request = request;
    this.stride = stride;
    this.survey = survey;
    this.programs = new Programs(request);
  }

  async run(source: ByteSource, firstSync: number): Promise<void> {
    const { request, programs } = this;
    await this.offer(this.survey.streams);
    // The start of a packet that the last chunk did not hold whole.
    let carried: Uint8Array = new Uint8Array(0);
    let position = firstSync;
    let stopped = false;
    const guide = new Guide(source);
    for (let ended = false; !ended && !stopped;) {
      const scouted = this.scoutedReader(guide);
      const stretch = carried.length === 0 && this.inSync ? guide.stretchAt(position) : undefined;
      if (stretch && scouted?.pass(stretch)) position = stretch.end;
      const chunk = this.lead?.buffer ?? this.spare;
      chunk.bytes.set(carried, INPUT);
      const from = INPUT + carried.length;
      const size = guide.readSize(position, CHUNK_SIZE - carried.length);
      const count = await source.read(chunk.bytes.subarray(from, from + size), position);
      ended = count === 0;
      const end = from + count;
      const toFile = position + count - end;
      let next = INPUT;
      while (true) {
        next = this.findRuns(chunk.bytes, next, end, toFile, ended);
        this.readRuns(chunk.bytes, end, toFile);
        if (programs.news.size === 0) break;
        await this.offer([...programs.news.values()]);
      }
      carried = chunk.bytes.slice(Math.min(next, end), end);
      position = toFile + Math.max(next, end);
      stopped = !ended && await request.checkpoint?.(toFile + end) === true;
    }
    if (!stopped) this.finish(position, carried.length);
    for (const { sink } of this.readers.values()) sink.end();
  }

  /** Sends or dismisses the scout, and gives the reader that it serves. It knows only one video PID. */
  private scoutedReader(guide: Guide): PesReader | undefined {
    const { lead, programs, readers, stride } = this;
    if (!lead || readers.size > 1 || !readers.has(lead.pid)) return void guide.dismiss();
    guide.consider(lead.buffer.dropped, () => {
      this.scoutedTables = programs.tablePids;
      return { stride, pid: lead.pid, tables: programs.wanted.slice() };
    });
    if (programs.tablePids !== this.scoutedTables || programs.wanted[lead.pid]) guide.dismiss();
    return lead;
  }

  /**
   * Fills `runs` from `bytes[at..end)`, reads the tables in them, and gives the index of the next sync byte. It stops
   * after a new program map, so that this takes effect at its packet and not at the start of a chunk.
   */
  private findRuns(bytes: Uint8Array, at: number, end: number, toFile: number, ended: boolean): number {
    const { runs, stride, programs, programs: { wanted } } = this;
    runs.length = 0;
    while (true) {
      if (!this.inSync) {
        at = findSync(bytes, at, end, stride);
        // One sync byte may be chance, so wait for the next two.
        if (ended ? at + PACKET_SIZE > end : at + 2 * stride >= end) return at;
        this.inSync = true;
      }
      const start = at;
      let hasNews = false;
      for (const last = end - PACKET_SIZE; at <= last && bytes[at] === SYNC_BYTE && !hasNews; at += stride) {
        if (wanted[pidOf(bytes, at)] !== 0) {
          programs.packet(bytes, at, at + toFile);
          hasNews = programs.news.size > 0;
        }
        if (marksDiscontinuity(bytes, at)) this.announceDiscontinuity(at + toFile);
      }
      if (at > start) runs.push(start, at);
      if (hasNews || at >= end || bytes[at] === SYNC_BYTE) return at;
      const violation = { field: "sync_byte", actual: bytes[at], expected: `${SYNC_BYTE} (0x47)` };
      this.request.findings.at(at + toFile).check(syncByte, violation);
      this.inSync = false;
    }
  }

  private announceDiscontinuity(offset: number): void {
    for (const { clock } of this.readers.values()) clock.announce(offset);
  }

  private readRuns(bytes: Uint8Array, end: number, toFile: number): void {
    const { runs } = this;
    if (runs.length === 0) return;
    for (const { buffer } of this.readers.values()) {
      if (buffer.bytes !== bytes) buffer.bytes.set(bytes.subarray(runs[0], Math.min(runs.at(-1)!, end)), runs[0]);
    }
    for (const reader of this.readers.values()) {
      for (let i = 0; i < runs.length; i += 2) reader.read(runs[i], runs[i + 1], toFile);
      reader.clock.caughtUp();
    }
  }

  private async offer(streams: VideoStream[]): Promise<void> {
    const { request, offered, readers } = this;
    this.programs.news.clear();
    for (const stream of streams) {
      const { pid, codec, codecName, entry } = stream;
      const known = offered.get(pid);
      if (known && sameBytes(known.description, stream.description)) continue;
      if (!known && offered.size === MAX_VIDEO_TRACKS) {
        const message = `The file has more than the limit of ${MAX_VIDEO_TRACKS} video streams.`;
        request.findings.at(entry.offset).check(sizeLimit, { field: "elementary_PID", message });
        continue;
      }
      offered.set(pid, stream);
      if (!known) {
        const frameRate = this.survey.rates.get(pid)?.rate();
        const sink = await request.open({ container: "mpegts", id: pid, codec, codecName, frameRate });
        if (sink && codec) readers.set(pid, new PesReader(request, pid, this.stride, sink));
        else sink?.end();
      } else if (known.codec !== codec) {
        request.findings.skip(
          "other-codec",
          `the later part of PID ${pid}`,
          "A later program map gives it another codec.",
        );
        readers.get(pid)?.buffer.flush();
        readers.get(pid)?.sink.end();
        readers.delete(pid);
      }
      readers.get(pid)?.sink.configure?.(entry);
      this.lead ??= readers.get(pid);
    }
  }

  private finish(position: number, leftOver: number): void {
    const { programs, request: { findings } } = this;
    if (leftOver > 0 && this.inSync) {
      const message = `The file ends ${leftOver} bytes into a packet.`;
      findings.at(position - leftOver).check(truncated, { field: "transport_packet", message });
    }
    for (const [pid, reader] of this.readers) {
      reader.finish();
      if (reader.packets === 0) {
        findings.skip("no-samples", `the pictures of PID ${pid}`, "The file has no unscrambled PES packet of it.");
      }
    }
    if (!programs.hasMap) {
      const table = programs.hasAssociation ? "program map table" : "program association table";
      findings.at(0).check(programTables, { message: `The stream has no ${table}.` });
    } else if (this.offered.size === 0 && programs.hasAudio) {
      throw new OtherMediaError("This is a transport stream with audio only. It has no video stream.");
    }
  }
}

import { concatBytes, hasPrefix, sameBytes } from "../../bits/bytes.ts";
import { crc32Mpeg2 } from "../../bits/crc.ts";
import type { SampleEntry } from "../../media/sample.ts";
import type { Codec } from "../../media/unit.ts";
import type { DemuxRequest } from "../track.ts";
import { hasPayload, isDamaged, isScrambled, PACKET_SIZE, payloadStart, pidOf, startsUnit } from "./packet.ts";
import { section as sectionRule } from "./rules.ts";

/** A video stream of a program map. */
export interface VideoStream {
  pid: number;
  codec: Codec | undefined;
  codecName: string;
  entry: SampleEntry;
  /** Its type and descriptors, to tell a change from a repeat. */
  description: Uint8Array;
}

const HEVC = 0x24;
const PRIVATE_DATA = 0x06;
const OTHER_VIDEO: Readonly<Record<number, string>> = {
  0x01: "MPEG-1 video",
  0x02: "MPEG-2 video",
  0x10: "MPEG-4 Visual",
  0x1b: "H.264",
  0x20: "a second view in H.264",
  0x21: "JPEG 2000",
  0x25: "a temporal subset of another stream",
  0x33: "H.266",
  0x42: "AVS",
  0xd1: "Dirac",
  0xea: "VC-1",
};
const AUDIO_TYPES = [0x03, 0x04, 0x0f, 0x11, 0x80, 0x81, 0x82, 0x83, 0x84, 0x85, 0x86, 0x87];
const REGISTRATION_DESCRIPTOR = 0x05;
const HEVC_DESCRIPTOR = 0x38;
const DOVI_DESCRIPTOR = 0xb0;
/** The fields of a section before its body, and its CRC. */
const SECTION_HEAD = 8;
const CRC_SIZE = 4;

interface Assembly {
  /** The start of a section that goes on in a later packet. */
  pending: Uint8Array | undefined;
  offset: number;
  counter: number;
  lastSection: Uint8Array | undefined;
}

/** Follows the program association table and the program maps, for the video streams that they list. */
export class Programs {
  private readonly context: Pick<DemuxRequest, "findings" | "structs">;
  /** For each PID, whether its packets are to be given to `packet`. */
  readonly wanted: Uint8Array = new Uint8Array(8192);
  /** How many PIDs are wanted. */
  tablePids = 1;
  /** The streams that are new or changed, by PID. The caller empties this. */
  readonly news: Map<number, VideoStream> = new Map();
  hasAssociation = false;
  hasMap = false;
  hasAudio = false;
  private readonly assemblies = new Map<number, Assembly>();

  constructor(context: Pick<DemuxRequest, "findings" | "structs">) {
    this.context = context;
    this.wanted[0] = 1;
  }

  /** Takes the packet whose sync byte is `bytes[at]`, at `offset` in the file. */
  packet(bytes: Uint8Array, at: number, offset: number): void {
    const [pid, start, end] = [pidOf(bytes, at), payloadStart(bytes, at), at + PACKET_SIZE];
    if (!hasPayload(bytes, at) || isDamaged(bytes, at) || isScrambled(bytes, at) || start >= end) return;
    let assembly = this.assemblies.get(pid);
    if (!assembly) {
      this.assemblies.set(pid, assembly = { pending: undefined, offset, counter: -1, lastSection: undefined });
    }
    const step = (bytes[at + 3] - assembly.counter) & 15;
    assembly.counter = bytes[at + 3] & 15;
    const starts = startsUnit(bytes, at);
    const first = starts ? Math.min(end, start + 1 + bytes[start]) : end;
    if (assembly.pending && step === 1) {
      this.sections(pid, assembly, concatBytes([assembly.pending, bytes.subarray(start + Number(starts), first)]));
    } else if (step !== 0) assembly.pending = undefined;
    if (!starts) return;
    assembly.offset = offset + first - at;
    this.sections(pid, assembly, bytes.subarray(first, end));
  }

  private sections(pid: number, assembly: Assembly, data: Uint8Array): void {
    assembly.pending = undefined;
    for (let at = 0; at < data.length && data[at] !== 0xff;) {
      const size = at + 3 <= data.length ? 3 + length12(data, at + 1) : Infinity;
      if (at + size > data.length) return void (assembly.pending = data.slice(at));
      const isTable = data[at] === (pid === 0 ? 0 : 2);
      if (isTable && !(assembly.lastSection && sameBytes(assembly.lastSection, data, at, at + size))) {
        const section = data.slice(at, at + size);
        if (this.section(pid, section, assembly.offset)) assembly.lastSection = section;
      }
      at += size;
      assembly.offset += size;
    }
  }

  /** Gives whether the section is sound. */
  private section(pid: number, section: Uint8Array, offset: number): boolean {
    const fault = (field: string, what: string): false => {
      const message = `The program ${pid === 0 ? "association" : "map"} section on PID ${pid} ${what}.`;
      this.context.findings.at(offset).check(sectionRule, { field, message });
      return false;
    };
    if (section.length < SECTION_HEAD + CRC_SIZE) return fault("section_length", "is too short for its fields");
    if (crc32Mpeg2(section) !== 0) return fault("CRC_32", "has a wrong CRC_32");
    // current_next_indicator: the table is not yet in force.
    if ((section[5] & 1) === 0) return true;
    const body = section.subarray(0, -CRC_SIZE);
    if (pid === 0) this.association(body, offset);
    else if (!this.map(body, offset)) return fault("ES_info_length", "declares more than it holds");
    return true;
  }

  private association(body: Uint8Array, offset: number): void {
    this.hasAssociation = true;
    const programs = [];
    for (let at = SECTION_HEAD; at + 4 <= body.length; at += 4) {
      const program = { program_number: body[at] << 8 | body[at + 1], program_map_PID: pidOf(body, at + 1) };
      programs.push(program);
      if (program.program_number === 0 || this.wanted[program.program_map_PID]) continue;
      this.wanted[program.program_map_PID] = 1;
      this.tablePids++;
    }
    this.context.structs.show("program_association_section", offset, { programs });
  }

  private map(body: Uint8Array, offset: number): boolean {
    this.hasMap = true;
    const streams = [];
    let at = SECTION_HEAD + 4 + length12(body, SECTION_HEAD + 2);
    while (at + 5 <= body.length) {
      const end = at + 5 + length12(body, at + 3);
      if (end > body.length) return false;
      const [stream_type, elementary_PID] = [body[at], pidOf(body, at)];
      const descriptors: Descriptor[] = [];
      for (let from = at + 5; from + 2 <= end; from += 2 + body[from + 1]) {
        const bytes = body.subarray(from + 2, Math.min(end, from + 2 + body[from + 1]));
        descriptors.push({ descriptor_tag: body[from], bytes, offset: offset + from + 2 });
      }
      streams.push({ stream_type, elementary_PID, descriptors });
      this.hasAudio ||= AUDIO_TYPES.includes(stream_type);
      const video = videoStream(stream_type, descriptors, offset + at);
      if (video) this.news.set(elementary_PID, { ...video, pid: elementary_PID, description: body.subarray(at, end) });
      at = end;
    }
    const program_number = body[3] << 8 | body[4];
    this.context.structs.show("TS_program_map_section", offset, {
      program_number,
      PCR_PID: pidOf(body, SECTION_HEAD - 1),
      streams,
    });
    return at === body.length;
  }
}

interface Descriptor {
  descriptor_tag: number;
  bytes: Uint8Array;
  offset: number;
}

function length12(bytes: Uint8Array, at: number): number {
  return (bytes[at] & 15) << 8 | bytes[at + 1];
}

function videoStream(
  type: number,
  descriptors: Descriptor[],
  offset: number,
): Omit<VideoStream, "pid" | "description"> | undefined {
  const find = (tag: number): Descriptor | undefined =>
    descriptors.find(({ descriptor_tag }) => descriptor_tag === tag);
  const isRegistered = (name: string): boolean =>
    descriptors.some(({ descriptor_tag, bytes }) =>
      descriptor_tag === REGISTRATION_DESCRIPTOR && hasPrefix(bytes, name)
    );
  const [dovi, record] = [find(DOVI_DESCRIPTOR), find(HEVC_DESCRIPTOR)];
  const entry: SampleEntry = {
    offset,
    type: `stream_type 0x${type.toString(16).padStart(2, "0")}`,
    dovi: dovi && { type: "descriptor", bytes: dovi.bytes, offset: dovi.offset },
    configuration: record && { bytes: record.bytes, offset: record.offset },
  };
  if (type === PRIVATE_DATA && isRegistered("AV01")) {
    return { codec: undefined, codecName: "in the start code format of AV1 for MPEG-TS, which is not read", entry };
  }
  // Dolby Vision that no plain HEVC decoder can show goes as private data. Its profiles 0, 1 and 9 are H.264.
  const isDoviHevc = dovi !== undefined && isRegistered("DOVI") && ![0, 1, 9, 10].includes(dovi.bytes[2] >> 1);
  if (type === HEVC || (type === PRIVATE_DATA && (isRegistered("HEVC") || isDoviHevc))) {
    return { codec: "hevc", codecName: "HEVC", entry };
  }
  const name = type >= 0x28 && type <= 0x2b ? "an upper layer of layered video" : OTHER_VIDEO[type];
  return name === undefined ? undefined : { codec: undefined, codecName: `${name} (${entry.type})`, entry };
}

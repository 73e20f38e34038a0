// FFmpeg tells of faults only in its log, and doesn't say in which picture. So each HEVC packet starts with a NAL unit
// of an unspecified type, which the thread that takes the packet logs as skipped. What that thread logs next is about
// that packet. Where a version logs no such marks, faults are still told, but without their packet.
import type { DecodeJob } from "../decoder.ts";

const FIRST_MARK = 48;
const MARKS = 8;
const MAX_LINE = 1000;

const LINE = /^(?:\[([^\]]+) @ ([^\]]+)\] )*\[(\w+)\] (.*)$/;
const MARK = /^Skipping NAL unit (\d+)/;
/** Logged only as a warning, but the unit was dropped. */
const DROPPED = /^(Error parsing NAL unit|Skipping invalid undecodable NALU)/;
/** The program tells of an error that the decoder gave it. */
const PASSED_ON = /^(Error while decoding stream #0:0|Error submitting packet to decoder|Decoding error): /;
/** Logged as an error even where the standard lets the picture be absent. The `hevc/` rules judge references. */
const ABSENT_REFERENCE = /^Could not find ref with POC/;

/** Versions before 1.4 don't check the end of a tile. */
const LENIENT_DAV1D = /^libdav1d (0\.\d+|1\.[0-3])\b/;

/** The NAL unit that goes before an HEVC packet. */
export function packetMark(packet: number): number[] {
  return [0, 0, 1, FIRST_MARK + packet % MARKS << 1, 1, 0x80];
}

/** Turns the log of one run into faults. */
export class FfmpegLog {
  /** The decoder proper, and not the program around it, has told of a fault. */
  hasDecoderFault = false;
  /** The latest error of any kind, to say why FFmpeg has ended. */
  lastError: string | undefined;
  private lastPacket = -1;
  private readonly packetOfThread = new Map<string, number>();
  private readonly decoder = new TextDecoder();
  private rest = "";

  constructor(private readonly decoderName: string, private readonly job: Pick<DecodeJob, "onFault" | "onBlindSpot">) {}

  write(bytes: Uint8Array): void {
    const lines = (this.rest + this.decoder.decode(bytes, { stream: true })).split("\n");
    this.rest = lines.pop()!.slice(0, MAX_LINE);
    for (const line of lines) this.read(line.slice(0, MAX_LINE).trimEnd());
  }

  private read(line: string): void {
    const [, source, thread, level, text] = LINE.exec(line) ?? [];
    if (text === undefined) return;
    const lenient = LENIENT_DAV1D.exec(text)?.[1];
    if (lenient) {
      this.job.onBlindSpot(
        `This FFmpeg has dav1d ${lenient}, which decodes most damaged tile data without an error. ` +
          `Use a newer FFmpeg, ` +
          "or add --deep to decode with the slower libaom, if this one has it.",
      );
    }
    const mark = MARK.exec(text);
    if (mark) {
      // Threads start their packets in order. The type of the mark makes up for a line that was lost.
      this.lastPacket += 1 + (Number(mark[1]) - FIRST_MARK - this.lastPacket - 1 & MARKS - 1);
      return void this.packetOfThread.set(thread, this.lastPacket);
    }
    const isError = level === "error" || level === "fatal" || level === "panic";
    if (isError) this.lastError = text;
    if (isError ? ABSENT_REFERENCE.test(text) : !DROPPED.test(text)) return;
    const packet = this.packetOfThread.get(thread);
    if (packet === undefined && this.lastPacket >= 0) return;
    this.hasDecoderFault ||= source === this.decoderName || PASSED_ON.test(text);
    this.job.onFault(packet, isError ? text.replace(PASSED_ON, "") : "its data is not valid");
  }
}

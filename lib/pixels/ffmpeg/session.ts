import { toSource } from "../../media/source.ts";
import { InputError } from "../../rule/input_error.ts";
import type { DecodeJob, DecodeSession } from "../decoder.ts";
import { PipeReader } from "../pipe_reader.ts";
import { PACKET_MODULUS, SECONDS_PER_PACKET, TIMESCALE } from "./arguments.ts";
import { FfmpegLog, packetMark } from "./log.ts";
import { NutReader } from "./nut.ts";
import type { WatchedProgram } from "./process.ts";

const IVF_HEADER_SIZE = 32;
const IVF_FRAME_HEADER_SIZE = 12;

/** One run of FFmpeg. Packets go in as IVF, with their numbers for times, and pictures come out as NUT. */
export class FfmpegSession implements DecodeSession {
  private readonly input: WritableStreamDefaultWriter<Uint8Array>;
  private readonly log: FfmpegLog;
  /** Resolves once both outputs have been read to their end. */
  private readonly drained: Promise<unknown>;
  /** What stopped the reading of pictures. */
  private failure: unknown;
  private packets = 0;
  private pictures = 0;

  constructor(private readonly ffmpeg: WatchedProgram, private readonly job: DecodeJob, decoderName: string) {
    this.input = ffmpeg.program.stdin.getWriter();
    this.input.closed.catch(() => {});
    this.log = new FfmpegLog(decoderName, job);
    const fail = (error: unknown): Promise<void> => {
      this.failure ??= error;
      return ffmpeg.stop();
    };
    this.drained = Promise.all([this.readPictures().catch(fail), this.readLog().catch(fail)]);
  }

  write(packets: readonly Uint8Array[]): Promise<void> {
    return this.ffmpeg.wait(this.input.write(this.ivf(packets)).catch(() => this.checkEnd(false)));
  }

  finish(): Promise<void> {
    return this.ffmpeg.wait(this.input.close().then(() => this.checkEnd(true), () => this.checkEnd(false)));
  }

  async abort(): Promise<void> {
    await this.ffmpeg.stop();
    this.input.abort().catch(() => {});
  }

  private ivf(packets: readonly Uint8Array[]): Uint8Array {
    const { codec, layout } = this.job;
    const markOf = codec === "hevc" ? packetMark : (): number[] => [];
    const framing = IVF_FRAME_HEADER_SIZE + markOf(0).length;
    let at = this.packets === 0 ? IVF_HEADER_SIZE : 0;
    const bytes = new Uint8Array(packets.reduce((size, { length }) => size + framing + length, at));
    const view = new DataView(bytes.buffer);
    if (at > 0) {
      bytes.set(new TextEncoder().encode(`DKIF\0\0 \0${codec === "hevc" ? "HEVC" : "AV01"}`));
      view.setUint16(12, layout.width, true);
      view.setUint16(14, layout.height, true);
      view.setUint32(16, 1, true);
      view.setUint32(20, SECONDS_PER_PACKET, true);
    }
    for (const packet of packets) {
      view.setUint32(at, framing - IVF_FRAME_HEADER_SIZE + packet.length, true);
      view.setUint32(at + 4, this.packets, true);
      bytes.set(markOf(this.packets++), at + IVF_FRAME_HEADER_SIZE);
      bytes.set(packet, at + framing);
      at += framing + packet.length;
    }
    return bytes;
  }

  private async readPictures(): Promise<void> {
    const { job, ffmpeg } = this;
    const nut = new NutReader(new PipeReader(toSource(ffmpeg.program.stdout)));
    for (let time; (time = await nut.next(job.buffer)) !== undefined;) {
      ffmpeg.progressed();
      this.pictures++;
      const last = this.packets - 1;
      job.onPicture(last - (last - Math.round(time * TIMESCALE) % PACKET_MODULUS & PACKET_MODULUS - 1), job.buffer);
    }
  }

  private async readLog(): Promise<void> {
    for await (const chunk of this.ffmpeg.program.stderr) this.log.write(chunk);
  }

  /** Waits for FFmpeg to end, and throws unless it ended well. */
  private async checkEnd(tookAllInput: boolean): Promise<void> {
    const { code, signal } = await this.ffmpeg.program.status;
    await this.drained;
    const { failure, log } = this;
    if (failure !== undefined && !(failure instanceof InputError)) throw failure;
    // FFmpeg fails if not one picture could be decoded. That is the fault of the stream.
    const isSound = code === 0 || (this.pictures === 0 && log.hasDecoderFault);
    if (tookAllInput && !signal && !failure && isSound) return;
    const ending = signal ? `it was ended by ${signal}` : `it ended with status ${code}`;
    const cause = failure && (code === 0 || signal === "SIGKILL") ? failure.message : ending;
    const said = log.lastError ? ` Its last error was: ${log.lastError}` : "";
    throw new InputError(`FFmpeg failed after ${this.pictures} pictures: ${cause}.${said}`, { code: "decoder-failed" });
  }
}

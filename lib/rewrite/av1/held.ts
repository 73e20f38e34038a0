import { OBU_METADATA, OBU_SEQUENCE_HEADER, OBU_TEMPORAL_DELIMITER } from "../../av1/syntax/obu.ts";
import type { Unit } from "../../media/unit.ts";
import { InputError } from "../../rule/input_error.ts";
import { ByteQueue } from "../byte_queue.ts";
import type { HeldFrame, HeldStream } from "../held_stream.ts";
import { nothingCounted, type StreamEdit, type VideoRewriteResult } from "../options.ts";
import type { Video } from "../read.ts";
import type { RpuPass } from "../rpu_pass.ts";
import { Av1Framer } from "./framing.ts";
import { ObuWatch, t35Obu } from "./obu.ts";

/** Far above the 4096 tiles of a frame times the frames of any real temporal unit. */
const MAX_OBUS = 1 << 18;

/** An OBU among the held bytes. */
interface HeldObu {
  start: number;
  end: number;
  type: number;
  extension: number;
  frame: boolean;
  shown: boolean;
}

/** A temporal unit, or the part of one that an IVF frame holds. */
interface TemporalUnit extends HeldFrame {
  obus: HeldObu[];
  timestamp: bigint | undefined;
}

/**
 * The temporal units of an AV1 stream. Metadata goes right before the header of each shown frame: that is after the
 * sequence header and any hidden frames, where the HDR10+ carriage specification wants it.
 */
export class HeldAv1 implements HeldStream<TemporalUnit> {
  readonly held: ByteQueue = new ByteQueue();
  readonly counts: VideoRewriteResult = nothingCounted();
  readonly decoded: TemporalUnit[] = [];
  readonly displayed: TemporalUnit[] = [];
  private readonly obu = new ObuWatch();
  private readonly framer: Av1Framer;
  private readonly sized: boolean;
  private obus: HeldObu[] = [];
  private timestamp: bigint | undefined;
  /** The current temporal unit has shown a frame in an earlier IVF frame. */
  private counted = false;
  private metadata: Uint8Array | undefined;

  constructor(
    private readonly video: Video,
    private readonly injecting: "hdr10plus" | "rpu" | undefined,
    private readonly edit: StreamEdit,
    private readonly rpus: RpuPass | undefined,
  ) {
    this.framer = new Av1Framer(video, edit.av1Framing);
    this.sized = this.framer.framing !== "av1-annexb";
  }

  endSample(): void {
    this.end();
    this.counted = false;
  }

  unit(unit: Unit): void {
    const { obu, edit, counts, held } = this;
    obu.next(unit);
    if (obu.type === OBU_TEMPORAL_DELIMITER) this.endSample();
    const timestamp = this.video.ivfFrames?.startingAt(unit.offset);
    if (timestamp !== undefined && this.framer.framing === "ivf") {
      // Scalable encoders give each layer of a temporal unit an IVF frame of its own.
      this.end();
      this.timestamp = timestamp;
    }
    if (obu.type === OBU_SEQUENCE_HEADER) this.framer.describe(unit.bytes, obu.payload, unit.end);
    if (obu.carries === "hdr10plus" && edit.dropHdr10Plus) return void counts.hdr10PlusRemoved++;
    if (obu.carries === "rpu") counts.rpus++;
    if (unit.size === 0 || (obu.carries === "rpu" && edit.dropRpus)) return;
    if (this.obus.length === MAX_OBUS) {
      throw new InputError(`The temporal unit at byte ${unit.offset} has more than the limit of ${MAX_OBUS} OBUs.`);
    }
    const start = held.end;
    const converted = obu.carries === "rpu" &&
      this.rpus?.(unit.bytes, obu.t35, unit.end, counts.frames - Number(this.counted), unit.offset);
    if (converted) held.add(t35Obu(converted, obu.extension, this.sized));
    else held.add(unit.bytes, unit.start, unit.end);
    const { type, extension, frame, shown } = obu;
    this.obus.push({ start, end: held.end, type, extension, frame, shown });
  }

  end(): void {
    const { obus, timestamp } = this;
    if (obus.length === 0) return;
    this.obus = [];
    const isFrame = !this.counted && obus.some((obu) => obu.shown);
    const unit = { obus, timestamp, metadata: undefined, waiting: isFrame && this.injecting !== undefined };
    this.decoded.push(unit);
    if (unit.waiting) this.displayed.push(unit);
    if (isFrame) this.counts.frames++;
    this.counted ||= isFrame;
  }

  write({ obus, timestamp, metadata }: TemporalUnit, out: ByteQueue): void {
    const { bytes, base } = this.held;
    this.metadata = metadata ?? this.metadata;
    const lastFrame = obus.findLastIndex((obu) => obu.frame);
    const frameUnits: Uint8Array[][] = [[]];
    let hasFrame = false;
    obus.forEach(({ start, end, type, extension, frame, shown }, index) => {
      const leads = frame || type === OBU_METADATA || type === OBU_SEQUENCE_HEADER;
      if (hasFrame && leads && index <= lastFrame) {
        frameUnits.push([]);
        hasFrame = false;
      }
      hasFrame ||= frame;
      if (shown && this.metadata) frameUnits.at(-1)!.push(t35Obu(this.metadata, extension, this.sized));
      // Every layer's frame needs its HDR10+ message, but a temporal unit has one RPU.
      if (shown && this.injecting === "rpu") this.metadata = undefined;
      frameUnits.at(-1)!.push(bytes.subarray(start - base, end - base));
    });
    this.framer.write(frameUnits, timestamp, out);
    this.held.dropTo(obus.at(-1)!.end);
  }
}

import { Nal } from "../../hevc/syntax/nal.ts";
import { SliceType } from "../../hevc/syntax/slice_header.ts";
import type { Unit } from "../../media/unit.ts";
import { ByteQueue } from "../byte_queue.ts";
import type { HeldFrame, HeldStream } from "../held_stream.ts";
import type { StreamEdit, VideoRewriteResult } from "../options.ts";
import type { RpuPass } from "../rpu_pass.ts";
import type { Warnings } from "../warnings.ts";
import { HevcCopier } from "./copier.ts";
import { temporalIdOf } from "./headers.ts";
import { Pictures } from "./pictures.ts";

/** `start`, `slice` and `end` are positions in the held bytes: of its first unit, its first slice, and its end. */
export interface AccessUnit extends HeldFrame {
  start: number;
  slice: number;
  end: number;
  temporalId: number;
  sliceType: number;
}

/** What a stream is held for: to get one of two kinds of metadata, or to be one of two layers that are interleaved. */
export type HevcRole = "hdr10plus" | "rpu" | "base-layer" | "enhancement-layer";

/** The access units of an HEVC stream. Units after the last picture that would start another are left out. */
export class HeldHevc implements HeldStream<AccessUnit> {
  readonly held: ByteQueue = new ByteQueue();
  readonly counts: VideoRewriteResult;
  readonly decoded: AccessUnit[] = [];
  readonly displayed: AccessUnit[] = [];
  private readonly copier: HevcCopier;
  private readonly pictures: Pictures<AccessUnit>;
  private readonly waits: boolean;
  /** Where the next access unit starts, once one has been opened. */
  private next = 0;

  constructor(private readonly role: HevcRole, private readonly edit: StreamEdit, warnings: Warnings, rpus?: RpuPass) {
    this.copier = new HevcCopier(edit, { main: this.held, wrap: role === "enhancement-layer" }, rpus, warnings);
    this.counts = this.copier.counts;
    this.waits = role === "hdr10plus" || role === "rpu";
    const decoded = (picture: AccessUnit, sliceType: number): void => {
      picture.end = this.next;
      picture.sliceType = sliceType;
      this.decoded.push(picture);
    };
    const displayed = (picture: AccessUnit): void => void (this.waits && this.displayed.push(picture));
    const reading = edit.addDelimiters ? "every-slice" : this.waits ? "first-slice" : "nothing";
    this.pictures = new Pictures({ decoded, displayed }, warnings, reading);
  }

  unit(unit: Unit): void {
    const position = this.held.end;
    this.copier.unit(unit);
    const { at } = this.copier;
    if (at.opens) this.next = position;
    if (!at.startsPicture) return this.pictures.unit(unit, at);
    const picture = {
      metadata: undefined,
      waiting: this.waits,
      start: this.next,
      slice: position,
      end: position,
      temporalId: temporalIdOf(unit),
      sliceType: SliceType.I,
    };
    this.pictures.start(picture, unit, at);
  }

  end(): void {
    if (!this.copier.at.opened) this.next = this.held.end;
    this.pictures.end();
  }

  write({ start, slice, end, metadata, temporalId, sliceType }: AccessUnit, out: ByteQueue): void {
    const { held } = this;
    if (this.edit.addDelimiters) {
      beginUnit(out, Nal.AUD, temporalId);
      // pic_type, and the stop bit.
      out.addByte((SliceType.I - sliceType) << 5 | 0x10);
    }
    if (metadata && this.role === "hdr10plus") {
      out.lendFrom(held, start, slice);
      beginUnit(out, Nal.PREFIX_SEI, temporalId);
      out.add(metadata, 2);
      out.lendFrom(held, slice, end);
    } else {
      out.lendFrom(held, start, end);
      // The RPU comes last, even after an end of sequence: FFmpeg looks for it there.
      if (metadata) beginUnit(out, Nal.RPU, 0).add(metadata, 2);
    }
    held.dropTo(end);
  }
}

function beginUnit(out: ByteQueue, type: number, temporalId: number): ByteQueue {
  out.addStartCode(4);
  out.addByte(type << 1);
  out.addByte(temporalId + 1);
  return out;
}

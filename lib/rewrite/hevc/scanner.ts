import { sameBytes } from "../../bits/bytes.ts";
import { Nal } from "../../hevc/syntax/nal.ts";
import type { Sample } from "../../media/sample.ts";
import type { Unit } from "../../media/unit.ts";
import type { Extractor, ScannedFrame, Scanner } from "../scan.ts";
import { type Unseen, unseenSample } from "../unseen.ts";
import type { Warnings } from "../warnings.ts";
import { Boundaries } from "./boundaries.ts";
import { hdr10PlusPayload } from "./hdr10plus_sei.ts";
import { Pictures } from "./pictures.ts";
import { paddedEnd } from "./rpu_padding.ts";

/** Finds the metadata of each HEVC picture. */
export class HevcScanner implements Scanner {
  done = false;
  private readonly at = new Boundaries();
  private readonly pictures: Pictures<ScannedFrame>;
  /** Collects what comes before the next slice. */
  private next: ScannedFrame = { metadata: undefined, offset: 0, unseen: undefined };
  /** The stream's first RPU came before its first slice, so that is taken to be the place of all. */
  private rpusLead = false;
  private sampleUnseen: Unseen | undefined;

  constructor(
    private readonly extractor: Extractor,
    private readonly limit: number,
    private readonly warnings: Warnings,
  ) {
    const decoded = (frame: ScannedFrame): void => extractor.decoded?.(frame);
    const displayed = (frame: ScannedFrame): void => extractor.displayed?.(frame);
    this.pictures = new Pictures({ decoded, displayed }, warnings, extractor.displayed ? "first-slice" : "nothing");
  }

  beginSample({ times }: Sample): void {
    this.sampleUnseen = unseenSample(times);
  }

  unit(unit: Unit): void {
    if (this.done) return;
    const { at, pictures, next } = this;
    at.next(unit);
    if (at.startsPicture) {
      this.done = at.pictures > this.limit;
      if (this.done) return;
      pictures.start(next, unit, at);
      next.unseen = pictures.unseen ?? this.sampleUnseen;
      this.next = { metadata: undefined, offset: 0, unseen: undefined };
      return;
    }
    pictures.unit(unit, at);
    if (unit.outOfBand) return;
    if (at.slice) {
      // It stood between two slices, so it is the current picture's.
      if (next.metadata && pictures.current && !at.opened) this.attach(pictures.current, next.metadata, next.offset);
      if (!at.opened) next.metadata = undefined;
    } else if (at.type === Nal.PREFIX_SEI && this.extractor.kind === "hdr10plus") {
      const payload = hdr10PlusPayload(unit);
      if (payload && this.extractor.accepts?.(payload) !== false) this.attach(next, payload, unit.offset);
    } else if (at.type === Nal.RPU && this.extractor.kind === "rpu") {
      this.rpusLead ||= at.pictures === 0;
      const frame = at.opened || this.rpusLead ? next : pictures.current!;
      this.attach(frame, unit.bytes.slice(unit.start, paddedEnd(unit)), unit.offset);
    }
  }

  end(): void {
    this.pictures.end();
  }

  private attach(frame: ScannedFrame, metadata: Uint8Array, offset: number): void {
    if (!frame.metadata) {
      frame.metadata = metadata;
      frame.offset = offset;
    } else if (this.extractor.kind === "rpu" || !sameBytes(frame.metadata, metadata)) {
      this.warnings.extra(this.extractor.kind, this.at.picture);
    }
  }
}

// Shows frames to the steps that change them.
import type { CodedUnit, FirstPayload, FrameDraft, MetadataKind } from "../media/fix_points.ts";
import type { Codec } from "../media/unit.ts";
import { type Frame, FrameUnit } from "../rewrite/frame.ts";
import type { CodecUnits } from "./codec_units.ts";

/** One object serves all frames of a pass. */
export class FrameView implements FrameDraft {
  readonly codec: Codec;
  frame!: Frame;
  isKeyFrame = false;
  startsSequence = false;
  transfer: number | undefined;
  sequenceUnit: Uint8Array | undefined;
  /** What the container or its decoder configuration states. */
  described: FrameDraft["inForce"] = {};
  private readonly carried: { display?: Uint8Array; light?: Uint8Array } = {};
  private afterEnd = true;

  constructor(
    private readonly units: CodecUnits,
    readonly track: { keyFrames: number; first: Partial<Record<MetadataKind, FirstPayload>> },
  ) {
    this.codec = units.name;
  }

  /** Takes the next frame in decoding order. */
  advance(frame: Frame): this {
    const key = this.units.keyFrame(frame);
    this.frame = frame;
    this.isKeyFrame = key !== undefined;
    this.startsSequence = key === "restarts" || (this.isKeyFrame && this.afterEnd);
    this.afterEnd = (this.afterEnd && !this.isKeyFrame) || this.units.endsSequence(frame);
    return this;
  }

  /** A step that reads this must read it on every frame. */
  get inForce(): FrameDraft["inForce"] {
    for (const kind of ["display", "light"] as const) {
      this.carried[kind] = this.metadata(kind).at(-1) ?? this.carried[kind];
    }
    return {
      display: this.carried.display ?? this.described.display,
      light: this.carried.light ?? this.described.light,
    };
  }

  metadata(kind: MetadataKind): Uint8Array[] {
    const payloads: Uint8Array[] = [];
    this.editMetadata(kind, (payload) => void payloads.push(payload));
    return payloads;
  }

  editMetadata(
    kind: MetadataKind,
    change: (payload: Uint8Array, index: number) => Uint8Array | null | undefined,
  ): void {
    const { units } = this.frame;
    let index = 0;
    for (let at = 0; at < units.length; at++) {
      const edited = this.editUnit(units[at], kind, (payload) => change(payload, index++));
      if (edited === null) units.splice(at--, 1);
      else if (edited) units[at] = units[at].replacedBy(edited);
    }
  }

  addMetadata(kind: MetadataKind, payload: Uint8Array): void {
    const { unit, at } = this.units.placeMetadata(this.frame, kind, payload);
    this.frame.units.splice(at, 0, this.newUnit(this.units.typeOf(unit), unit));
  }

  isInPlace(kind: "hdr10plus" | "rpu"): boolean {
    return this.frame.units.every((unit, at) => {
      let holds = false;
      this.editUnit(unit, kind, () => void (holds = true));
      return !holds || this.units.isInPlace(this.frame, kind, at);
    });
  }

  readonly newUnit = (type: number, bytes: Uint8Array): FrameUnit => new FrameUnit(type, bytes);

  private editUnit(
    { type, bytes, start, end }: CodedUnit,
    kind: MetadataKind,
    change: (payload: Uint8Array) => Uint8Array | null | undefined,
  ): Uint8Array | null | undefined {
    return this.units.mayHold(type, kind)
      ? this.units.editMetadata(type, bytes.subarray(start, end), kind, change)
      : undefined;
  }
}

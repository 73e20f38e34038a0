import type { CodedFrame, MetadataKind } from "../media/fix_points.ts";
import type { Codec } from "../media/unit.ts";
import type { Colour } from "../media/video_format.ts";
import type { Recording, Steps } from "./steps.ts";

/** Gives a new payload, null to drop it, or undefined to keep it. */
export type PayloadChange = (payload: Uint8Array) => Uint8Array | null | undefined;

/** What the fixes need to know of one codec's units. */
export interface CodecUnits {
  readonly name: Codec;
  typeOf(bytes: Uint8Array, start?: number): number;
  /** Undefined for picture data, and for other units that are never edited on their own. */
  roleOf(type: number): "header" | "metadata" | "other" | undefined;
  /** Runs the steps for a parameter set or sequence header. `bytes` is set only if it changed. */
  editHeader(unit: Uint8Array, steps: Steps, recording: Recording): { bytes?: Uint8Array; colour?: Partial<Colour> };
  /** Whether a unit of this type can hold metadata of this kind. */
  mayHold(type: number, kind: MetadataKind): boolean;
  /** Gives the new unit, null if nothing is left of it, or undefined if it stays. */
  editMetadata(
    type: number,
    unit: Uint8Array,
    kind: MetadataKind,
    change: PayloadChange,
  ): Uint8Array | null | undefined;
  /** A unit for a payload, and the index at which it belongs in the frame. */
  placeMetadata(frame: CodedFrame, kind: MetadataKind, payload: Uint8Array): { unit: Uint8Array; at: number };
  /** Whether a unit with metadata of this kind may stand at this index. */
  isInPlace(frame: CodedFrame, kind: "hdr10plus" | "rpu", at: number): boolean;
  /** `restarts` if it also starts a coded video sequence wherever it stands. */
  keyFrame(frame: CodedFrame): "restarts" | "open" | undefined;
  endsSequence(frame: CodedFrame): boolean;
}

/** A colour description without its unspecified parts. */
export function statedColour(
  primaries: number | undefined,
  transfer: number | undefined,
  matrix: number | undefined,
  fullRange?: boolean,
): Partial<Colour> {
  const parts = Object.entries({ primaries, transfer, matrix, fullRange });
  return Object.fromEntries(parts.filter(([, value]) => value !== undefined && value !== 2));
}

// The fix points that both codecs have.
import { sameBytes } from "../bits/bytes.ts";
import { FixPoint, type FixStep } from "../rule/fix.ts";
import type { SampleTimes } from "./sample.ts";
import type { Codec } from "./unit.ts";

/** A NAL unit or OBU in `bytes[start..end)`. Of picture data, only the first bytes are there. */
export interface CodedUnit {
  readonly type: number;
  readonly bytes: Uint8Array;
  readonly start: number;
  readonly end: number;
  /** The size of its start code; 0 for the usual one. */
  prefixSize: number;
  /** Set on the unit that starts a picture. */
  readonly starts: "shown" | "hidden" | undefined;
  replacedBy(bytes: Uint8Array): CodedUnit;
}

/** An HEVC access unit or an AV1 temporal unit. */
export interface CodedFrame {
  units: CodedUnit[];
  /** In decoding order. */
  readonly index: number;
  readonly temporalId: number;
  /** The sample of MP4 or Matroska that it lies in. */
  readonly sample: { readonly sync: boolean | undefined; readonly times: SampleTimes | undefined } | undefined;
  /** New values for that sample. */
  sync: boolean | undefined;
  presentation: number | undefined;
}

/** The payload of an RPU is its NAL unit in HEVC, and its T.35 message in AV1. */
export type MetadataKind = "display" | "light" | "hdr10plus" | "rpu";

/** The first payload of a kind in a track. */
export interface FirstPayload {
  bytes: Uint8Array;
  /** That of its sequence. */
  transfer: number | undefined;
  /** Other payloads differ from it. */
  varies: boolean;
}

/** A frame that is about to be written. */
export interface FrameDraft {
  readonly codec: Codec;
  readonly frame: CodedFrame;
  /** It is an IRAP picture, or starts with a shown key frame. */
  readonly isKeyFrame: boolean;
  /** It starts a coded video sequence. Every AV1 key frame counts. */
  readonly startsSequence: boolean;
  /** The transfer characteristics of its sequence. */
  readonly transfer: number | undefined;
  /** The latest SPS or sequence header, also from the decoder configuration. */
  readonly sequenceUnit: Uint8Array | undefined;
  /** The static metadata that came last, or else the container's. */
  readonly inForce: { readonly display?: Uint8Array; readonly light?: Uint8Array };
  /** What the whole track has. */
  readonly track: { readonly keyFrames: number; readonly first: Partial<Record<MetadataKind, FirstPayload>> };
  /** Its payloads of one kind. They may be kept. */
  metadata(kind: MetadataKind): Uint8Array[];
  /** `change` gives a new payload, null to drop it, or undefined to keep it. */
  editMetadata(kind: MetadataKind, change: (payload: Uint8Array, index: number) => Uint8Array | null | undefined): void;
  /** Adds a payload at the place that its kind belongs in. */
  addMetadata(kind: MetadataKind, payload: Uint8Array): void;
  /** Whether every payload of this kind is at that place. */
  isInPlace(kind: "hdr10plus" | "rpu"): boolean;
  newUnit(type: number, bytes: Uint8Array): CodedUnit;
}

/** Each frame in decoding order. */
export const FRAME: FixPoint<FrameDraft> = new FixPoint();
/** Each frame in display order, before `FRAME`. */
export const DISPLAYED_FRAME: FixPoint<FrameDraft> = new FixPoint();
/** Each frame, to set its sync flag. A writer must know beforehand that these change. */
export const SYNC_FLAG: FixPoint<FrameDraft> = new FixPoint();
/** The times of each sample as it is read, with the index of its first frame. */
export const TIMES_READ: FixPoint<{ index: number; times: SampleTimes }> = new FixPoint();
/** Each unit that holds no picture data, also in a decoder configuration. A step may set other `bytes`. */
export const UNIT: FixPoint<{ readonly type: number; bytes: Uint8Array }> = new FixPoint();
/** The bytes of a raw stream before its first start code. */
export const LEADING_BYTES: FixPoint<{ bytes: Uint8Array }> = new FixPoint();

/** Keeps the first of a frame's payloads, if the others are copies of it. */
export function dropCopies(kind: MetadataKind, field: string): FixStep {
  return FRAME.step((draft, log) => {
    const [first, ...others] = draft.metadata(kind);
    if (others.length === 0) return;
    if (!others.every((other) => sameBytes(first, other))) {
      return log.decline("The repeats differ, and the file doesn't show which one is right.");
    }
    draft.editMetadata(kind, (_, index) => index > 0 ? null : undefined);
    log.changed(field, others.length + 1, 1);
  });
}

/** Moves a frame's payloads of one kind to where they belong. */
export function moveIntoPlace(kind: "hdr10plus" | "rpu", field: string, place: string): FixStep {
  return FRAME.step((draft, log) => {
    if (draft.isInPlace(kind)) return;
    const payloads = draft.metadata(kind);
    draft.editMetadata(kind, () => null);
    for (const payload of payloads) draft.addMetadata(kind, payload);
    log.changed(field, "elsewhere", place);
  });
}

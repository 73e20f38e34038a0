import { SEQUENCE_HEADER, splitObu, withPayload } from "../av1/fixes.ts";
import { av1LevelName, FIRST_TIERED_LEVEL, levelsOf, MAXIMUM_PARAMETERS, tierName } from "../av1/levels.ts";
import * as metadata from "../av1/syntax/metadata.ts";
import {
  isFramePart,
  OBU_METADATA,
  OBU_PADDING,
  OBU_SEQUENCE_HEADER,
  OBU_TEMPORAL_DELIMITER,
} from "../av1/syntax/obu.ts";
import { type OperatingPointInfo, SequenceHeader, sequenceHeader } from "../av1/syntax/sequence_header.ts";
import { concatBytes } from "../bits/bytes.ts";
import { obuType } from "../container/av1/framing.ts";
import { isDoviT35 } from "../dovi/syntax/t35.ts";
import { isHdr10PlusT35 } from "../hdr10plus/syntax/t35.ts";
import type { CodedFrame, MetadataKind } from "../media/fix_points.ts";
import { LEVEL, type LevelDraft, type NamedLevel } from "../media/level_fixes.ts";
import { extensionOf, payloadStart, t35Obu } from "../rewrite/av1/obu.ts";
import type { ProfileVerdict } from "../rule/profile.ts";
import type { Target } from "../validate/targets/target.ts";
import { type CodecUnits, type PayloadChange, statedColour } from "./codec_units.ts";
import type { Fields, Recording, Steps } from "./steps.ts";
import { StructEdit } from "./struct_edit.ts";

const METADATA_TYPES = {
  display: metadata.METADATA_TYPE_HDR_MDCV,
  light: metadata.METADATA_TYPE_HDR_CLL,
  hdr10plus: metadata.METADATA_TYPE_ITUT_T35,
  rpu: metadata.METADATA_TYPE_ITUT_T35,
};
/** A frame header that starts with show_existing_frame 0, frame_type KEY_FRAME and show_frame 1. */
const SHOWN_KEY_FRAME = 0x1;

export function openSequenceHeader(obu: Uint8Array): StructEdit<SequenceHeader> | undefined {
  return StructEdit.open(obu.subarray(payloadStart(obu, 0, obu.length)), () => new SequenceHeader(), sequenceHeader);
}

export class Av1Units implements CodecUnits {
  readonly name = "av1";
  private reducedStillPicture = false;

  /** `verdicts` may come from several trials of the stream, in either tier. */
  constructor(
    private readonly verdicts: readonly ProfileVerdict[],
    private readonly timed: boolean,
    private readonly targets: readonly Target[],
  ) {}

  typeOf(bytes: Uint8Array, start: number = 0): number {
    return obuType(bytes[start]);
  }

  roleOf(type: number): ReturnType<CodecUnits["roleOf"]> {
    if (type === OBU_TEMPORAL_DELIMITER || type === OBU_PADDING) return "other";
    return type === OBU_SEQUENCE_HEADER ? "header" : type === OBU_METADATA ? "metadata" : undefined;
  }

  editHeader(obu: Uint8Array, steps: Steps, recording: Recording): ReturnType<CodecUnits["editHeader"]> {
    const edit = openSequenceHeader(obu);
    if (!edit) return {};
    const { value: sequence, value: { color_config: c } } = edit;
    const before = edit.bytes().join();
    this.reducedStillPicture = sequence.reduced_still_picture_header === 1;
    steps.compare(SEQUENCE_HEADER, sequence, edit.fields, recording);
    sequence.operating_points.forEach((point, index) => {
      const draft = this.levelDraft(sequence, point, index);
      const fields = (): Fields => (setLevel(point, draft.level), edit.fields());
      if (draft.fitting.length > 0) steps.compare(LEVEL, draft, fields, recording);
    });
    const payload = edit.bytes();
    return {
      ...payload.join() !== before && { bytes: withPayload(splitObu(obu).header, payload) },
      colour: statedColour(c.color_primaries, c.transfer_characteristics, c.matrix_coefficients, c.color_range === 1),
    };
  }

  mayHold(type: number): boolean {
    return type === OBU_METADATA;
  }

  editMetadata(type: number, obu: Uint8Array, kind: MetadataKind, change: PayloadChange): ReturnType<PayloadChange> {
    const start = payloadStart(obu, 0, obu.length) + 1;
    if (type !== OBU_METADATA || obu[start - 1] !== METADATA_TYPES[kind]) return undefined;
    const trailing = metadata.trailingByteAt(obu, start, obu.length);
    const old = obu.slice(start, trailing < 0 ? obu.length : trailing);
    if (kind === "rpu" ? !isDoviT35(old) : kind === "hdr10plus" && !isHdr10PlusT35(old)) return undefined;
    const payload = change(old);
    return payload &&
      withPayload(splitObu(obu).header, concatBytes([[METADATA_TYPES[kind]], payload, [metadata.TRAILING_BYTE]]));
  }

  placeMetadata({ units }: CodedFrame, kind: MetadataKind, payload: Uint8Array): { unit: Uint8Array; at: number } {
    if (kind === "display" || kind === "light") {
      return { unit: metadata.metadataObu(METADATA_TYPES[kind], payload), at: units.findIndex(({ starts }) => starts) };
    }
    const at = units.findIndex(({ starts }) => starts === "shown");
    return { unit: t35Obu(payload, extensionOf(units[at].bytes, units[at].start)), at };
  }

  isInPlace({ units }: CodedFrame, _kind: "hdr10plus" | "rpu", at: number): boolean {
    // With a shown frame in each of several layers, nothing says which one a message is for.
    if (units.filter(({ starts }) => starts === "shown").length !== 1) return true;
    return units.slice(at).find(({ type }) => isFramePart(type) || type === OBU_SEQUENCE_HEADER)?.starts === "shown";
  }

  keyFrame({ units }: CodedFrame): ReturnType<CodecUnits["keyFrame"]> {
    const first = units.find(({ starts }) => starts);
    if (!first) return undefined;
    const isKey = first.bytes[payloadStart(first.bytes, first.start, first.end)] >> 4 === SHOWN_KEY_FRAME;
    return isKey || this.reducedStillPicture ? "restarts" : undefined;
  }

  endsSequence(): boolean {
    return false;
  }

  private levelDraft(sequence: SequenceHeader, point: OperatingPointInfo, index: number): LevelDraft {
    const own = this.verdicts.filter(({ standard, operatingPoint }) => standard === "av1" && operatingPoint === index);
    const fitting = (["Main", "High"] as const).flatMap((tier, high) => {
      const lowest = Math.max(...own.filter((v) => v.tier === tier).map((v) => Number(v.lowestLevel ?? Infinity)));
      const names = levelsOf(sequence.seq_profile, high).map(({ seq_level_idx }) => av1LevelName(seq_level_idx));
      const isCoded = lowest > 0 && !(high && sequence.reduced_still_picture_header);
      return names.filter((name) => isCoded && Number(name) >= lowest).map((name): NamedLevel => ({ name, tier }));
    }).sort((a, b) => Number(a.name) - Number(b.name));
    // Level 31 is for the streams that fit no other.
    if (fitting.length === 0 && own.length > 0) fitting.push({ name: av1LevelName(MAXIMUM_PARAMETERS), tier: "Main" });
    return {
      level: { name: av1LevelName(point.seq_level_idx), tier: tierName(point) },
      fitting,
      unlimited: point.seq_level_idx === MAXIMUM_PARAMETERS,
      timed: this.timed,
      // A target is about the operating point that a decoder takes by default.
      ceilings: this.targets.flatMap(({ av1 }) =>
        av1?.level && index === 0 ? [{ level: av1.level, exact: false }] : []
      ),
    };
  }
}

export function setLevel(point: OperatingPointInfo, { name, tier }: NamedLevel): void {
  const isNamed = (index: number): boolean => Number(av1LevelName(index)) === Number(name);
  point.seq_level_idx = Array.from({ length: MAXIMUM_PARAMETERS + 1 }, (_, index) => index).find(isNamed)!;
  point.seq_tier = Number(tier === "High" && point.seq_level_idx >= FIRST_TIERED_LEVEL);
}

import { concatBytes } from "../bits/bytes.ts";
import { addEmulationPrevention } from "../bits/emulation.ts";
import { isHdr10PlusT35 } from "../hdr10plus/syntax/t35.ts";
import { SPS, VPS, type VpsDraft } from "../hevc/fixes/points.ts";
import { isBaseLayer, isEnd, isParameterSet, messagesOf, rbspOf, typeOf, withMessages } from "../hevc/fixes/units.ts";
import { alignmentBits, realignExtension } from "../hevc/fixes/vps_extension.ts";
import { findLevel, levelName, LEVELS, NEWER_LEVELS, UNLIMITED_LEVEL } from "../hevc/levels.ts";
import { isIrap, Nal, nalTypeAt } from "../hevc/syntax/nal.ts";
import type { ProfileInfo, ProfileTierLevel } from "../hevc/syntax/profile_tier_level.ts";
import { Sei, writeSeiUnit } from "../hevc/syntax/sei.ts";
import { sequenceParameterSet, Sps } from "../hevc/syntax/sps.ts";
import { videoParameterSet, Vps } from "../hevc/syntax/vps.ts";
import type { CodedFrame, MetadataKind } from "../media/fix_points.ts";
import { LEVEL, type LevelDraft, sameLevel } from "../media/level_fixes.ts";
import type { Target } from "../validate/targets/target.ts";
import { type CodecUnits, type PayloadChange, statedColour } from "./codec_units.ts";
import { Recording, type Steps } from "./steps.ts";
import { StructEdit } from "./struct_edit.ts";
import { spsKey, type TrackSurvey } from "./survey.ts";

const PAYLOAD_TYPES = { display: Sei.MASTERING_DISPLAY, light: Sei.CONTENT_LIGHT, hdr10plus: Sei.T35 };

export function openSps(unit: Uint8Array): StructEdit<Sps> | undefined {
  return StructEdit.open(rbspOf(unit), () => new Sps(), sequenceParameterSet);
}

export class HevcUnits implements CodecUnits {
  readonly name = "hevc";

  /** `spsUnits` are all those of the track. */
  constructor(
    private readonly survey: TrackSurvey,
    private readonly targets: readonly Target[],
    private readonly spsUnits: readonly Uint8Array[],
  ) {}

  typeOf(bytes: Uint8Array, start: number = 0): number {
    return nalTypeAt(bytes, start);
  }

  roleOf(type: number): ReturnType<CodecUnits["roleOf"]> {
    if (isParameterSet(type)) return "header";
    return type === Nal.PREFIX_SEI ? "metadata" : type === Nal.AUD || type === Nal.SUFFIX_SEI ? "other" : undefined;
  }

  editHeader(unit: Uint8Array, steps: Steps, recording: Recording): ReturnType<CodecUnits["editHeader"]> {
    const type = typeOf(unit);
    if (type === Nal.PPS || !isBaseLayer(unit)) return {};
    const earlier = recording.last;
    recording.last = undefined;
    const edit = type === Nal.SPS ? this.editSps(unit, steps, recording) : this.editVps(unit, steps, recording);
    const changed = edit && recording.last !== undefined;
    recording.last ??= earlier;
    const vui = edit?.value instanceof Sps ? edit.value.vui : undefined;
    const fullRange = vui?.video_signal_type_present_flag ? vui.video_full_range_flag === 1 : undefined;
    return {
      ...changed && { bytes: concatBytes([unit.subarray(0, 2), addEmulationPrevention(edit.bytes())]) },
      colour: vui && statedColour(vui.colour_primaries, vui.transfer_characteristics, vui.matrix_coeffs, fullRange),
    };
  }

  mayHold(type: number, kind: MetadataKind): boolean {
    return type === (kind === "rpu" ? Nal.RPU : Nal.PREFIX_SEI);
  }

  editMetadata(type: number, unit: Uint8Array, kind: MetadataKind, change: PayloadChange): ReturnType<PayloadChange> {
    if (!this.mayHold(type, kind)) return undefined;
    if (kind === "rpu") return change(unit.slice(0, unit.findLastIndex(Boolean) + 1));
    let changed = false;
    const messages = (isBaseLayer(unit) ? messagesOf(unit) : []).flatMap(({ payloadType, payload }) => {
      const matches = payloadType === PAYLOAD_TYPES[kind] && (kind !== "hdr10plus" || isHdr10PlusT35(payload));
      const next = matches ? change(payload) : undefined;
      changed ||= next !== undefined;
      return next === null ? [] : [{ payloadType, payload: next ?? payload }];
    });
    return !changed ? undefined : messages.length > 0 ? withMessages(unit, messages) : null;
  }

  placeMetadata(frame: CodedFrame, kind: MetadataKind, payload: Uint8Array): { unit: Uint8Array; at: number } {
    const { units, temporalId } = frame;
    // Even after an end of sequence unit, since FFmpeg looks for it there.
    if (kind === "rpu") return { unit: payload, at: units.length };
    const unit = writeSeiUnit([{ payloadType: PAYLOAD_TYPES[kind], payload }], Nal.PREFIX_SEI, temporalId);
    return { unit, at: units.findIndex(({ starts }) => starts) };
  }

  isInPlace({ units }: CodedFrame, kind: "hdr10plus" | "rpu", at: number): boolean {
    return kind !== "rpu" || units.slice(at).every((unit) => unit.type === Nal.RPU || isEnd(unit));
  }

  keyFrame({ units }: CodedFrame): ReturnType<CodecUnits["keyFrame"]> {
    const type = units.find(({ starts }) => starts)?.type ?? 0;
    return type === Nal.CRA ? "open" : isIrap(type) ? "restarts" : undefined;
  }

  endsSequence({ units }: CodedFrame): boolean {
    return units.some(isEnd);
  }

  private editSps(unit: Uint8Array, steps: Steps, recording: Recording): StructEdit<Sps> | undefined {
    const edit = openSps(unit);
    if (!edit) return undefined;
    const sps = edit.value;
    const wanted = this.targets.find(({ hevc }) => hevc?.profile)?.hevc?.profile;
    steps.compare(SPS, { sps, use: this.survey.spsUses.get(spsKey(sps)), wanted }, edit.fields, recording);
    this.editLevels(sps.profile_tier_level, edit, steps, recording);
    return edit;
  }

  private editVps(unit: Uint8Array, steps: Steps, recording: Recording): StructEdit<Vps> | undefined {
    const edit = StructEdit.open(rbspOf(unit), () => new Vps(), videoParameterSet);
    if (!edit) return undefined;
    const vps = edit.value;
    const children: VpsDraft["children"] = this.spsUnits
      .flatMap((sps) => this.editSps(sps, steps, new Recording())?.value ?? [])
      .filter((sps) => sps.sps_video_parameter_set_id === vps.vps_video_parameter_set_id);
    const alignment = alignmentBits(vps);
    steps.compare(VPS, { vps, children }, edit.fields, recording);
    realignExtension(vps, alignment);
    this.editLevels(vps.profile_tier_level, edit, steps, recording);
    return edit;
  }

  /** A sub-layer fits every level that the whole stream fits, so it takes that level where its own can't stay. */
  private editLevels(
    ptl: ProfileTierLevel,
    edit: StructEdit<Sps> | StructEdit<Vps>,
    steps: Steps,
    recording: Recording,
  ): void {
    const { general, general_level_idc: declared } = ptl;
    const draft: LevelDraft = {
      level: levelOf(declared, general),
      fitting: this.survey.hevcLevels,
      unlimited: declared === UNLIMITED_LEVEL || NEWER_LEVELS.includes(declared),
      timed: this.survey.timed,
      ceilings: this.targets.flatMap(({ hevc }) =>
        hevc?.level ? [{ level: hevc.level, exact: !!hevc.declareLevel }] : []
      ),
    };
    const fields = (): ReturnType<typeof edit.fields> => {
      const level = LEVELS.find((level) => sameLevel(level, draft.level));
      const changed = level && !sameLevel(level, levelOf(ptl.general_level_idc, general));
      if (changed) [ptl.general_level_idc, general.tier_flag] = [level.idc, Number(level.tier === "High")];
      return edit.fields();
    };
    steps.compare(LEVEL, draft, fields, recording);
    for (const sub of ptl.sub_layers.filter((sub) => sub.sub_layer_level_present_flag)) {
      const isSound = ptl.general_level_idc === declared && findLevel(sub.sub_layer_level_idc, "Main") !== undefined;
      const follower = { ...draft, level: levelOf(sub.sub_layer_level_idc, sub.profile), fitting: [draft.level] };
      const subFields = (): ReturnType<typeof edit.fields> => {
        if (sameLevel(follower.level, draft.level)) {
          [sub.sub_layer_level_idc, sub.profile.tier_flag] = [ptl.general_level_idc, general.tier_flag];
        }
        return edit.fields();
      };
      if (!isSound) steps.compare(LEVEL, follower, subFields, recording);
    }
  }
}

/** An idc that is no level keeps a name that no level has. */
function levelOf(idc: number, { tier_flag }: ProfileInfo): LevelDraft["level"] {
  return { name: idc % 3 === 0 ? levelName(idc) : String(idc / 30), tier: tier_flag ? "High" : "Main" };
}

// Makes hvcC and av1C fit the stream. Only `codeclint fix` loads this.
import { splitObu, withPayload } from "../../av1/fixes.ts";
import { METADATA_TYPE_ITUT_T35 } from "../../av1/syntax/metadata.ts";
import { OBU_METADATA } from "../../av1/syntax/obu.ts";
import { BitReader } from "../../bits/reader.ts";
import { BitWriter } from "../../bits/writer.ts";
import type { Av1Configuration, HevcConfiguration } from "../../container/decoder_configuration.ts";
import { isHdr10PlusT35 } from "../../hdr10plus/syntax/t35.ts";
import { isBaseLayer, isParameterSet, typeOf } from "../../hevc/fixes/units.ts";
import { Nal } from "../../hevc/syntax/nal.ts";
import { profileInfo } from "../../hevc/syntax/profile_tier_level.ts";
import type { Sps } from "../../hevc/syntax/sps.ts";
import type { Av1Entry, EntryDraft, HevcEntry } from "./fixes.ts";
import { av1RecordFields } from "./rules/av1_configuration.ts";
import { holdsAllSets } from "./rules/hevc.ts";

const ARRAY_TYPES: readonly number[] = [Nal.VPS, Nal.SPS, Nal.PPS, Nal.PREFIX_SEI, Nal.SUFFIX_SEI];

export function rebuildRecord(draft: EntryDraft): void {
  const { hevc, av1 } = draft;
  if (av1) {
    Object.assign(av1.record, { marker: 1, version: 1 }, headerFields(draft));
    rebuildObus(av1);
  }
  if (!hevc) return;
  const subLayers = Math.max(...hevc.spsList.map((sps) => sps.sps_max_sub_layers_minus1 + 1));
  Object.assign(hevc.record, { configurationVersion: 1 }, headerFields(draft));
  // 0 means unknown.
  hevc.record.numTemporalLayers &&= Math.min(7, Math.max(hevc.record.numTemporalLayers, subLayers));
  const units = hevc.record.arrays.flatMap(({ nalUnit }) => nalUnit);
  const lacking = (hevc.sets ?? []).filter((set) => !units.some((unit) => typeOf(unit) === typeOf(set)));
  setArrays(hevc, [...units, ...lacking], holdsAllSets(draft.type));
}

/** Puts every parameter set into the record, and none in the samples. Gives false if they change. */
export function gatherSets(hevc: HevcEntry): boolean {
  const { record, sets } = hevc;
  if (!sets) return false;
  const others = record.arrays.flatMap(({ nalUnit }) => nalUnit)
    .filter((unit) => !isParameterSet(typeOf(unit)) || !isBaseLayer(unit));
  hevc.inBand = false;
  setArrays(hevc, [...sets, ...others], true);
  return true;
}

/** The values of the fields that repeat those of the SPS or the sequence header. */
export function headerFields(
  { hevc, av1 }: Pick<EntryDraft, "hevc" | "av1">,
): Partial<HevcConfiguration & Av1Configuration> {
  if (av1) return av1RecordFields(av1.sequence);
  if (!hevc || hevc.spsList.length === 0) return {};
  const highest = (value: (sps: Sps) => number): number => Math.max(...hevc.spsList.map(value));
  return {
    ...commonFlags(hevc.spsList),
    general_profile_space: highest((sps) => sps.profile_tier_level.general.profile_space),
    general_tier_flag: highest((sps) => sps.profile_tier_level.general.tier_flag),
    general_profile_idc: highest((sps) => sps.profile_tier_level.general.profile_idc),
    general_level_idc: highest((sps) => sps.profile_tier_level.general_level_idc),
    chroma_format_idc: Math.min(3, highest((sps) => sps.chroma_format_idc)),
    bit_depth_luma_minus8: Math.min(7, highest((sps) => sps.bit_depth_luma_minus8)),
    bit_depth_chroma_minus8: Math.min(7, highest((sps) => sps.bit_depth_chroma_minus8)),
  };
}

/** A record may set a flag only if every SPS does. */
function commonFlags(spsList: readonly Sps[]): Partial<HevcConfiguration> {
  const common = spsList.map(({ profile_tier_level }) => {
    const writer = new BitWriter();
    profileInfo(writer, profile_tier_level.general, "general_");
    return writer.toBytes();
  }).reduce((all, bytes) => all.map((byte, i) => byte & bytes[i]));
  const io = new BitReader(common, 1);
  return {
    general_profile_compatibility_flags: io.u("general_profile_compatibility_flags", 32),
    general_constraint_indicator_flags: io.u("general_constraint_indicator_flags", 48),
  };
}

function setArrays({ record, inBand }: HevcEntry, units: readonly Uint8Array[], complete: boolean): void {
  record.arrays = ARRAY_TYPES.map((type) => {
    const old = record.arrays.find(({ NAL_unit_type }) => NAL_unit_type === type)?.array_completeness ?? 0;
    const array_completeness = !isParameterSet(type) ? old : complete ? 1 : inBand ? 0 : old;
    return { array_completeness, NAL_unit_type: type, nalUnit: units.filter((unit) => typeOf(unit) === type) };
  }).filter(({ nalUnit }) => nalUnit.length > 0);
}

/** The sequence header, and then the metadata that holds for every frame. */
function rebuildObus(av1: Av1Entry): void {
  const isStatic = ({ header, payload }: ReturnType<typeof splitObu>): boolean =>
    header.obu_type === OBU_METADATA && !(payload[0] === METADATA_TYPE_ITUT_T35 && isHdr10PlusT35(payload, 1));
  av1.obus = [splitObu(av1.sequenceObu), ...av1.obus.map(splitObu).filter(isStatic)]
    .map(({ header, payload }) => withPayload({ ...header, obu_has_size_field: 1 }, payload));
}

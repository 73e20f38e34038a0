// HEVC in MP4 and Matroska (ISO/IEC 14496-15) and in MPEG-TS. The rules on the record are warnings, because decoders go
// by the parameter sets.
import { BitWriter } from "../../../bits/writer.ts";
import type { HevcConfiguration } from "../../../container/decoder_configuration.ts";
import { describeNalType, isIrap, Nal, nalTypeAt } from "../../../hevc/syntax/nal.ts";
import { type ProfileInfo, profileInfo } from "../../../hevc/syntax/profile_tier_level.ts";
import type { Sps } from "../../../hevc/syntax/sps.ts";
import { MUX_HEVC_AGAIN } from "../../../media/mux_hint.ts";
import type { Sample } from "../../../media/sample.ts";
import { citations } from "../../../rule/citation.ts";
import { expectEqual, expectOneOf } from "../../../rule/expect.ts";
import { type Report, type Rule, rule } from "../../../rule/rule.ts";
import { gatherParameterSets, preferHvc1, rebuildConfiguration, unmarkSyncSamples } from "../fixes.ts";
import { APPLE, HEVC_IN_MP4, MATROSKA } from "./sources.ts";
import { SYNC_HINT } from "./sync.ts";

const RECORD_HINT = "Players choose a decoder from the record.";
const SET_NAMES = ["VPS", "SPS", "PPS"];

export const hvccVersion: Rule<HevcConfiguration> = rule({
  id: "container/hvcc-version",
  ...HEVC_IN_MP4.practice("8.3.3.1"),
  summary: "configurationVersion in hvcC is 1.",
  hint: "Players may mistake the record for a byte stream, or refuse it.",
  fix: rebuildConfiguration,
  check: (record, report) => expectEqual(report, "configurationVersion", record.configurationVersion, 1),
});

export const hvccLengthSize: Rule<HevcConfiguration> = rule({
  id: "container/hvcc-length-size",
  ...HEVC_IN_MP4.tolerated("8.3.3.1"),
  summary: "NAL unit lengths have 1, 2 or 4 bytes.",
  hint: `Many players refuse lengths of 3 bytes. ${MUX_HEVC_AGAIN}`,
  check: (record, report) => expectOneOf(report, "lengthSizeMinusOne", record.lengthSizeMinusOne, [0, 1, 3]),
});

export const hvccArrayType: Rule<HevcConfiguration> = rule({
  id: "container/hvcc-array-type",
  ...HEVC_IN_MP4.tolerated("8.3.3.1"),
  summary: "Each array in hvcC holds parameter sets or SEI units, all of the type that it declares.",
  hint: RECORD_HINT,
  fix: rebuildConfiguration,
  check({ arrays }, report): void {
    for (const { NAL_unit_type: actual, nalUnit } of arrays) {
      const other = nalUnit.find((unit) => unit.length > 0 && nalTypeAt(unit) !== actual);
      if (other) {
        const message = `The hvcC array for the type ${describeNalType(actual)} holds a unit of the type ${
          describeNalType(nalTypeAt(other))
        }.`;
        report({ field: "NAL_unit_type", actual, message });
      }
      expectOneOf(
        report,
        "NAL_unit_type",
        actual,
        [Nal.VPS, Nal.SPS, Nal.PPS, Nal.PREFIX_SEI, Nal.SUFFIX_SEI],
        "in hvcC",
      );
    }
  },
});

export const RECORD_RULES: readonly Rule<HevcConfiguration>[] = [hvccVersion, hvccLengthSize, hvccArrayType];

/** A record, or the fields that the HEVC video descriptor of MPEG-TS shares with one, and an SPS that it covers. */
export interface RecordedSps {
  record: HevcConfiguration;
  /** "hvcC" or "the HEVC video descriptor". */
  place: string;
  sps: Sps;
}

function differs(report: Report, field: string, place: string, actual: number, coded: number): void {
  if (actual !== coded) {
    report({
      field,
      actual,
      expected: `${coded}`,
      message: `${field} in ${place} is ${actual}, but the SPS has ${coded}.`,
    });
  }
}

export const hevcProfile: Rule<RecordedSps> = rule({
  id: "container/hevc-profile",
  ...HEVC_IN_MP4.tolerated("8.3.3.1"),
  summary: "hvcC or the HEVC video descriptor names only profiles that the SPS claims.",
  hint: RECORD_HINT,
  fix: rebuildConfiguration,
  check({ record, place, sps: { profile_tier_level: { general } } }, report): void {
    differs(report, "general_profile_space", place, record.general_profile_space, general.profile_space);
    if (!general.claims(record.general_profile_idc)) {
      return differs(report, "general_profile_idc", place, record.general_profile_idc, general.profile_idc);
    }
    // A Main stream also conforms to Main 10, and a still picture to both.
    const implied = (j: number): boolean => (j === 2 && general.claims(1, 3)) || (j === 1 && general.claims(3));
    for (let j = 0; j < 32; j++) {
      if (record.general_profile_compatibility_flags >>> 31 - j & 1 && !general.claims(j) && !implied(j)) {
        return differs(report, `general_profile_compatibility_flag[${j}]`, place, 1, 0);
      }
    }
  },
});

/** The 48 bits from general_progressive_source_flag on, as a record holds them. */
export function constraintFlags(profile: ProfileInfo): number {
  const writer = new BitWriter();
  profileInfo(writer, profile, "general_");
  return writer.toBytes().subarray(5).reduce((bits, byte) => bits * 256 + byte, 0);
}

export const hevcConstraintFlags: Rule<RecordedSps> = rule({
  id: "container/hevc-constraint-flags",
  ...HEVC_IN_MP4.tolerated("8.3.3.1"),
  summary: "hvcC or the HEVC video descriptor sets only constraint flags that every SPS sets.",
  hint: RECORD_HINT,
  fix: rebuildConfiguration,
  check({ record, place, sps }, report): void {
    const flags = [record.general_constraint_indicator_flags, constraintFlags(sps.profile_tier_level.general)];
    if ((BigInt(flags[0]) & ~BigInt(flags[1])) === 0n) return;
    const [actual, coded] = flags.map((bits) => `0x${bits.toString(16).padStart(12, "0")}`);
    const field = "general_constraint_indicator_flags";
    const message = `${field} in ${place} is ${actual}, which promises more than the SPS does with ${coded}.`;
    report({ field, actual, expected: `no flag beyond ${coded}`, message });
  },
});

/** The highest tier and level among the parameter sets of the samples that a record covers. */
export interface RecordedLevel extends Pick<RecordedSps, "record" | "place"> {
  tier: number;
  level: number;
  /** The highest level if the VPS counts too, as it may. */
  levelWithVps: number;
}

export const hevcLevel: Rule<RecordedLevel> = rule({
  id: "container/hevc-level",
  // Only a level that is too low breaks a "shall".
  ...HEVC_IN_MP4.practice("8.3.3.1"),
  summary: "The tier and level in hvcC or the HEVC video descriptor are the highest of the stream's parameter sets.",
  hint: `If the level is too low, weak decoders try and fail. If it is too high, capable decoders refuse the stream.`,
  fix: rebuildConfiguration,
  check({ record, place, tier, level, levelWithVps }, report): void {
    differs(report, "general_tier_flag", place, record.general_tier_flag, tier);
    const stated = record.general_level_idc;
    if (stated < level || stated > levelWithVps) differs(report, "general_level_idc", place, stated, level);
  },
});

export const hvccFormat: Rule<RecordedSps> = rule({
  id: "container/hvcc-format",
  ...HEVC_IN_MP4.tolerated("8.3.3.1"),
  summary: "The chroma format and bit depths in hvcC are those of every SPS, and it counts every sub-layer.",
  hint: RECORD_HINT,
  fix: rebuildConfiguration,
  check({ record, place, sps }, report): void {
    differs(report, "chroma_format_idc", place, record.chroma_format_idc, sps.chroma_format_idc);
    // The record has three bits for a depth, too few for 16.
    if (sps.bit_depth_luma_minus8 < 8) {
      differs(report, "bit_depth_luma_minus8", place, record.bit_depth_luma_minus8, sps.bit_depth_luma_minus8);
    }
    if (sps.chroma_format_idc > 0 && sps.bit_depth_chroma_minus8 < 8) {
      differs(report, "bit_depth_chroma_minus8", place, record.bit_depth_chroma_minus8, sps.bit_depth_chroma_minus8);
    }
    // 0 means unknown.
    if (record.numTemporalLayers > 0 && record.numTemporalLayers <= sps.sps_max_sub_layers_minus1) {
      differs(report, "numTemporalLayers", place, record.numTemporalLayers, sps.sps_max_sub_layers_minus1 + 1);
    }
  },
});

/** Whether a sample entry of this type must hold all parameter sets. */
export function holdsAllSets(entryType: string): boolean {
  return entryType === "hvc1" || entryType === "dvh1";
}

/** A parameter set in a sample of MP4. */
export interface InBandSet {
  entryType: string;
  nalType: number;
  /** The record holds the same bytes. */
  isRepeat: boolean;
  /** The record says that it holds all sets of this type. */
  isComplete: boolean;
}

export const hvc1ParameterSets: Rule<InBandSet> = rule({
  id: "mp4/hvc1-parameter-sets",
  ...HEVC_IN_MP4.shall("8.3.2"),
  summary: "Every parameter set of an hvc1 or dvh1 track is in its sample entry.",
  hint: "Players may ignore parameter sets in such samples, and then decode wrongly.",
  fix: gatherParameterSets,
  check({ entryType, nalType, isRepeat }, report): void {
    if (!holdsAllSets(entryType) || isRepeat) return;
    const name = SET_NAMES[nalType - Nal.VPS];
    report({ field: name, message: `The ${name} of a sample is not in hvcC, which ${entryType} does not allow.` });
  },
});

export const hvc1InBand: Rule<InBandSet> = rule({
  id: "mp4/hvc1-in-band",
  ...HEVC_IN_MP4.tolerated("8.3.2"),
  summary: "The samples of an hvc1 or dvh1 track hold no parameter sets, not even copies of those in the sample entry.",
  hint: "Players accept exact copies, but strict packagers don't.",
  fix: gatherParameterSets,
  check({ entryType, isRepeat }, report): void {
    if (!holdsAllSets(entryType) || !isRepeat) return;
    report({ message: `The samples hold parameter sets, which ${entryType} allows only in the sample entry.` });
  },
});

export const completeArrayInBand: Rule<InBandSet> = rule({
  id: "mp4/hvcc-array-not-complete",
  ...HEVC_IN_MP4.tolerated("8.3.3.1"),
  summary:
    "Under hev1 or dvhe, an array in hvcC is marked as complete only if the samples hold no other set of its type.",
  hint: "A player that trusts the mark may skip the sets in the samples.",
  fix: rebuildConfiguration,
  check({ entryType, nalType, isRepeat, isComplete }, report): void {
    if (holdsAllSets(entryType) || isRepeat || !isComplete) return;
    const message = `array_completeness is 1, but the ${SET_NAMES[nalType - Nal.VPS]} of a sample is not in hvcC.`;
    report({ field: "array_completeness", actual: 1, expected: "0", message });
  },
});

export const IN_BAND_RULES: readonly Rule<InBandSet>[] = [hvc1ParameterSets, hvc1InBand, completeArrayInBand];

/** A record with the type of its sample entry. */
export interface TypedRecord {
  entryType: string;
  record: HevcConfiguration;
}

export const hvc1Record: Rule<TypedRecord> = rule({
  id: "mp4/hvc1-record",
  ...HEVC_IN_MP4.shall("8.3.2"),
  summary: "The hvcC box of an hvc1 or dvh1 sample entry holds a VPS, an SPS and a PPS.",
  hint: "Players that take the parameter sets only from hvcC show nothing.",
  fix: gatherParameterSets,
  check({ entryType, record }, report): void {
    const lacking = SET_NAMES.filter((_, i) => (recordedSets(record) >> i & 1) === 0);
    if (holdsAllSets(entryType) && lacking.length > 0) {
      report({
        field: "numNalus",
        message: `The hvcC box of the ${entryType} sample entry has no ${lacking.join(" and no ")}.`,
      });
    }
  },
});

export const hvc1ArrayCompleteness: Rule<TypedRecord> = rule({
  id: "mp4/hvc1-array-completeness",
  ...HEVC_IN_MP4.tolerated("8.4.1.1.1"),
  summary: "Under hvc1 or dvh1, array_completeness is 1 for the VPS, SPS and PPS arrays of hvcC.",
  hint: "The type of the sample entry was probably changed without its record.",
  fix: rebuildConfiguration,
  check({ entryType, record }, report): void {
    if (!holdsAllSets(entryType)) return;
    for (const { array_completeness, NAL_unit_type } of record.arrays) {
      const name = SET_NAMES[NAL_unit_type - Nal.VPS];
      if (name) {
        expectEqual(report, "array_completeness", array_completeness, 1, `for the ${name} array under ${entryType}`);
      }
    }
  },
});

export const hev1Entry: Rule<TypedRecord> = rule({
  id: "mp4/hev1-sample-entry",
  ...APPLE.practice("1.10"),
  severity: "info",
  summary: "The sample entry is hvc1 or dvh1, which Apple's players need.",
  hint: "FFmpeg writes hev1 unless it is given -tag:v hvc1.",
  fix: preferHvc1,
  check({ entryType: actual }, report): void {
    if (actual !== "hev1" && actual !== "dvhe") return;
    const expected = actual === "hev1" ? "hvc1" : "dvh1";
    const message = `The sample entry is ${actual}. QuickTime, Safari and iOS refuse that, and need ${expected}.`;
    report({ actual, expected, message });
  },
});

export const TYPED_RECORD_RULES: readonly Rule<TypedRecord>[] = [hvc1Record, hvc1ArrayCompleteness, hev1Entry];

/** The kinds of parameter set in a record: 1 for a VPS, 2 for an SPS and 4 for a PPS. */
export function recordedSets({ arrays }: HevcConfiguration): number {
  const types = arrays.flatMap(({ nalUnit }) => nalUnit.map((unit) => nalTypeAt(unit) - Nal.VPS));
  return types.reduce((sets, kind) => kind >= 0 && kind < 3 ? sets | 1 << kind : sets, 0);
}

/** A sample that was read whole. */
export interface HevcSample {
  sample: Sample;
  pictures: number;
  /** How many pictures it may have: two if they are fields, in Matroska. */
  mostPictures: number;
  /** The nal_unit_type of its first picture. */
  nalType: number;
  /** The kinds of parameter set in it or in the sample entry, as `recordedSets` gives them. */
  parameterSets: number;
}

function syncIsIrap(mark: string): Rule<HevcSample>["check"] {
  return ({ sample, pictures, nalType }, report) => {
    if (!sample.sync || pictures === 0 || isIrap(nalType)) return;
    const message = `A sample is marked as a ${mark}, but its nal_unit_type is ${
      describeNalType(nalType)
    }, not that of an IDR, CRA or BLA picture.`;
    report({ field: "nal_unit_type", actual: nalType, message });
  };
}

export const hevcSyncSample: Rule<HevcSample> = rule({
  id: "mp4/hevc-sync-sample",
  ...HEVC_IN_MP4.shall("8.4.3"),
  summary: "A sync sample holds an IDR, CRA or BLA picture.",
  hint: `${SYNC_HINT} A track without an stss box marks every sample.`,
  fix: unmarkSyncSamples,
  check: syncIsIrap("sync sample"),
});

export const hevcKeyframe: Rule<HevcSample> = rule({
  id: "matroska/hevc-keyframe",
  ...MATROSKA.practice(),
  summary: "A keyframe holds an IDR, CRA or BLA picture.",
  hint: SYNC_HINT,
  fix: unmarkSyncSamples,
  check: syncIsIrap("keyframe"),
});

export const syncParameterSets: Rule<HevcSample> = rule({
  id: "container/sync-sample-parameter-sets",
  ...HEVC_IN_MP4.practice("8.3.2"),
  summary: "The parameter sets of a sync sample are in that sample or in the decoder configuration.",
  hint: "Decoding fails after a seek to this sample. If the parameter sets change, encode with repeated headers.",
  fix: rebuildConfiguration,
  check({ sample, parameterSets, nalType }, report): void {
    if (!sample.sync || !isIrap(nalType) || parameterSets === 7) return;
    const lacking = SET_NAMES.filter((_, i) => (parameterSets >> i & 1) === 0);
    report({ message: `Neither this sync sample nor hvcC has the ${lacking.join(" or the ")}.` });
  },
});

export const samplePictures: Rule<HevcSample> = rule({
  id: "container/sample-pictures",
  ...citations("ISO/IEC 14496-15; Matroska codec mappings").practice(),
  summary: "An HEVC sample holds one picture. Matroska also allows the two fields of a frame.",
  hint: `Players give each sample one time, so pictures are dropped or mistimed. ${MUX_HEVC_AGAIN}`,
  check({ pictures, mostPictures }, report): void {
    if (pictures < 1 || pictures > mostPictures) {
      report({ actual: pictures, message: `A sample holds ${pictures} pictures, not one.` });
    }
  },
});

export const accessUnitDelimiter: Rule<boolean> = rule({
  id: "mpegts/access-unit-delimiter",
  ...citations("ISO/IEC 13818-1 2.17.1").shall(),
  summary: "Each HEVC access unit in a transport stream has an access unit delimiter.",
  hint: "Hardware players use the delimiters to find the pictures. " +
    '"ffmpeg -i IN -map 0 -c copy out.ts" adds them, as x265 does with --aud.',
  check(present, report): void {
    if (!present) report({ message: "An access unit has no access unit delimiter." });
  },
});

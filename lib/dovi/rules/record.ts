// The container's Dolby Vision record, alone and against the stream.
import type { Codec } from "../../media/unit.ts";
import { perSecond, type VideoFormat } from "../../media/video_format.ts";
import { expectEqual, expectOneOf, expectRange, listOr } from "../../rule/expect.ts";
import { detectedRule, type Rule, rule, type Violation } from "../../rule/rule.ts";
import { lowestDoviLevel, MAX_DOVI_LEVEL } from "../checkers/levels.ts";
import { type DoviRecord, MIN_RECORD_SIZE } from "../checkers/record.ts";
import { DOVI_PROFILES, type DoviProfile, hasSignalling } from "../checkers/stream_profile.ts";
import { rebuildRecord, useDoviType } from "../fixes.ts";
import { rpuProfile } from "../profile.ts";
import { hasNlq, type RpuHeader } from "../syntax/header.ts";
import { BOTH, FFMPEG, PRACTICE, PROFILES } from "./sources.ts";

const RECORD_HINT = "Players decide from the record whether they can show Dolby Vision.";

export const recordMissing: Rule<Violation> = detectedRule({
  id: "dovi/record-missing",
  ...FFMPEG.practice(),
  summary: "A container has a Dolby Vision record for a track with RPUs.",
  hint: 'Without it, players ignore the RPUs. FFmpeg writes it to MP4 only with "-strict unofficial".',
  fix: rebuildRecord,
});

/** The subject is the size of the record in bytes. */
export const recordSize: Rule<number> = rule({
  id: "dovi/record-size",
  ...FFMPEG.practice(),
  summary: "A Dolby Vision record has at least 4 bytes.",
  hint: RECORD_HINT,
  fix: rebuildRecord,
  check(actual, report): void {
    if (actual >= MIN_RECORD_SIZE) return;
    const message = `The Dolby Vision record ends after ${actual} of its first ${MIN_RECORD_SIZE} bytes.`;
    report({ actual, expected: `at least ${MIN_RECORD_SIZE}`, message });
  },
});

/** A record with the type of its box and the codec of its track. */
export interface RecordSubject {
  record: DoviRecord;
  type: string;
  codec: Codec;
  /** The type of the sample entry. */
  entryType: string;
}

/** Dolby Vision's twin of each sample entry type. */
export const DOLBY_ENTRY_TYPES: Readonly<Record<string, string | undefined>> = {
  hvc1: "dvh1",
  hev1: "dvhe",
  av01: "dav1",
};

/** The profiles that a record's `dv_profile` stands for. */
export function profilesOfRecord({ dv_profile }: DoviRecord): DoviProfile[] {
  return DOVI_PROFILES.filter((profile) => profile.number === dv_profile);
}

export const RECORD_RULES: readonly Rule<RecordSubject>[] = [
  rule({
    id: "dovi/record-profile-known",
    ...PROFILES.practice(),
    summary: "dv_profile is 4, 5, 7, 8 or 20 for HEVC, and 10 for AV1.",
    hint: RECORD_HINT,
    fix: rebuildRecord,
    check({ record, codec }, report): void {
      if (codec === "av1") expectEqual(report, "dv_profile", record.dv_profile, 10, "for AV1");
      else expectOneOf(report, "dv_profile", record.dv_profile, [4, 5, 7, 8, 20], "for HEVC");
    },
  }),
  rule({
    id: "dovi/record-level-known",
    ...PROFILES.practice(),
    summary: "dv_level is 1 to 13.",
    hint: RECORD_HINT,
    fix: rebuildRecord,
    check: ({ record }, report) => expectRange(report, "dv_level", record.dv_level, 1, MAX_DOVI_LEVEL),
  }),
  rule({
    id: "dovi/record-box-type",
    ...FFMPEG.practice(),
    summary: "The record is a dvcC box up to profile 7, and a dvvC box for profiles 8 to 10.",
    hint: RECORD_HINT,
    fix: rebuildRecord,
    check({ record: { dv_profile }, type: actual }, report): void {
      const wanted = dv_profile > 7 ? "dvvC" : "dvcC";
      if (actual === "descriptor" || dv_profile > 10 || actual === wanted) return;
      const message = `The record of profile ${dv_profile} has the type ${actual}; it should have ${wanted}.`;
      report({ actual, expected: wanted, message });
    },
  }),
  rule({
    id: "dovi/sample-entry-type",
    ...PRACTICE.practice(),
    summary: "In MP4, profile 5 has the sample entry dvh1 or dvhe.",
    hint: "Under hvc1 or hev1, players treat it as plain HEVC and show green and purple pictures.",
    fix: useDoviType,
    check({ record: { dv_profile }, entryType: actual, codec }, report): void {
      const expected = DOLBY_ENTRY_TYPES[actual];
      if (dv_profile !== 5 || codec !== "hevc" || !expected) return;
      const message = `The sample entry of Dolby Vision profile 5 is ${actual}; it should be ${expected}.`;
      report({ actual, expected, message });
    },
  }),
  rule({
    id: "dovi/record-compatibility-known",
    ...PROFILES.practice(),
    summary: "dv_bl_signal_compatibility_id is one that dv_profile allows.",
    hint: RECORD_HINT,
    fix: rebuildRecord,
    check({ record }, report): void {
      const { dv_bl_signal_compatibility_id: id, dv_profile } = record;
      const ids = profilesOfRecord(record).map((profile) => profile.compatibilityId);
      if (id === undefined || ids.length === 0) return;
      expectOneOf(report, "dv_bl_signal_compatibility_id", id, ids, `in profile ${dv_profile}`);
    },
  }),
];

/** A record with the stream that it describes. */
export interface RecordAndStream {
  record: DoviRecord;
  codec: Codec;
  /** The header of the first intact RPU. */
  header: RpuHeader;
  format: VideoFormat | undefined;
  /** The profile by the RPU and the base layer. */
  profile: DoviProfile | undefined;
}

export const recordLevel: Rule<Pick<RecordAndStream, "record" | "format">> = rule({
  id: "dovi/record-level",
  ...PROFILES.practice(),
  summary: "dv_level allows the picture width and pixel rate of the stream.",
  hint: RECORD_HINT,
  fix: rebuildRecord,
  check({ record: { dv_level: actual }, format }, report): void {
    if (!format || actual === 0) return;
    const { width, height, frameRate } = format;
    const lowest = lowestDoviLevel(width, height, frameRate);
    if (actual >= lowest || lowest > MAX_DOVI_LEVEL) return;
    const rate = frameRate ? ` at ${Number(perSecond(frameRate).toFixed(3))} pictures a second` : "";
    report({ field: "dv_level", actual, expected: `at least ${lowest} for ${width}×${height}${rate}` });
  },
});

export const RECORD_STREAM_RULES: readonly Rule<RecordAndStream>[] = [
  rule({
    id: "dovi/record-profile",
    ...BOTH.shall(),
    summary: "In HEVC, dv_profile is the profile that the RPUs imply.",
    hint: "The RPUs were probably converted, and the record copied from the source.",
    fix: rebuildRecord,
    check({ record, codec, header }, report): void {
      const [declared] = profilesOfRecord(record);
      const implied = rpuProfile(header);
      if (codec !== "hevc" || declared?.codec !== codec || implied === 0) return;
      // A residual that is not upsampled may still be that of a two-layer profile.
      if (implied === 8 && hasNlq(header) && record.dv_profile !== 5) return;
      expectEqual(report, "dv_profile", record.dv_profile, implied, "to match the RPUs");
    },
  }),
  rule({
    id: "dovi/record-compatibility",
    ...PROFILES.practice(),
    summary: "dv_bl_signal_compatibility_id names the kind of base layer that the stream has.",
    hint: "Players without Dolby Vision use this id to decide how to show the video.",
    fix: rebuildRecord,
    check({ record, format, profile }, report): void {
      const actual = record.dv_bl_signal_compatibility_id;
      const named = profilesOfRecord(record).find(({ compatibilityId }) => compatibilityId === actual);
      if (!named || !profile || named === profile || named.number !== profile.number) return;
      if (named.rpuProfile === profile.rpuProfile && format && hasSignalling(named, format)) return;
      const expected = `${profile.compatibilityId}`;
      const message = `dv_bl_signal_compatibility_id is ${actual} (${named.base}), but the base layer is ` +
        `${profile.base}; it should be ${expected}, for profile ${profile.name}.`;
      report({ field: "dv_bl_signal_compatibility_id", actual, expected, message });
    },
  }),
  recordLevel,
];

/** A record with what its whole track turned out to hold. */
export interface RecordAndTrack {
  record: DoviRecord;
  hasRpus: boolean;
  hasEnhancementLayer: boolean;
  /** The track is an enhancement layer, whose base layer is elsewhere. */
  isEnhancementLayer: boolean;
  /** Some RPU has compressed display management data. Reuse of a mapping is older than dv_md_compression. */
  isCompressed: boolean;
}

export const RECORD_TRACK_RULES: readonly Rule<RecordAndTrack>[] = [
  rule({
    id: "dovi/record-flags",
    ...FFMPEG.practice(),
    summary: "The flags of the record say whether the track has RPUs and an enhancement layer.",
    hint: "An encode or a filter probably dropped them and kept the record.",
    fix: rebuildRecord,
    check({ record, hasRpus, hasEnhancementLayer, isEnhancementLayer }, report): void {
      const rpus = hasRpus ? "as the track has RPUs" : "as the track has no RPU";
      expectEqual(report, "rpu_present_flag", record.rpu_present_flag, Number(hasRpus), rpus);
      // In a track of its own, an enhancement layer is coded as an ordinary stream.
      const separate = !record.bl_present_flag && !hasEnhancementLayer;
      const present = separate || isEnhancementLayer || hasEnhancementLayer;
      const why = separate
        ? "when bl_present_flag is 0"
        : `as the track has ${present ? "an" : "no"} enhancement layer`;
      expectEqual(report, "el_present_flag", record.el_present_flag, Number(present), why);
      if (hasEnhancementLayer) expectEqual(report, "bl_present_flag", record.bl_present_flag, 1, "with both layers");
    },
  }),
  rule({
    id: "dovi/record-compression",
    ...FFMPEG.practice(),
    summary: "dv_md_compression is set where RPUs are compressed, is not 2, and is 0 below profile 8.",
    hint: "Players decide from the record whether they can read the RPUs.",
    fix: rebuildRecord,
    check({ record: { dv_md_compression: actual, dv_profile }, isCompressed }, report): void {
      const allowed = dv_profile < 8 ? [0] : isCompressed ? [1, 3] : [0, 1, 3];
      if (allowed.includes(actual)) return;
      const why = dv_profile < 8 ? ` in profile ${dv_profile}` : isCompressed ? ", as RPUs are compressed" : "";
      report({ field: "dv_md_compression", actual, expected: listOr(allowed) + why });
    },
  }),
];

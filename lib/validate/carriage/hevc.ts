import { concatBytes, sameBytes } from "../../bits/bytes.ts";
import { BitReader } from "../../bits/reader.ts";
import { type HevcConfiguration, hevcConfiguration, readPartly } from "../../container/decoder_configuration.ts";
import type { HevcChecker } from "../../hevc/checker.ts";
import { isIdr, Nal, nalTypeAt } from "../../hevc/syntax/nal.ts";
import type { Sps } from "../../hevc/syntax/sps.ts";
import type { Sample, SampleEntry } from "../../media/sample.ts";
import type { Unit } from "../../media/unit.ts";
import type { VideoFormat } from "../../media/video_format.ts";
import type { TrackContext } from "../observer.ts";
import type { CodecCarriage } from "./codec_carriage.ts";
import * as described from "./rules/description.ts";
import * as rules from "./rules/hevc.ts";

/** The bytes of the HEVC video descriptor that a record has too, after its version: profile, tier and level. */
const DESCRIPTOR_SHARED = 12;

/** Compares an HEVC stream with what MP4, Matroska or MPEG-TS says about it. */
export class HevcCarriage implements CodecCarriage {
  private readonly context: TrackContext;
  private readonly checker: HevcChecker;
  readonly displayRule = described.masteringDisplay;
  readonly lightRule = described.contentLight;
  private entry: SampleEntry | undefined;
  private record: HevcConfiguration | undefined;
  private recordedSets = 0;
  private readonly inTransport: boolean;
  private readonly sample: rules.HevcSample = {
    sample: { offset: 0, size: 0 },
    pictures: 0,
    mostPictures: 1,
    nalType: 0,
    parameterSets: 0,
  };
  /** The largest values under the current entry. */
  private level: rules.RecordedLevel | undefined;
  private largest: { sps: Sps; format: VideoFormat }[] = [];

  constructor(context: TrackContext, checker: HevcChecker) {
    this.context = context;
    this.checker = checker;
    this.inTransport = context.track.container === "mpegts";
  }

  configure(entry: SampleEntry): void {
    const { findings } = this.context;
    this.entry = entry;
    this.level = this.record = undefined;
    this.largest = [];
    this.recordedSets = 0;
    if (!entry.configuration) return;
    const { bytes, offset } = entry.configuration;
    const asRecord = this.inTransport
      ? concatBytes([[1], bytes.subarray(0, DESCRIPTOR_SHARED), new Uint8Array(10)])
      : bytes;
    const { value: record, error } = readPartly(new BitReader(asRecord), hevcConfiguration);
    if (error) return;
    this.record = record;
    if (this.inTransport) return;
    this.recordedSets = rules.recordedSets(record);
    findings.at(offset).checkAll(rules.RECORD_RULES, record);
    if (entry.mp4) findings.checkAll(rules.TYPED_RECORD_RULES, { entryType: entry.type, record });
  }

  beginSample(sample: Sample): void {
    this.sample.sample = sample;
    this.sample.pictures = this.sample.nalType = 0;
    this.sample.parameterSets = this.recordedSets;
  }

  unit(unit: Unit): void {
    const nalType = nalTypeAt(unit.bytes, unit.start);
    if (nalType >= Nal.VPS && nalType <= Nal.PPS && !unit.outOfBand) this.parameterSet(unit, nalType);
  }

  private parameterSet({ bytes, start, end, encrypted }: Unit, nalType: number): void {
    this.sample.parameterSets |= 1 << nalType - Nal.VPS;
    // The sets of upper layers are in a record of their own.
    const isBaseLayer = (bytes[start] & 1) === 0 && bytes[start + 1] < 8;
    if (!this.entry?.mp4 || !this.record || !isBaseLayer || encrypted) return;
    const isRepeat = this.record.arrays.some(({ nalUnit }) =>
      nalUnit.some((kept) => sameBytes(kept.subarray(0, kept.findLastIndex(Boolean) + 1), bytes, start, end))
    );
    const isComplete = this.record.arrays.some((array) => array.NAL_unit_type === nalType && array.array_completeness);
    this.context.findings.checkAll(rules.IN_BAND_RULES, { entryType: this.entry.type, nalType, isRepeat, isComplete });
  }

  picture(): void {
    const { accessUnit } = this.checker;
    if (this.sample.pictures++ === 0) this.sample.nalType = accessUnit.nalType;
    if (this.inTransport) this.context.findings.check(rules.accessUnitDelimiter, accessUnit.picType >= 0);
  }

  format(format: VideoFormat): void {
    const { entry, record, checker: { active }, context: { findings } } = this;
    if (!entry || !active) return;
    const { sps, vps } = active;
    this.sample.mostPictures = entry.matroska && sps.vui.field_seq_flag ? 2 : 1;
    const subject = { entry, format, statesRange: sps.vui.video_signal_type_present_flag === 1 };
    findings.byte = entry.colour?.offset ?? entry.offset;
    findings.check(described.colourDescription, subject);
    findings.check(described.colourFormat, subject);
    const [widest, tallest] = this.largest;
    this.largest = [
      widest?.format.width >= format.width ? widest : { sps, format },
      tallest?.format.height >= format.height ? tallest : { sps, format },
    ];
    if (!record) return;
    const place = this.inTransport ? "the HEVC video descriptor" : "hvcC";
    findings.byte = entry.configuration!.offset;
    findings.check(rules.hevcProfile, { record, place, sps });
    findings.check(rules.hevcConstraintFlags, { record, place, sps });
    if (!this.inTransport) findings.check(rules.hvccFormat, { record, place, sps });
    const { general: { tier_flag }, general_level_idc } = sps.profile_tier_level;
    const level = this.level ??= { record, place, tier: 0, level: 0, levelWithVps: 0 };
    level.tier = Math.max(level.tier, tier_flag);
    level.level = Math.max(level.level, general_level_idc);
    level.levelWithVps = Math.max(
      level.levelWithVps,
      general_level_idc,
      vps?.profile_tier_level.general_level_idc ?? 0,
    );
  }

  endSample(): boolean {
    const { sample, context: { findings } } = this;
    if (sample.sample.incomplete) return false;
    findings.check(this.entry?.matroska ? rules.hevcKeyframe : rules.hevcSyncSample, sample);
    findings.check(rules.samplePictures, sample);
    if (this.record) findings.check(rules.syncParameterSets, sample);
    return isIdr(sample.nalType);
  }

  endEntry(): void {
    const { entry, level, largest: [widest, tallest], context: { findings } } = this;
    if (!entry || !widest) return;
    if (level) findings.at(entry.configuration!.offset).check(rules.hevcLevel, level);
    const [widths, heights] = [[widest.format.width], [tallest.format.height]];
    if (tallest.sps.vui.field_seq_flag) heights.push(2 * heights[0]);
    // Matroska can state the coded size, and crop it with elements of its own.
    if (entry.matroska) {
      widths.push(widest.sps.pic_width_in_luma_samples);
      heights.push(tallest.sps.pic_height_in_luma_samples);
    }
    findings.at(entry.offset).check(described.pictureSize, {
      entry,
      widths,
      heights,
      widest: widest.sps,
      tallest: tallest.sps,
    });
  }

  codecString(usual: string, { type }: SampleEntry): string {
    return type + usual.slice(4);
  }
}

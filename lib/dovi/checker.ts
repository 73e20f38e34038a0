import { PQ } from "../hdr10/rules/signalling.ts";
import { SceneRuns } from "../hdr10plus/scene_runs.ts";
import type { CheckContext, CheckSummary, MetadataChecker } from "../media/checker.ts";
import { CleanRepeats } from "../media/clean_repeats.ts";
import type { Payload } from "../media/payload.ts";
import { PeakRate, type PictureRate } from "../media/peak_rate.ts";
import type { Picture } from "../media/picture.ts";
import type { Sample, SampleEntry } from "../media/sample.ts";
import type { VideoFormat } from "../media/video_format.ts";
import type { ProfileVerdict } from "../rule/profile.ts";
import { takeBlockAddition } from "./checkers/block_addition.ts";
import { BrightnessSeries } from "./checkers/brightness.ts";
import { LayerCount } from "./checkers/layers.ts";
import { lowestDoviLevel, MAX_DOVI_LEVEL } from "./checkers/levels.ts";
import type { DoviRecord } from "./checkers/record.ts";
import { checkRecord } from "./checkers/record_checker.ts";
import { RpuChecker } from "./checkers/rpu_checker.ts";
import { candidateProfiles, chooseProfile, type DoviProfile } from "./checkers/stream_profile.ts";
import * as rules from "./rules/mod.ts";
import type { RpuLevel1, RpuLevel5, RpuLevel6 } from "./syntax/block_types.ts";
import { findBlock } from "./syntax/dm.ts";
import { hasNlq, type RpuHeader } from "./syntax/header.ts";
import { type Rpu, RPU_PREFIX } from "./syntax/rpu.ts";
import { isDoviT35 } from "./syntax/t35.ts";

/** More pictures than can wait between decoding and output. */
const MAX_WAITING = 256;

/** Checks the Dolby Vision RPUs of an HEVC or AV1 track, against its pictures and its container. */
export class DoviChecker implements MetadataChecker {
  private readonly context: CheckContext;
  private readonly hasBaseTrack: () => boolean;
  /** Made at the first RPU. */
  private rpus: RpuChecker | undefined;
  private readonly layers = new LayerCount();
  private entry: SampleEntry | undefined;
  private record: DoviRecord | undefined;
  /** The first record that the track had, and where. */
  private declared: { record: DoviRecord; offset: number } | undefined;
  /** What the base layer was last checked with. `entry` is compared too. */
  private checked: { format: VideoFormat | undefined; entry: SampleEntry | undefined } | undefined;
  private format: VideoFormat | undefined;
  private profile: DoviProfile | undefined;
  private lowestLevel = 0;
  /** The latest base layer that states no frame rate, and the rate that the container's times give it. */
  private untimed: { format: VideoFormat; pace: PeakRate } | undefined;
  private hasHdr10Plus = false;
  private reportedHdr10Plus = false;
  private hidden = false;
  /** Level 1 of the pictures that wait for output, by index. */
  private waiting: (RpuLevel1 | undefined)[] | undefined;
  private shown = 0;
  private readonly scenes = { decoded: new SceneRuns(), shown: new SceneRuns() };
  private brightness: BrightnessSeries | undefined;
  /** The Dolby Vision data beside the current Matroska block, until its picture takes it. */
  private addition: Payload | undefined;
  private readonly cleanArea: CleanRepeats<rules.ActiveArea>;
  private readonly cleanLevel6: CleanRepeats<rules.StaticMetadata>;

  /** `hasBaseTrack` tells whether another track of the file may be the base layer of this one. */
  constructor(context: CheckContext, hasBaseTrack: () => boolean = () => false) {
    this.context = context;
    this.hasBaseTrack = hasBaseTrack;
    this.cleanArea = new CleanRepeats(context);
    this.cleanLevel6 = new CleanRepeats(context);
  }

  configure(entry: SampleEntry): void {
    this.entry = { ...entry };
    this.record = checkRecord(entry, this.context);
    if (this.record) this.declared ??= { record: this.record, offset: entry.dovi!.offset };
  }

  beginSample({ doviAddition }: Sample): void {
    this.addition = doviAddition;
  }

  picture(picture: Picture): void {
    const { codec, findings } = this.context;
    if (this.addition && codec === "hevc") takeBlockAddition(this.addition, this.entry, picture, findings);
    this.addition = undefined;
    const payloads = codec === "hevc" ? picture.rpus : picture.t35;
    let rpu: Rpu | undefined;
    let count = 0;
    for (let i = 0; i < payloads.length; i++) {
      const { bytes, offset } = payloads[i];
      if (codec === "hevc" ? !this.isRpu(payloads[i]) : !isDoviT35(bytes)) continue;
      findings.at(offset, picture.index);
      this.rpus ??= new RpuChecker(findings, this.context.structs);
      rpu = this.rpus.check(codec === "hevc" ? "payload" : "t35", bytes, 0, bytes.length, offset) ?? rpu;
      count++;
    }
    this.format ??= picture.format;
    if (picture.hasHdr10Plus) this.hasHdr10Plus = true;
    if (picture.metadataHidden && count === 0) this.hidden = true;
    else this.layers.add(picture, count > 0);
    if (count > 0) {
      picture.hasDovi = true;
      if (count > 1) findings.check(rules.onePerPicture, count);
      if (picture.unitTypeAfterRpu >= 0) findings.check(rules.rpuLast, picture);
      if (rpu?.dm && picture.format) {
        this.checkActiveArea(rpu.header, findBlock(rpu.dm, 5), picture.format);
        // Beside an HLG or SDR base layer, static metadata describes another grade.
        if (picture.format.colour.transfer === PQ) this.checkLevel6(findBlock(rpu.dm, 6), picture);
      }
      if (rpu && (!this.checked || this.checked.format !== picture.format || this.checked.entry !== this.entry)) {
        this.checkBaseLayer(picture);
      }
    }
    if (!this.rpus) return;
    if (this.hasHdr10Plus && !this.reportedHdr10Plus) {
      this.reportedHdr10Plus = true;
      const message = "The stream has both Dolby Vision and HDR10+. Some devices show a blank picture for that.";
      findings.at(picture.offset, picture.index).check(rules.withHdr10Plus, { message });
    }
    const level1 = findBlock(rpu?.dm, 1);
    (this.waiting ??= new Array(MAX_WAITING))[picture.index % MAX_WAITING] = level1;
    if (level1 && picture.output) this.scenes.decoded.add(keyOf(level1), picture.offset, picture.index);
  }

  output(picture: Picture): void {
    const frame = this.shown++;
    if (!picture.format?.frameRate) this.checkLevelAt(this.untimed?.pace.add(picture.times));
    const level1 = picture.hasDovi ? this.waiting?.[picture.index % MAX_WAITING] : undefined;
    if (!level1) return;
    this.scenes.shown.add(keyOf(level1), picture.offset, picture.index);
    if (this.context.series) (this.brightness ??= new BrightnessSeries()).add(frame, level1);
  }

  end(): CheckSummary {
    const { rpus, declared, layers, scenes, context: { findings } } = this;
    if (rpus) this.checkLayers(rpus);
    this.checkLevelAt(this.untimed?.pace.end());
    if (this.untimed && !this.untimed.pace.peak()) {
      findings.skip("no-timing", "the Dolby Vision level", "The frame rate is not known. Give it with --frame-rate.");
    }
    findings.at(scenes.shown.offset, scenes.shown.picture).check(rules.decodeOrder, scenes);
    const unseen = !rpus && (this.hidden || layers.pictures === 0);
    if (declared && !unseen) {
      findings.at(declared.offset).checkAll(rules.RECORD_TRACK_RULES, {
        record: declared.record,
        hasRpus: rpus !== undefined,
        hasEnhancementLayer: layers.hasEnhancementLayer,
        isEnhancementLayer: rpus?.first !== undefined && this.mayBeEnhancementLayer(rpus.first.header, this.format),
        isCompressed: rpus?.isCompressed ?? false,
      });
    }
    if (this.hidden && (rpus || declared)) {
      findings.skip("encrypted", "Dolby Vision RPUs of encrypted pictures", "They are encrypted.");
    }
    if (!rpus && !(unseen && declared?.record.rpu_present_flag)) return { profiles: [], series: [] };
    if (unseen && !this.hidden) {
      findings.skip("no-samples", "Dolby Vision RPUs", "The track has a record, but no picture.");
    }
    return { profiles: [this.verdict()], series: this.brightness?.finish() ?? [], hdr: "Dolby Vision" };
  }

  /** HEVC leaves type 62 to any application, so the first unit must look like an RPU, though one byte may be wrong. */
  private isRpu({ bytes }: Payload): boolean {
    if (this.rpus || this.record) return true;
    if (Number(bytes[0] === RPU_PREFIX) + Number(bytes[1] === 0x08) + Number(bytes[2] === 0x09) >= 2) return true;
    this.context.findings.skip("unknown-syntax", "NAL units of type 62", "They are not Dolby Vision RPUs.");
    return false;
  }

  private mayBeEnhancementLayer(header: RpuHeader, format: VideoFormat | undefined): boolean {
    if (this.context.codec !== "hevc" || !hasNlq(header)) return false;
    const record = this.record ?? this.declared?.record;
    // mkvmerge sets bl_present_flag in every record and FFmpeg copies it, so beside a base layer track it tells nothing.
    const isTelling = record && !(record.bl_present_flag && this.hasBaseTrack());
    return this.layers.mayBeEnhancementLayer(format?.width ?? 0, isTelling ? record.bl_present_flag === 1 : undefined);
  }

  private checkActiveArea(header: RpuHeader, block: RpuLevel5 | undefined, format: VideoFormat): void {
    if (!block) return;
    // The offsets count pixels of the base layer.
    const scale = this.mayBeEnhancementLayer(header, format) ? 2 : 1;
    const width = format.width * scale;
    const height = format.height * scale;
    const clean = this.cleanArea.at();
    if (clean?.block === block && clean.width === width && clean.height === height) return;
    const area = { block, width, height };
    this.context.findings.check(rules.activeArea, area);
    this.cleanArea.keep(area);
  }

  private checkLevel6(block: RpuLevel6 | undefined, picture: Picture): void {
    const display = picture.masteringDisplay ?? this.entry?.masteringDisplay;
    const light = picture.contentLight ?? this.entry?.contentLight;
    if (!block || !(display || light)) return;
    const clean = this.cleanLevel6.at();
    if (clean?.block === block && clean.display === display && clean.light === light) return;
    const metadata = { block, display, light };
    this.context.findings.checkAll(rules.STATIC_METADATA_RULES, metadata);
    this.cleanLevel6.keep(metadata);
  }

  /** Runs at the first intact RPU, and again for each new format or sample entry. */
  private checkBaseLayer({ format, index }: Picture): void {
    const { record, entry, context: { codec, findings } } = this;
    const { header, mapping } = this.rpus!.first!;
    const newEntry = !this.checked || this.checked.entry !== entry;
    this.checked = { format, entry };
    const rpuProfile = this.rpus!.profile;
    const candidates = candidateProfiles(codec, rpuProfile);
    const profile = chooseProfile(candidates, format, record?.dv_bl_signal_compatibility_id);
    this.profile ??= profile;
    if (profile) findings.check(rules.profileConstant, { first: this.profile!.name, now: profile.name });
    const alone = this.mayBeEnhancementLayer(header, format);
    if (format && !alone) {
      findings.checkAll(rules.BASE_LAYER_RULES, { codec, format, rpuProfile, candidates, profile, mapping });
      const level = lowestDoviLevel(format.width, format.height, format.frameRate);
      if (format.frameRate) this.lowestLevel = Math.max(this.lowestLevel, level);
      else this.untimed = { format, pace: this.untimed?.pace ?? new PeakRate() };
    }
    if (record) {
      findings.at(entry!.dovi!.offset, index).checkAll(rules.RECORD_STREAM_RULES, {
        record,
        codec,
        header,
        format,
        profile,
      });
    } else if (entry && !entry.dovi && newEntry && !alone) {
      const message = "The track has RPUs, but the container has no Dolby Vision record, so players won't use them.";
      findings.at(entry.offset, index).check(rules.recordMissing, { message });
    }
  }

  private checkLevelAt(rate: PictureRate | undefined): void {
    if (!rate) return;
    const { record, entry, context: { findings } } = this;
    const format = { ...this.untimed!.format, frameRate: { num: rate.atLeast, den: 1 } };
    const level = lowestDoviLevel(format.width, format.height, format.frameRate);
    if (level <= this.lowestLevel) return;
    this.lowestLevel = level;
    const { byte, picture } = findings;
    findings.check(rules.levelExceeded, { format });
    if (record) findings.at(entry!.dovi!.offset).check(rules.recordLevel, { record, format });
    findings.at(byte, picture);
  }

  private checkLayers({ first, profile }: RpuChecker): void {
    const { layers, context: { codec, findings } } = this;
    layers.checkRpus(findings);
    if (!first || codec !== "hevc") return;
    if (!hasNlq(first.header)) layers.checkOneLayer(findings, profile);
    else if (profile === 4 || profile === 7) {
      layers.checkTwoLayers(findings, profile, this.mayBeEnhancementLayer(first.header, this.format));
    }
  }

  private verdict(): ProfileVerdict {
    const { rpus, lowestLevel, context: { codec, findings } } = this;
    const record = this.declared?.record;
    const lowest = lowestLevel > 0 && lowestLevel <= MAX_DOVI_LEVEL ? `${lowestLevel}` : undefined;
    const implied = rpus?.profile ?? 0;
    const id = record?.dv_bl_signal_compatibility_id;
    const candidates = implied > 0 ? candidateProfiles(codec, implied) : record ? rules.profilesOfRecord(record) : [];
    const profile = this.profile ?? chooseProfile(candidates, rpus && this.format, id);
    const number = candidates[0]?.number ?? (implied || record?.dv_profile);
    // The RPUs of profile 20, which is MV-HEVC, look like those of profile 5 or 8.
    const name = record?.dv_profile === 20 ? "20" : profile?.name ?? (number ? `${number}` : "unknown");
    return {
      standard: "dovi",
      profile: name,
      conforms: findings.conformsTo("dovi"),
      level: record?.dv_level ? `${record.dv_level}` : lowest,
      lowestLevel: lowest,
      detail: rpus ? rpus.detail : "by the container's record only",
    };
  }
}

function keyOf({ min_pq, max_pq, avg_pq }: RpuLevel1): number {
  return min_pq * 0x1000000 + max_pq * 0x1000 + avg_pq;
}

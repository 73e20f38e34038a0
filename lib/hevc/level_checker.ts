import type { CheckContext } from "../media/checker.ts";
import { type Series, SeriesRecorder } from "../media/series.ts";
import type { ProfileVerdict } from "../rule/profile.ts";
import type { Rule } from "../rule/rule.ts";
import type { AccessUnit } from "./access_unit.ts";
import type { ActiveSets } from "./active_sets.ts";
import type { Removal } from "./hrd/operation_point.ts";
import { ContainerPace, type Pace } from "./level_pace.ts";
import { type Duration, StatedDuration } from "./level_timing.ts";
import { LevelTrials, type Trial } from "./level_trials.ts";
import * as levels from "./levels.ts";
import { declaredProfile, nearestProfile, type Profile, profileLabel, PROFILES } from "./profiles.ts";
import { LEVEL_PICTURE_RULES, levelBitRate, levelNotExcessive, type PictureDemand } from "./rules/level_pictures.ts";
import * as rates from "./rules/level_rates.ts";
import { LEVEL_SET_RULES, levelHrdLimits, subLayerLevelHolds } from "./rules/level_sets.ts";
import { PROFILE_PICTURE_RULES, PROFILE_RULES } from "./rules/profile.ts";
import { PROFILE_CLAIM_RULES } from "./rules/profile_claims.ts";
import type { ProfileTierLevel } from "./syntax/profile_tier_level.ts";
import type { Sps } from "./syntax/sps.ts";

/** For a demand, until the level that it is tried against is chosen. */
const ANY_LIMITS = levels.limitsOf(levels.LEVELS[0], PROFILES[0], 1);

/** A picture that waits for its time. */
interface Pending extends PictureDemand {
  offset: number;
  index: number;
  sliceBits: number;
  stated: StatedDuration;
}

/** Checks a stream against its declared profile and level, and tries it against every other level. */
export class LevelChecker {
  private readonly context: CheckContext;
  private readonly trials = new LevelTrials();
  private readonly pace = new ContainerPace<Pending>((picture, pace) => this.judgeWithoutHrd(picture, pace));
  private readonly checked = new WeakSet<ActiveSets>();
  /** The limits that each SPS declares. A picture's rate is judged when the next one has come, maybe with another SPS. */
  private readonly limits = new WeakMap<Sps, levels.Limits | undefined>();
  private readonly fullness?: SeriesRecorder;
  private sets: ActiveSets | undefined;
  private profile: Profile | undefined;
  private declared: Trial | undefined;
  /** The declaration with the highest level. */
  private highest: { ptl: ProfileTierLevel; offset: number } | undefined;
  /** The highest sub-layer that has a picture with this SPS. */
  private subLayer = 0;
  private stated: StatedDuration | undefined;
  private previous: { sps: Sps; duration: Duration | undefined } | undefined;
  private first = true;
  private timed = true;
  private exceeded = false;
  private tooFast = false;

  constructor(context: CheckContext) {
    this.context = context;
    if (context.series) this.fullness = new SeriesRecorder("buffer-fullness", "The level's buffer", "%");
  }

  /** Checks parameter sets when a picture uses them. */
  activate(sets: ActiveSets): void {
    if (sets === this.sets) return;
    const { findings } = this.context;
    const isNewSps = sets.sps !== this.sets?.sps;
    if (isNewSps) this.declare(sets);
    this.sets = sets;
    if (this.checked.has(sets)) return;
    this.checked.add(sets);

    const { byte, picture } = findings;
    findings.at(sets.spsOffset, picture);
    if (this.profile) findings.checkAll(PROFILE_RULES, { ...sets, profile: this.profile });
    findings.checkAll(PROFILE_CLAIM_RULES, { sets, declared: this.profile });
    this.check(LEVEL_SET_RULES, sets);
    if (isNewSps) this.checkSubLayer(sets, 0);
    findings.at(byte, picture);
  }

  /** `removal` is the picture's time, where the HRD gives it. */
  picture(au: AccessUnit, removal: Removal | undefined): void {
    const { findings, frameRate, frameRateGiven } = this.context;
    const sets = au.sets!;
    const { sps, pps } = sets;
    const { first } = this;
    this.first = false;
    if (this.profile?.intra || this.profile?.onePicture) {
      findings.checkAll(PROFILE_PICTURE_RULES, { profile: this.profile, type: au.nalType, first });
    }
    while (this.subLayer < Math.min(au.temporalId, sps.sps_max_sub_layers_minus1)) {
      this.checkSubLayer(sets, ++this.subLayer);
    }
    const picStruct = au.timing.length > 0 ? au.timing.at(-1)?.picture?.pic_struct ?? 0 : 0;
    let { stated } = this;
    if (stated?.sets !== sets || stated.picStruct !== picStruct || stated.subLayer !== this.subLayer) {
      stated = this.stated = new StatedDuration(sets, picStruct, this.subLayer, frameRate);
    }
    const pending: Pending = {
      limits: ANY_LIMITS,
      first,
      interval: Infinity,
      late: removal?.late,
      samples: sps.PicSizeInSamplesY,
      bytes: au.unitBytes,
      sliceSegments: au.sliceSegments,
      tiles: (pps.num_tile_columns_minus1 + 1) * (pps.num_tile_rows_minus1 + 1),
      references: au.header?.NumPicTotalCurr ?? 0,
      offset: au.picture.offset,
      index: au.picture.index,
      sliceBits: 8 * au.vcl,
      stated,
    };
    if (removal) this.judgeByHrd(pending, removal);
    else this.pace.add(pending, frameRateGiven ? undefined : au.picture.times, au.picture.randomAccess);
  }

  /** By the HRD, a picture with these parameter sets is followed in output after this time. */
  outputInterval({ sps }: ActiveSets, seconds: number): void {
    // Pictures that are decoded too fast are also output too fast, and one finding is enough.
    if (!this.tooFast) this.checkSpacing(rates.levelOutputRate, sps, seconds);
  }

  /** Whether the stream has met every limit of a level, as far as they could be checked. Final after `verdict`. */
  fits(level: levels.Level): boolean {
    return this.trials.of(level)?.fits ?? false;
  }

  /** Ends the stream. `conforms` is left for the caller, who knows when the last finding is in. */
  verdict(): Omit<ProfileVerdict, "conforms"> | undefined {
    this.pace.flush();
    if (!this.highest) return undefined;
    const { general, general_level_idc: idc } = this.highest.ptl;
    const tier = general.tier_flag ? "High" : "Main";
    // A higher level is stricter in a few things. So parts that each meet their own level may not meet the highest.
    const met = this.exceeded ? undefined : levels.findLevel(idc, tier);
    const lowestOf = (tier: levels.Tier): levels.Level | undefined => {
      const found = this.trials.lowest(tier);
      return found && met?.tier === tier && found.idc > idc ? met : found;
    };
    const [main, high] = [lowestOf("Main"), lowestOf("High")];
    // Below level 4 there is only the Main tier.
    const lowest = tier === "Main" || (main && main.idc < 120) ? main : high;
    if (this.timed && lowest) {
      this.context.findings.at(this.highest.offset).check(levelNotExcessive, { declared: idc, lowest });
    }
    const level = levels.levelName(idc);
    const lowestLevels = { ...main && { Main: main.name }, ...high && { High: high.name } };
    const verdict = { profile: profileLabel(general), tier, level, lowestLevel: lowest?.name, lowestLevels };
    return { standard: "hevc", ...verdict };
  }

  series(): Series[] {
    return this.fullness?.finish() ?? [];
  }

  private declare({ sps, spsOffset }: ActiveSets): void {
    const { findings } = this.context;
    this.pace.flush();
    const ptl = sps.profile_tier_level;
    const { general, general_level_idc: idc } = ptl;
    if (idc > (this.highest?.ptl.general_level_idc ?? -1)) this.highest = { ptl, offset: spsOffset };
    this.subLayer = 0;
    this.profile = declaredProfile(general);
    if (!this.profile) {
      const why = "Only those of the single-layer profiles of Annex A are known.";
      findings.skip("profile-unknown", `the constraints of the profile (${profileLabel(general)})`, why);
    }
    this.trials.scale(this.profile ?? nearestProfile(sps), general.lower_bit_rate_constraint_flag);
    this.declared = this.trials.of(levels.findLevel(idc, general.tier_flag ? "High" : "Main"));
    this.limits.set(sps, this.declared?.limits);
    if (!this.declared && idc !== levels.UNLIMITED_LEVEL) {
      const why = "Only those of levels 1 to 6.2 are known.";
      findings.skip("level-unknown", `the limits of general_level_idc ${idc}`, why);
    }
  }

  /** A sub-layer is held to its limits only if the stream has it (C.1). */
  private checkSubLayer({ sps, pps, hrd }: ActiveSets, subLayer: number): void {
    this.check([levelHrdLimits], { hrd, subLayer });
    if (!this.declared) return;
    this.context.findings.check(subLayerLevelHolds, { sps, pps, hrd, subLayer, limits: this.declared.limits });
  }

  private judgeByHrd(picture: Pending, { interval, late, previousLate }: Removal): void {
    this.pace.flush();
    if (interval !== undefined && this.previous) {
      const rule = previousLate > 0 ? rates.levelRateAfterLatePicture : rates.levelSampleRate;
      this.checkSpacing(rule, this.previous.sps, interval - late);
    }
    this.previous = { sps: picture.stated.sets.sps, duration: undefined };
    picture.interval = interval ?? Infinity;
    this.checkPicture(picture);
  }

  private judgeWithoutHrd(picture: Pending, pace: Pace | undefined): void {
    const { findings } = this.context;
    const { byte, picture: index } = findings;
    const { previous, declared } = this;
    const { sps, hrd } = picture.stated.sets;
    findings.at(picture.offset, picture.index);
    const duration = pace ? picture.stated.measured(pace) : picture.stated.assumed;
    if (previous?.sps !== sps || previous.duration !== duration) this.previous = { sps, duration };
    // The container's time counts from the picture before, and a stated duration up to the next.
    const before = previous && (pace && previous.sps === sps ? duration : previous.duration ?? duration);
    if (before && !this.profile?.onePicture) {
      this.checkSpacing(before.certain ? rates.levelSampleRate : rates.assumedSampleRate, previous.sps, before.seconds);
      picture.interval = Math.max(before.seconds, pace?.step ?? 0);
    } else if (previous && !before) this.skipRates();
    // In low-delay mode a picture may be late by any time, so no size is too large for it.
    const lowDelay = hrd?.sub_layers[picture.stated.subLayer].low_delay_hrd_flag === 1;
    if (lowDelay) picture.interval = picture.late = Infinity;
    this.checkPicture(picture);

    if (duration && !this.profile?.onePicture && !lowDelay) {
      const missing = this.trials.drain(picture.sliceBits, pace?.step ?? picture.interval, declared);
      if (missing > 0) findings.check(levelBitRate, { limits: declared!.limits, missing });
      this.exceeded ||= missing > 0;
      if (declared && !hrd?.CpbDpbDelaysPresentFlag) {
        this.fullness?.add(picture.index, 100 * this.trials.fullness(declared));
      }
    }
    findings.at(byte, index);
  }

  private checkPicture(demand: PictureDemand): void {
    const isUsual = this.trials.tryPicture(demand);
    if (!this.declared || (isUsual && this.declared.fits && !this.context.structs.inspecting)) return;
    demand.limits = this.declared.limits;
    this.exceeded = this.reports(LEVEL_PICTURE_RULES, demand) || this.exceeded;
  }

  private checkSpacing(rule: Rule<rates.Spacing>, sps: Sps, seconds: number): void {
    const samples = sps.PicSizeInSamplesY;
    const limits = sps === this.sets!.sps ? this.declared?.limits : this.limits.get(sps);
    this.trials.trySpacing(samples, seconds);
    if (!limits || rates.allowsSpacing(limits, samples, seconds)) return;
    this.context.findings.check(rule, { limits, samples, seconds });
    this.exceeded = true;
    this.tooFast ||= rule !== rates.levelOutputRate;
  }

  private check<T>(rules: readonly Rule<T & { limits: levels.Limits }>[], subject: T): void {
    this.trials.try(rules, subject);
    if (this.declared && this.reports(rules, { ...subject, limits: this.declared.limits })) this.exceeded = true;
  }

  private reports<T>(rules: readonly Rule<T>[], subject: T): boolean {
    const { findings } = this.context;
    const { reported } = findings;
    findings.checkAll(rules, subject);
    return findings.reported > reported;
  }

  private skipRates(): void {
    const why = "The stream has no frame rate. Give one with --frame-rate.";
    if (this.timed) this.context.findings.skip("no-timing", "the level's sample rate and bit rate", why);
    this.timed = false;
  }
}

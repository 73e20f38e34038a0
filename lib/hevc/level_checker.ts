import type { CheckContext } from "../media/checker.ts";
import { type Series, SeriesRecorder } from "../media/series.ts";
import { perSecond, type Ratio } from "../media/video_format.ts";
import type { ProfileVerdict } from "../rule/profile.ts";
import type { Report, Rule } from "../rule/rule.ts";
import type { AccessUnit } from "./access_unit.ts";
import type { ActiveSets } from "./active_sets.ts";
import { codedFrameRate } from "./format.ts";
import * as levels from "./levels.ts";
import { declaredProfile, type Profile, profileLabel, PROFILES } from "./profiles.ts";
import { LEVEL_PICTURE_RULES, levelBitRate, levelNotExcessive, type PictureDemand } from "./rules/level_pictures.ts";
import { LEVEL_SET_RULES } from "./rules/level_sets.ts";
import { PROFILE_PICTURE_RULES, PROFILE_RULES } from "./rules/profile.ts";
import { PROFILE_CLAIM_RULES } from "./rules/profile_claims.ts";
import type { ProfileTierLevel } from "./syntax/profile_tier_level.ts";

/** How a stream fares against one level. */
interface Trial {
  limits: levels.Limits;
  fits: boolean;
  /** The level's own buffer for slice data: its size, the rate at which it fills, and the bits that it lacks. */
  size: number;
  bitRate: number;
  deficit: number;
}

/** Checks a stream against its declared profile and level, and tries it against every other level. */
export class LevelChecker {
  private readonly trials: Trial[] = levels.LEVELS.map((level) => (
    { limits: levels.limitsOf(level, PROFILES[0], 1), fits: true, size: 0, bitRate: 0, deficit: 0 }
  ));
  private readonly checked = new WeakSet<ActiveSets>();
  private readonly fullness?: SeriesRecorder;
  private sets: ActiveSets | undefined;
  private profile: Profile | undefined;
  private declared: Trial | undefined;
  /** The declaration with the highest level. */
  private highest: { ptl: ProfileTierLevel; offset: number } | undefined;
  /** The greatest demands that all levels have been tried with. A picture within them needs no new trial. */
  private tried: PictureDemand | undefined;
  private rateIsCoded = false;
  private first = true;
  private timed = true;
  private failed = false;
  private readonly fail: Report = () => this.failed = true;

  constructor(private readonly context: CheckContext) {
    if (context.series) this.fullness = new SeriesRecorder("buffer-fullness", "The level's buffer", "%");
  }

  /** Checks parameter sets when a picture uses them. */
  activate(sets: ActiveSets): void {
    if (sets === this.sets) return;
    const { findings } = this.context;
    if (sets.sps !== this.sets?.sps) this.declare(sets);
    this.sets = sets;
    if (this.checked.has(sets)) return;
    this.checked.add(sets);

    const { byte, picture } = findings;
    findings.at(sets.spsOffset, picture);
    if (this.profile) findings.checkAll(PROFILE_RULES, { ...sets, profile: this.profile });
    findings.checkAll(PROFILE_CLAIM_RULES, { sets, declared: this.profile });
    if (this.declared) findings.checkAll(LEVEL_SET_RULES, { ...sets, limits: this.declared.limits });
    for (const trial of this.trials) trial.fits &&= this.passes(LEVEL_SET_RULES, { ...sets, limits: trial.limits });
    findings.at(byte, picture);
  }

  /** `removalInterval` is the time since the picture before, where the HRD gives it. */
  picture(au: AccessUnit, frameRate: Ratio | undefined, removalInterval: number | undefined): void {
    const { findings } = this.context;
    const { sps, pps, hrd } = au.sets!;
    const { first } = this;
    this.first = false;
    if (this.profile?.intra || this.profile?.onePicture) {
      findings.checkAll(PROFILE_PICTURE_RULES, { profile: this.profile, type: au.nalType, first });
    }
    const frameTime = frameRate && 1 / perSecond(frameRate);
    if (frameTime === undefined && removalInterval === undefined && !first) this.skipRates();
    const demand: PictureDemand = {
      limits: this.trials[0].limits,
      first,
      interval: first ? Infinity : removalInterval ?? frameTime ?? Infinity,
      intervalIsCoded: removalInterval !== undefined || this.rateIsCoded,
      samples: sps.PicSizeInSamplesY,
      bytes: au.unitBytes,
      sliceSegments: au.sliceSegments,
      tiles: (pps.num_tile_columns_minus1 + 1) * (pps.num_tile_rows_minus1 + 1),
      references: au.header?.NumPicTotalCurr ?? 0,
    };
    this.tryEveryLevel(demand);
    if (this.declared) {
      demand.limits = this.declared.limits;
      findings.checkAll(LEVEL_PICTURE_RULES, demand);
    }
    // In low-delay mode a picture may be late, so no buffer is too small for it.
    if ((removalInterval ?? frameTime) !== undefined && !hrd?.sub_layers.at(-1)?.low_delay_hrd_flag) {
      this.drain(au, demand.interval, !hrd?.CpbDpbDelaysPresentFlag);
    }
  }

  /** Whether the stream has met every limit of a level, as far as they could be checked. */
  fits(level: levels.Level): boolean {
    return this.trials.some((trial) => trial.limits.level === level && trial.fits);
  }

  /** Ends the stream. `conforms` is left for the caller, who knows when the last finding is in. */
  verdict(): Omit<ProfileVerdict, "conforms"> | undefined {
    if (!this.highest) return undefined;
    const { general, general_level_idc } = this.highest.ptl;
    const tier = general.tier_flag ? "High" : "Main";
    const fitting = this.trials.filter(({ fits }) => fits).map(({ limits }) => limits.level);
    const lowest = fitting.find((level) => level.tier === tier || level.idc < 120);
    if (this.timed && lowest) {
      this.context.findings.at(this.highest.offset).check(levelNotExcessive, { declared: general_level_idc, lowest });
    }
    const level = levels.levelName(general_level_idc);
    return { standard: "hevc", profile: profileLabel(general), tier, level, lowestLevel: lowest?.name };
  }

  series(): Series[] {
    return this.fullness?.finish() ?? [];
  }

  private declare(sets: ActiveSets): void {
    const { findings } = this.context;
    const ptl = sets.sps.profile_tier_level;
    const { general, general_level_idc: idc } = ptl;
    if (idc > (this.highest?.ptl.general_level_idc ?? -1)) this.highest = { ptl, offset: sets.spsOffset };
    this.profile = declaredProfile(general);
    // The VPS's clock is that of all layers, and the base layer may have a picture on only some of its ticks.
    const ownClock = sets.sps.vui.vui_timing_info_present_flag === 1 || sets.vps?.vps_max_layers_minus1 === 0;
    this.rateIsCoded = ownClock && codedFrameRate(sets) !== undefined;
    this.tried = undefined;
    if (!this.profile) {
      findings.skip(
        "profile-unknown",
        `the constraints of the profile (${profileLabel(general)})`,
        "Only those of the single-layer profiles of Annex A are known.",
      );
    }
    const scaling = this.profile ?? nearestProfile(sets);
    for (const trial of this.trials) {
      trial.limits = levels.limitsOf(trial.limits.level, scaling, general.lower_bit_rate_constraint_flag);
      trial.size = levels.maxCpbSize(trial.limits, false);
      trial.bitRate = levels.maxBitRate(trial.limits, false);
    }
    const level = levels.findLevel(idc, general.tier_flag ? "High" : "Main");
    this.declared = this.trials.find((trial) => trial.limits.level === level);
    if (!level && idc !== levels.UNLIMITED_LEVEL) {
      findings.skip(
        "level-unknown",
        `the limits of general_level_idc ${idc}`,
        "Only those of levels 1 to 6.2 are known.",
      );
    }
  }

  private skipRates(): void {
    if (this.timed) {
      this.context.findings.skip(
        "no-timing",
        "the level's sample rate and bit rate",
        "The stream has no frame rate. Give one with --frame-rate.",
      );
    }
    this.timed = false;
  }

  private tryEveryLevel(demand: PictureDemand): void {
    const { tried } = this;
    const comparable = tried && !tried.first && demand.interval >= tried.interval;
    if (
      comparable && demand.bytes <= tried.bytes && demand.sliceSegments <= tried.sliceSegments &&
      demand.tiles <= tried.tiles && demand.references <= tried.references
    ) return;
    for (const trial of this.trials) {
      demand.limits = trial.limits;
      trial.fits &&= this.passes(LEVEL_PICTURE_RULES, demand);
    }
    // Each limit concerns one demand, so at one interval the greatest of each have all been tried.
    this.tried = !comparable || demand.interval !== tried.interval ? { ...demand } : {
      ...demand,
      bytes: Math.max(demand.bytes, tried.bytes),
      sliceSegments: Math.max(demand.sliceSegments, tried.sliceSegments),
      tiles: Math.max(demand.tiles, tried.tiles),
      references: Math.max(demand.references, tried.references),
    };
  }

  /** Takes a picture out of each level's own buffer: the most generous schedule that the level allows. */
  private drain(au: AccessUnit, interval: number, lacksHrd: boolean): void {
    const { trials, declared } = this;
    const bits = 8 * au.vcl;
    for (let i = 0; i < trials.length; i++) {
      const trial = trials[i];
      if (!trial.fits && trial !== declared) continue;
      const { size } = trial;
      const left = trial.deficit - trial.bitRate * interval;
      const deficit = left > 0 ? left + bits : bits;
      if (deficit > size) trial.fits = false;
      trial.deficit = deficit > size ? size : deficit;
      if (trial !== declared || !lacksHrd) continue;
      if (deficit > size) this.context.findings.check(levelBitRate, { limits: trial.limits, missing: deficit - size });
      this.fullness?.add(au.picture.index, 100 * (1 - trial.deficit / size));
    }
  }

  private passes<T>(rules: readonly Rule<T>[], subject: T): boolean {
    this.failed = false;
    for (const rule of rules) rule.check(subject, this.fail);
    return !this.failed;
  }
}

/** Where the flags name no profile, the level limits are scaled as for the least profile that holds the format. */
function nearestProfile({ sps }: ActiveSets): Profile {
  const depth = Math.max(sps.BitDepthY, sps.BitDepthC);
  const highThroughput = sps.profile_tier_level.general.claims(5, 11);
  return PROFILES.find((profile) =>
    profile.maxBitDepth >= depth && profile.maxChroma >= sps.chroma_format_idc &&
    profile.highThroughput === highThroughput
  ) ?? PROFILES[0];
}

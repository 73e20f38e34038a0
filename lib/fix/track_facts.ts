// What the fixes know of a track. Some of it can be learnt only by trying: the level that fits depends on the profile
// and the buffers that other fixes declare, and in AV1 on the tier.
import { SEQUENCE_HEADER } from "../av1/fixes.ts";
import type { Track, TrackSink } from "../container/track.ts";
import { SPS } from "../hevc/fixes/points.ts";
import { typeOf } from "../hevc/fixes/units.ts";
import { Nal } from "../hevc/syntax/nal.ts";
import { LEVEL } from "../media/level_fixes.ts";
import type { ByteSource } from "../media/source.ts";
import { Unit } from "../media/unit.ts";
import type { Finding } from "../rule/findings.ts";
import { safeFix } from "../rule/fix.ts";
import type { ProfileVerdict } from "../rule/profile.ts";
import type { ValidateOptions } from "../validate/options.ts";
import type { Target } from "../validate/targets/target.ts";
import { Av1Units, setLevel } from "./av1_units.ts";
import { HevcUnits } from "./hevc_units.ts";
import { type ChosenFix, Steps } from "./steps.ts";
import { raiseNeeds, survey, type TrackSurvey } from "./survey.ts";
import { UnitEditor } from "./unit_editor.ts";

const otherTier: ChosenFix = {
  cause: "tier",
  fix: safeFix("declares the other tier", () => [
    SEQUENCE_HEADER.step(({ operating_points, reduced_still_picture_header }) => {
      for (const point of reduced_still_picture_header ? [] : operating_points) {
        setLevel(point, { name: "6.3", tier: point.seq_tier ? "Main" : "High" });
      }
    }),
  ]),
};

export class TrackFacts {
  private verdicts: readonly ProfileVerdict[];

  constructor(
    readonly survey: TrackSurvey,
    private readonly targets: readonly Target[],
    private readonly source: ByteSource,
    private readonly options: ValidateOptions,
  ) {
    this.verdicts = survey.stream.profiles;
  }

  editor(steps: Steps): UnitEditor {
    const { survey, targets } = this;
    const codec = survey.codec === "hevc"
      ? new HevcUnits(survey, targets, survey.headers.filter((unit) => typeOf(unit) === Nal.SPS))
      : new Av1Units(this.verdicts, survey.timed, targets);
    return new UnitEditor(codec, steps);
  }

  /** Checks the track as it would be with the new headers of `fixes`. Gives the findings of that trial. */
  async tryHeaders(fixes: readonly ChosenFix[]): Promise<Finding[]> {
    const reshaping = await having(fixes, SPS, SEQUENCE_HEADER);
    if (reshaping.length === 0) return [];
    const { track, findings } = await this.trial(reshaping);
    this.verdicts = track.stream.profiles;
    this.survey.hevcLevels = track.hevcLevels;
    for (const [key, { needs }] of track.spsUses) {
      const known = this.survey.spsUses.get(key);
      if (known) raiseNeeds(known.needs, needs);
    }
    return findings;
  }

  /** AV1: also learns the levels of the tier that is not declared, if the declared one may not do. */
  async tryOtherTier(fixes: readonly ChosenFix[], isLevelAsked: boolean): Promise<void> {
    const fitsSome = this.verdicts.every(({ standard, lowestLevel }) => standard !== "av1" || Number(lowestLevel) > 0);
    if (this.survey.codec !== "av1" || (fitsSome && !isLevelAsked) || (await having(fixes, LEVEL)).length === 0) return;
    const { track } = await this.trial([...await having(fixes, SEQUENCE_HEADER), otherTier]);
    this.verdicts = [...this.verdicts, ...track.stream.profiles];
  }

  private async trial(fixes: readonly ChosenFix[]): Promise<{ track: TrackSurvey; findings: Finding[] }> {
    const editor = this.editor(await Steps.start(fixes));
    const { id } = this.survey.track;
    const intercept = (check: TrackSink, track: Track): TrackSink => track.id === id ? editing(check, editor) : check;
    const { report, tracks } = await survey(this.source, { ...this.options, track: id }, intercept);
    return { track: tracks[0], findings: report.findings };
  }
}

/** The fixes that have a step at one of these points. */
export async function having(
  fixes: readonly ChosenFix[],
  ...points: Parameters<Steps["has"]>[0][]
): Promise<ChosenFix[]> {
  const steps = await Steps.start(fixes);
  return fixes.filter((fix) => points.some((point) => steps.logsAt(point).some(({ chosen }) => chosen === fix)));
}

/** Gives `check` each header as the editor leaves it. */
function editing(check: TrackSink, editor: UnitEditor): TrackSink {
  const replaced = new Unit();
  return {
    configure: (entry) => check.configure?.(entry),
    beginSample: (sample) => check.beginSample?.(sample),
    endSample: () => check.endSample?.(),
    missSample: () => check.missSample?.(),
    end: () => check.end(),
    unit(unit: Unit): void {
      const { bytes, start, end } = unit;
      const edited = end - start === unit.size && editor.edit(editor.codec.typeOf(bytes, start), bytes, start, end);
      if (!edited || edited.bytes === edited.original) return check.unit(unit);
      const size = edited.bytes.length;
      check.unit(Object.assign(replaced, unit, { bytes: edited.bytes, start: 0, end: size, size }));
    },
  };
}

import { DOVI_PROFILES } from "../../dovi/checkers/stream_profile.ts";
import type { Findings } from "../../rule/findings.ts";
import type { TrackContext, TrackObserver } from "../observer.ts";
import type { StreamReport } from "../report.ts";
import * as rules from "./rules.ts";
import type { Target } from "./target.ts";
import { TargetRun, verdictOf } from "./target_run.ts";
import { TrackTarget } from "./track_target.ts";

/** Holds a video track to the targets. */
export function observeTargets(targets: readonly Target[], context: TrackContext): TrackObserver {
  const { codec, findings } = context;
  const checks: TrackTarget[] = [];
  for (const target of targets) {
    if (target.codecs.includes(codec)) checks.push(new TrackTarget(target, context));
    else new TargetRun(target, findings.at(-1)).check(rules.applicable, rules.CODEC_NAMES[codec]);
  }
  return {
    configure: (entry) => checks.forEach((check) => check.configure(entry)),
    picture: (picture) => checks.forEach((check) => check.picture(picture)),
    output: (picture) => checks.forEach((check) => check.output(picture)),
    end: (stream) => checks.forEach((check) => check.end(stream)),
  };
}

/** Holds an RPU file or an HDR10+ JSON file to the targets. */
export function checkSidecarTargets(targets: readonly Target[], stream: StreamReport, findings: Findings): void {
  const kind = stream.codec === "dovi" ? "dovi" : "hdr10plus";
  for (const target of targets) {
    const run = new TargetRun(target, findings.at(-1));
    if (target.sidecar !== kind) {
      run.check(rules.applicable, rules.SIDECAR_NAMES[kind]);
      continue;
    }
    if (kind === "dovi") checkRpuFileTarget(run, stream);
    else run.check(rules.hdr10Plus, verdictOf(stream, kind));
    run.finish();
  }
}

/** RPUs tell only 4, 5, 7 or 8. Whether 8 is 8.1 or 10.4 depends on the video. */
function checkRpuFileTarget(run: TargetRun, stream: StreamReport): void {
  const verdict = verdictOf(stream, "dovi");
  const { profiles: [wanted] = [], maxLevel } = run.target.dovi ?? {};
  const possible = wanted !== undefined && wanted !== verdict?.profile &&
    DOVI_PROFILES.some(({ name, rpuProfile }) => rules.inFamily(name, wanted) && `${rpuProfile}` === verdict?.profile);
  if (possible) run.unverified("the base layer", `The RPUs fit profile ${wanted}, but only the video can confirm it.`);
  else run.checkAll(rules.DOVI_RULES, verdict);
  if (maxLevel) run.unverified("the level", "An RPU file has no picture size or frame rate.");
}

/** Holds a struct to the targets. The rules that a target makes errors have already run on it. */
export function checkStructTargets(
  targets: readonly Target[],
  { type }: { type: string; value: unknown },
  findings: Findings,
): void {
  for (const target of targets) {
    const run = new TargetRun(target, findings);
    if (!target.structs?.includes(type)) run.check(rules.applicable, `a struct of type ${type}`);
    else run.skip("all but the values of this struct", "The rest needs a stream.");
  }
}

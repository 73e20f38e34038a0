// Turns what the fixes did into a report, and judges the file that they wrote.
import type { Finding } from "../rule/findings.ts";
import { InputError } from "../rule/input_error.ts";
import type { ValidationReport } from "../validate/report.ts";
import { type Choice, fixOf, type Obstacle } from "./choice.ts";
import type { FixChange, FixReport, RemainingFinding } from "./report.ts";
import type { CauseLog } from "./steps.ts";

/** The findings of one track, and those of the whole file. */
export function findingsOf({ findings }: ValidationReport, track: number | undefined): Finding[] {
  return findings.filter(({ at }) => at.track === undefined || at.track === track);
}

/** Refuses an output that can't be read, that has an error that is new, or that has other pictures. */
export function refuseHarm(before: ValidationReport, after: ValidationReport): void {
  const isKnown = ({ rule, at }: Finding): boolean =>
    before.findings.some((old) => old.rule === rule && old.at.track === at.track);
  const fresh = after.findings.find((finding) => finding.severity === "error" && !isKnown(finding));
  const counts = ({ streams }: ValidationReport): string => streams.map(({ pictures }) => pictures).join(" and ");
  const fault = after.reason ??
    (fresh && `It has a new error, ${fresh.rule}: ${fresh.message} --skip can leave out the fix that causes it.`) ??
    (counts(after) === counts(before) ? undefined : `It has ${counts(after)} pictures, not ${counts(before)}.`);
  if (fault === undefined) return;
  throw new InputError(`Nothing was written, because the fixed file failed its check. ${fault}`, { code: "read-back" });
}

export class Outcome {
  private readonly logs: { track: number | undefined; log: CauseLog }[] = [];

  constructor(private readonly before: ValidationReport, private readonly choice: Choice) {}

  add(track: number | undefined, logs: readonly CauseLog[]): void {
    this.logs.push(...logs.map((log) => ({ track, log })));
  }

  get changes(): FixChange[] {
    return this.logs.flatMap(({ track, log }) =>
      [...log.changes.values()].map((change) => track === undefined ? change : { ...change, track })
    );
  }

  /** Without the report of an output, a finding counts as gone if its fix ran and did not decline. */
  report(after: ValidationReport | undefined, unsafeChanges: FixChange[]): FixReport {
    const report = after ?? this.before;
    const remaining = report.findings.flatMap((finding): RemainingFinding[] => {
      const obstacle = this.choice.obstacle(finding, findingsOf(this.before, finding.at.track)) ??
        this.refusal(finding, after !== undefined);
      return obstacle ? [{ ...finding, ...obstacle }] : [];
    });
    return {
      verdict: remaining.some(({ severity }) => severity === "error") ? "fail" : "pass",
      format: this.before.format!,
      checked: after !== undefined,
      changes: this.changes,
      unsafeChanges,
      remaining,
    };
  }

  private refusal(finding: Finding, isStillThere: boolean): Obstacle | undefined {
    if (!finding.fixable) return { reason: "no-fix", why: "The fix of this rule does not cover this case." };
    const own = this.logs.filter(({ track }) => track === (finding.at.track ?? track));
    const why = own.find(({ log }) => log.chosen.fix === fixOf(finding))?.log.declined;
    if (why) return { reason: "declined", why };
    if (!isStillThere && own.some(({ log }) => log.changes.size > 0)) return undefined;
    return { reason: "declined", why: "Its fix can't correct the fault in this file." };
  }
}

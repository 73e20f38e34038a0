// The last word on each profile line. A checker sees only its own findings, and only those so far.
import type { Findings } from "../rule/findings.ts";
import type { ProfileVerdict } from "../rule/profile.ts";

/**
 * Corrects `verdicts` by all that was found in their track and in the file around it. `unchecked` says that the track
 * has samples, of which no picture could be checked.
 */
export function settleVerdicts(
  verdicts: readonly ProfileVerdict[],
  collectors: readonly Findings[],
  unchecked: boolean = false,
): void {
  for (const verdict of verdicts) {
    const tolerated = new Set(collectors.flatMap((findings) => findings.tolerated(verdict.standard)));
    if (tolerated.size > 0) verdict.tolerated = [...tolerated].sort();
    if (!collectors.every((findings) => findings.conformsTo(verdict.standard))) verdict.conforms = false;
    // A level may be exceeded in a tolerated way. Then the line names that rule, and has no tick either.
    if (Number(verdict.lowestLevel) > Number(verdict.level) && !verdict.tolerated) verdict.conforms = false;
    if (unchecked && verdict.conforms) Object.assign(verdict, { conforms: false, unchecked: true });
  }
}

import { citations } from "../../../rule/citation.ts";
import { listOr } from "../../../rule/expect.ts";
import type { Finding } from "../../../rule/findings.ts";
import { type Rule, rule } from "../../../rule/rule.ts";
import type { Target } from "../target.ts";
import { type TargetRule, targetRule } from "./define.ts";

const SOURCE = citations("The required target");
export const CODEC_NAMES = { hevc: "HEVC", av1: "AV1" } as const;
export const SIDECAR_NAMES = { hdr10plus: "an HDR10+ JSON file", dovi: "an RPU file" } as const;

/** The subject says what the input is, where the target can't apply to it. */
export const applicable: TargetRule<string> = targetRule({
  id: "target/not-applicable",
  ...SOURCE.shall(),
  summary: "The input is of a kind that the target applies to.",
  hint: "Check each kind of input in a run of its own, with the targets that are meant for it.",
  test({ name, codecs, sidecar }, found) {
    const video = `${listOr(codecs.map((codec) => CODEC_NAMES[codec]))} video`;
    // Findings fold by field, and each target needs its own.
    return { field: name, wanted: sidecar ? `${video} or ${SIDECAR_NAMES[sidecar]}` : video, found };
  },
});

export const verified: Rule<{ target: Target; what: string; why: string }> = rule({
  id: "target/unverified",
  ...SOURCE.practice(),
  summary: "The input has enough information to check each requirement of the target.",
  check({ target, what, why }, report): void {
    report({ field: target.name, message: `${target.name} is not confirmed: ${what} could not be checked. ${why}` });
  },
});

export const boundRule: Rule<{ target: Target; finding: Finding }> = rule({
  id: "target/required-rule",
  ...SOURCE.shall(),
  summary: "The input breaks none of the rules that the target requires.",
  hint: "The warning of that rule says how to fix it.",
  check({ target, finding: { rule: id, severity, message } }, report): void {
    if (severity === "error" || !target.binds?.includes(id)) return;
    report({ field: id, message: `${target.name} requires that ${id} holds. ${message}` });
  },
});

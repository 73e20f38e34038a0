import { safeJson } from "../../lib/report/json.ts";
import { Layout } from "../../lib/report/layout.ts";
import { ruleListText, ruleText } from "../../lib/report/rules.ts";
import type { RuleInfo } from "../../lib/rule/rule.ts";
import { RULES } from "../../lib/validate/catalog.ts";
import type { Arguments, Command } from "../command.ts";
import { print, terminalStyle } from "../host/terminal.ts";
import { rulesMatching } from "../../lib/validate/rule_lookup.ts";

export const rulesCommand: Command = {
  summary: "List the rules, or explain one.",
  operands: "[ID|PREFIX]",
  maxOperands: 1,
  options: {
    format: { short: "f", value: "FORMAT", choices: ["text", "json"], help: "The output format. Default: text." },
  },
  details: `
Exit status: 0, or 2 if no rule matches.

Examples:
  codeclint rules hevc/hrd-bit-rate-increases
  codeclint rules hdr10plus
  codeclint rules hevc/hrd
  codeclint rules --format json`,

  run(args: Arguments): Promise<void> {
    const [wanted = ""] = args.operands;
    const rules = findRules(wanted);
    const layout = new Layout(terminalStyle());
    if (args.text("format") === "json") print(`${safeJson({ schemaVersion: 1, rules: rules.map(withoutFix) }, 2)}\n`);
    else print(rules.length === 1 ? ruleText(rules[0], layout) : ruleListText(rules, layout));
    return Promise.resolve();
  },
};

/** A whole id comes first, then a whole standard, so that "hdr10" doesn't also list "hdr10plus". */
function findRules(wanted: string): RuleInfo[] {
  const starting = (prefix: string): RuleInfo[] => RULES.filter(({ id }) => id.startsWith(prefix));
  const readings = [RULES.filter(({ id }) => id === wanted), starting(`${wanted}/`), starting(wanted)];
  return readings.find((rules) => rules.length > 0) ?? rulesMatching(wanted);
}

/** `fixable` says all that a program needs to know of the fix. */
function withoutFix(rule: RuleInfo): object {
  return { ...rule, fix: undefined, plainHint: undefined };
}

// The rule reference, for a terminal and for docs/.
import type { RuleInfo } from "../rule/rule.ts";
import { type Layout, SEVERITY_TONES } from "./layout.ts";
import { FIX_WORDS, plural, standardName } from "./words.ts";

/** Two lines for each rule, and a count. */
export function ruleListText(rules: readonly RuleInfo[], layout: Layout): string {
  const entries = rules.map((rule) =>
    layout.line([rule.id, "bold"], "  ", [severityWords(rule), SEVERITY_TONES[rule.severity]], [
      `  ${rule.demand}, ${rule.spec}`,
      "dim",
    ], [rule.fixable ? `  ${FIX_WORDS[rule.fixable]}` : "", "green"]) + layout.hanging(["  "], rule.summary)
  );
  return `${entries.join("")}\n${plural(rules.length, "rule")}\n`;
}

/** All that is known of one rule. */
export function ruleText(rule: RuleInfo, layout: Layout): string {
  const facts = [
    ["severity", severityWords(rule)],
    ["demand", rule.demand],
    ["clause", rule.spec],
    ...(rule.fixable ? [["fix", rule.fixable]] : []),
    ...(rule.hint ? [["hint", rule.hint]] : []),
  ];
  return `${layout.line([rule.id, "bold"])}${layout.hanging(["  "], rule.summary)}\n` +
    facts.map(([label, text]) => layout.hanging(["  ", [label.padEnd(10), "dim"]], text)).join("");
}

/** A section for each standard, with a table of its rules. */
export function rulesMarkdown(rules: readonly RuleInfo[]): string {
  const standardOf = ({ id }: RuleInfo): string => id.slice(0, id.indexOf("/"));
  const cell = (text: string): string => text.replace(/[\\|*<[`]|(?<!\w)_|_(?!\w)/g, "\\$&");
  return [...new Set(rules.map(standardOf))].map((standard) => {
    const rows = rules.filter((rule) => standardOf(rule) === standard).map((rule) => {
      const text = cell(rule.summary) + (rule.hint ? ` _Hint:_ ${cell(rule.hint)}` : "");
      const severity = severityWords(rule) + (rule.fixable ? `; **${FIX_WORDS[rule.fixable]}**` : "");
      return `| \`${rule.id}\` | ${severity} | ${rule.demand} | ${cell(rule.spec)} | ${text} |\n`;
    });
    const head = "| Rule | Severity | Demand | Source | What is checked |\n| --- | --- | --- | --- | --- |";
    return `## ${standardName(standard)}\n\n${head}\n${rows.join("")}`;
  }).join("\n");
}

function severityWords({ severity, errorUnder, optIn }: RuleInfo): string {
  if (errorUnder === undefined) return severity;
  return optIn ? `error, only with --require ${errorUnder}` : `${severity}; error with --require ${errorUnder}`;
}

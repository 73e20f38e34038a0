import type { Command, CommandGroup, OptionSpecs } from "./command.ts";

const WIDTH = 100;

/** The `--help` text of a command or group. `name` is all that the user typed to reach it. */
export async function helpText(name: string, subject: Command | CommandGroup, options: OptionSpecs): Promise<string> {
  const operands = "commands" in subject ? "COMMAND ..." : subject.operands;
  const sections = [subject.summary, `Usage: ${name} [OPTIONS] ${operands}`.trimEnd()];
  if ("commands" in subject) {
    const rows = Object.entries(subject.commands).map(async ([word, load]) => [word, (await load()).summary]);
    sections.push(`Commands:\n${table(await Promise.all(rows))}`);
  }
  const rows = Object.entries(options).map(([option, { short, value, choices, help }]) => [
    `${short ? `-${short},` : "   "} --${option}${value ? ` ${value}` : ""}`,
    choices ? `${help} One of: ${choices.join(", ")}.` : help,
  ]);
  sections.push(`Options:\n${table(rows)}`);
  if (subject.details) sections.push(subject.details.trim());
  return `${sections.join("\n\n")}\n`;
}

function table(rows: string[][]): string {
  const indent = Math.max(...rows.map(([left]) => left.length)) + 4;
  const line = new RegExp(`\\S.{0,${Math.max(30, WIDTH - indent) - 1}}(?=\\s|$)|\\S+`, "g");
  return rows.map(([left, right]) => `  ${left}`.padEnd(indent) + right.match(line)?.join(`\n${" ".repeat(indent)}`))
    .join("\n");
}

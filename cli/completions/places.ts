// What a shell can offer after each command, taken from the same specs that parse the arguments.
import type { Command, CommandGroup } from "../command.ts";
import { withStandardOptions } from "../dispatch.ts";

/** What can be offered for a value: paths, or these words. No words means that it must be typed. */
export type Offer = "files" | "folders" | readonly string[];

export interface CompletedOption {
  name: string;
  short?: string;
  /** "--name", and "-n" if there is one. */
  flags: string[];
  help: string;
  /** Absent for a switch. */
  value?: Offer;
}

/** A command or a group of commands. */
export interface Place {
  /** The words that lead here: "codeclint dovi convert". */
  path: string;
  /** Empty unless it is a group. */
  commands: { word: string; help: string }[];
  options: CompletedOption[];
  /** For a group, the words of its commands. */
  operand: Offer;
}

/** `subject` and every command below it. */
export async function placesOf(subject: Command | CommandGroup, path: string = "codeclint"): Promise<Place[]> {
  const options: CompletedOption[] = [];
  for (const [name, { short, value, choices, help }] of Object.entries(withStandardOptions(subject))) {
    const flags = short ? [`--${name}`, `-${short}`] : [`--${name}`];
    options.push({
      name,
      short,
      flags,
      help: brief(help),
      value: value ? choices ?? await offerFor(value) : undefined,
    });
  }
  if (!("commands" in subject)) return [{ path, commands: [], options, operand: await offerFor(subject.operands) }];
  const group: Place = { path, commands: [], options, operand: Object.keys(subject.commands) };
  const places = [group];
  for (const [word, load] of Object.entries(subject.commands)) {
    const command = await load();
    group.commands.push({ word, help: brief(command.summary) });
    places.push(...await placesOf(command, `${path} ${word}`));
  }
  return places;
}

/** `form` is how the usage line writes the value: "FILE", "FILE|DIR ...", or the words themselves in small letters. */
async function offerFor(form: string): Promise<Offer> {
  if (/^[a-z|]+$/.test(form)) return form.split("|");
  if (/^\[?(FILE|PROGRAM|COMMAND|RPU|JSON)\b/.test(form)) return "files";
  if (/^\[?DIR\b/.test(form)) return "folders";
  if (form === "TARGET") {
    return (await import("../../lib/validate/targets/list.ts")).TARGETS.map(({ form }) => form.split("[")[0]);
  }
  if (form === "RULES" || form === "[ID|PREFIX]") {
    return (await import("../../lib/validate/catalog.ts")).RULES.map(({ id }) => id);
  }
  return [];
}

/** The first sentence, without its full stop. */
function brief(help: string): string {
  return help.replace(/\.(\s[^]*)?$/, "");
}

/** One word for bash and zsh. */
export function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

// The names that users depend on. `deno task pin` records them at a release, and a test keeps them from then on.
import type { Command, CommandGroup } from "../../cli/command.ts";
import { codeclint } from "../../cli/root.ts";
import * as library from "../../mod.ts";
import { filesUnder } from "../generated_files.ts";

export const PINNED_FILE = "scripts/release/pinned.json";

/** Every export of mod.ts, types too, which exist only in the source. */
export function exportedNames(): string[] {
  const lists = ["mod.ts", ...filesUnder("lib").filter((path) => path.endsWith("/api.ts"))];
  return lists.flatMap((path) => [...Deno.readTextFileSync(path).matchAll(/^export (?:type )?\{([^}]*)\}/gm)])
    .flatMap(([, list]) => list.match(/\w+(?=\s*(,|$))/g) ?? []);
}

/** Each way to call `subject`: "codeclint validate", "codeclint validate -f --format VALUE", and each choice. */
async function callsOf(subject: Command | CommandGroup, path: string): Promise<string[]> {
  const calls = [path];
  for (const [name, { short, value, choices = [] }] of Object.entries(subject.options)) {
    const option = `--${name}${value ? " VALUE" : ""}`;
    calls.push(`${path} ${option}`, ...choices.map((choice) => `${path} --${name}=${choice}`));
    if (short) calls.push(`${path} -${short} ${option}`);
  }
  for (const [word, load] of Object.entries("commands" in subject ? subject.commands : {})) {
    calls.push(...await callsOf(await load(), `${path} ${word}`));
  }
  return calls;
}

export async function currentInterface(): Promise<Record<string, string[]>> {
  const values = Object.keys(library);
  return {
    exports: values,
    types: exportedNames().filter((name) => !values.includes(name)).sort(),
    flags: await callsOf(codeclint, "codeclint"),
    targets: library.TARGETS.map(({ form }) => form.split("[")[0]),
    rules: library.RULES.map(({ id }) => id).sort(),
  };
}

if (import.meta.main) await Deno.writeTextFile(PINNED_FILE, `${JSON.stringify(await currentInterface(), null, 2)}\n`);

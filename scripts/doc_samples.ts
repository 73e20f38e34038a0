// Runs the samples of a page of the docs, in order and in one folder. The language of a code block says how:
//   sh            commands that must succeed
//   console       "$ command", then what it prints. A line of "..." stands for any text, and lines may be wrapped
//   LANGUAGE NAME a file to save under that name
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import type { Finished } from "./package/process.ts";
import { withTempDir } from "./run_cli.ts";

type Shell = (command: string, cwd: string) => Promise<Finished>;

/** Returns the number of commands that ran. The folder starts with a copy of docs/examples. */
export function runSamples(page: string, shell: Shell, languages: string[] = ["sh", "console"]): Promise<number> {
  return withTempDir(async (cwd) => {
    cpSync("docs/examples", join(cwd, "docs/examples"), { recursive: true });
    let count = 0;
    for (const [, language, name, text] of Deno.readTextFileSync(page).matchAll(/^```(\w+) ?(.*)\n([^]*?)^```/gm)) {
      if (name.includes(".")) await Deno.writeTextFile(join(cwd, name), text);
      if (!languages.includes(language)) continue;
      for (const { command, shown } of language === "sh" ? [{ command: text, shown: "..." }] : transcript(text)) {
        const { status, stdout, stderr } = await shell(command, cwd);
        const outcome = `${page}: ${command.trim()}\nended with status ${status}, and printed:\n${stdout}${stderr}`;
        assert.ok(status === (/^FAIL /m.test(shown) ? 1 : 0) && matches(stdout, shown), outcome);
        count++;
      }
    }
    return count;
  });
}

function transcript(text: string): { command: string; shown: string }[] {
  return text.split(/^\$ /m).slice(1).map((entry) => {
    const [, command, shown] = /^((?:.*\\\n)*.*)\n([^]*)/.exec(entry)!;
    return { command, shown };
  });
}

function matches(printed: string, shown: string): boolean {
  const flat = (text: string): string => text.replace(/\s+/g, " ").trim();
  const parts = shown.split(/^ *\.\.\.$/m).map((part) => flat(part).replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  return new RegExp(`^${parts.join(".*")}$`).test(flat(printed));
}

import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { filesUnder } from "../generated_files.ts";
import { withTempDir } from "../run_cli.ts";
import { replacementModules } from "./embedded.ts";
import { licenceComment } from "./notices.ts";
import { run } from "./process.ts";

/** The single-file modules, by their entry points. */
export const SINGLE_FILES: Readonly<Record<string, string>> = {
  "cli/main.ts": "codeclint.mjs",
  "mod.ts": "codeclint-lib.mjs",
};

let replacements: Promise<Map<string, string>> | undefined;

/** Runs `deno bundle`, and returns what it prints. The result runs in Deno, Node, Bun and browsers alike. */
export function bundle(args: string[]): Promise<string> {
  return withTempDir(async (staging) => {
    const imports: Record<string, string> = {};
    for (const [path, source] of await (replacements ??= replacementModules())) {
      const replacement = join(staging, basename(path));
      await Deno.writeTextFile(replacement, source);
      imports[pathToFileURL(path).href] = pathToFileURL(replacement).href;
    }
    const importMap = join(staging, "imports.json");
    await Deno.writeTextFile(importMap, JSON.stringify({ imports }));
    // The platform "deno" would put an import of node:module at the top of the library.
    const settings = ["--quiet", "--platform=browser", "--external=node:*", `--import-map=${importMap}`];
    return (await run([Deno.execPath(), "bundle", ...settings, ...args])).stdout;
  });
}

/**
 * Writes mod.js, cli/main.js and their chunks to `folder`. Each dynamic import is a chunk of its own, so a run reads
 * neither the code nor the embedded data that it doesn't use.
 */
export async function writeJavaScript(folder: string): Promise<void> {
  await bundle(["--code-splitting", `--outdir=${folder}`, "mod.ts", "cli/main.ts"]);
  // The bundler names the source of each part in a comment, which for some is a path of the building machine.
  for (const path of filesUnder(folder)) {
    const code = (await Deno.readTextFile(path)).replace(/^\/\/ \.\.\/.*\n/gm, "");
    const isProgram = path.endsWith("/cli/main.js");
    await Deno.writeTextFile(path, isProgram ? `#!/usr/bin/env node\n${code}` : code, {
      mode: isProgram ? 0o755 : undefined,
    });
  }
}

/** Writes the command and the library to `folder`, each as one module that holds all it needs, and its licences. */
export async function writeSingleFiles(folder: string): Promise<void> {
  await Deno.mkdir(folder, { recursive: true });
  for (const [entry, name] of Object.entries(SINGLE_FILES)) {
    const code = await bundle(["--minify", entry]);
    await Deno.writeTextFile(join(folder, name), code + await licenceComment());
  }
}

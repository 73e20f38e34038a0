import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { filesUnder } from "../generated_files.ts";
import { withTempDir } from "../run_cli.ts";
import { replacementModules } from "./embedded.ts";
import { run } from "./process.ts";

/**
 * Writes mod.js, cli/main.js and their chunks to `folder`, for Deno, Node, Bun and browsers alike. Each dynamic import
 * is a chunk of its own, so a run reads neither the code nor the embedded data that it doesn't use.
 */
export async function writeJavaScript(folder: string): Promise<void> {
  await withTempDir(async (staging) => {
    const imports: Record<string, string> = {};
    for (const [path, source] of await replacementModules()) {
      const replacement = join(staging, basename(path));
      await Deno.writeTextFile(replacement, source);
      imports[pathToFileURL(path).href] = pathToFileURL(replacement).href;
    }
    const importMap = join(staging, "imports.json");
    await Deno.writeTextFile(importMap, JSON.stringify({ imports }));
    await run([
      ...[Deno.execPath(), "bundle", "--quiet", "--code-splitting", `--import-map=${importMap}`],
      // The platform "deno" would put an import of node:module at the top of the library.
      ...["--platform=browser", "--external=node:*", `--outdir=${folder}`, "mod.ts", "cli/main.ts"],
    ]);
    // The bundler names the source of each part in a comment, which for these is a path of the building machine.
    for (const path of filesUnder(folder)) {
      const code = (await Deno.readTextFile(path)).replace(/^\/\/ \.\.\/.*\n/gm, "");
      const isProgram = path.endsWith("/cli/main.js");
      await Deno.writeTextFile(path, isProgram ? `#!/usr/bin/env node\n${code}` : code, {
        mode: isProgram ? 0o755 : undefined,
      });
    }
  });
}

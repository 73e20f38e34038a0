// Runs the commands of each guide in bash, and exits 1 if one fails or prints something else than the guide shows.
//   deno run -A scripts/check_guides.ts [PAGE ...]
import assert from "node:assert/strict";
import { runSamples } from "./doc_samples.ts";
import { filesUnder } from "./generated_files.ts";
import { step } from "./install/step.ts";
import { attempt, type Finished } from "./package/process.ts";
import { MAIN } from "./run_cli.ts";

function bash(command: string, cwd: string): Promise<Finished> {
  const script = `codeclint() { "$DENO" run -q -A "$MAIN" "$@"; }\n${command}`;
  return attempt(["bash", "-euo", "pipefail", "-c", script], { cwd, env: { DENO: Deno.execPath(), MAIN } });
}

for (const page of Deno.args.length > 0 ? Deno.args : filesUnder("docs/guides")) {
  await step(page, async () => assert.ok(await runSamples(page, bash) > 0, "it has no command"));
}

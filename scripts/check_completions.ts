// Presses Tab in real shells, and exits 1 if a completion is wrong. bash and zsh also need `script`, for a terminal.
//   deno run -A scripts/check_completions.ts bash|zsh|fish|powershell ...
import assert from "node:assert/strict";
import { join } from "node:path";
import { writeFiles } from "./capture.ts";
import { step } from "./install/step.ts";
import { run } from "./package/process.ts";
import { runCli, withTempDir } from "./run_cli.ts";

/** What is typed after "codeclint", and what its last word becomes. */
const CASES = [
  ["val", "validate"],
  ["validate --write-b", "--write-baseline"],
  ["validate --format ju", "junit"],
  ["validate --format=ju", "--format=junit"],
  ["validate film.mkv -f sa", "sarif"],
  ["validate --require hdr10 --require app", "apple-hls"],
  ["validate --strict fil", "film.mkv"],
  ["validate --config fil", "film.mkv"],
  ["conformance sui", "suites"],
  ["rules hevc/hrd-bit-rate-inc", "hevc/hrd-bit-rate-increases"],
  ["dovi --drop", "--drop-hdr10plus"],
  ["dovi --start-code an", "annex-b"],
  ["dovi -m 2 conv", "convert"],
  ["dovi -m 2 convert --disc", "--discard"],
  ["hdr10plus ext", "extract"],
  ["hdr10plus extract fil", "film.mkv"],
  ["completions pow", "powershell"],
];
const LINES = CASES.map(([typed]) => `codeclint ${typed}`);

/** Each loads the file "script" in `cwd`, and gives one line for each case. */
const SHELLS: Record<string, (cwd: string) => Promise<string>> = {
  bash: (cwd) => typeInto("bash --norc -i", "", cwd),
  zsh: (cwd) => typeInto("zsh -f -i", "autoload compinit; compinit -u -D;", cwd),
  async fish(cwd: string): Promise<string> {
    const asks = LINES.map((line) => `echo (complete -C '${line}' | string split -f1 \\t)`);
    return (await run(["fish", "--no-config", "-c", ["source script", ...asks].join("\n")], at(cwd))).stdout;
  },
  async powershell(cwd: string): Promise<string> {
    const asks = LINES.map((line) => `"$((TabExpansion2 '${line}' ${line.length}).CompletionMatches.CompletionText)"`);
    const code = ["Get-Content script | Out-String | Invoke-Expression", ...asks].join("\n");
    return (await run(["pwsh", "-NoProfile", "-Command", code], at(cwd))).stdout;
  },
};

function at(cwd: string): Parameters<typeof run>[1] {
  const quiet = { POWERSHELL_TELEMETRY_OPTOUT: "1", POWERSHELL_UPDATECHECK: "Off" };
  return { cwd, env: { HOME: cwd, TERM: "xterm", ...quiet }, signal: AbortSignal.timeout(120_000) };
}

/** Types each line, Tab and Enter. A function in the place of codeclint notes its last argument. */
async function typeInto(shell: string, setup: string, cwd: string): Promise<string> {
  const start = `${setup} source ./script; codeclint() { echo "\${@: -1}" >>typed; }`;
  const stdin = new TextEncoder().encode([start, ...LINES.map((line) => `${line}\t`), "exit\n"].join("\n"));
  await run(["script", "--quiet", "--command", shell, "/dev/null"], { ...at(cwd), stdin });
  return await Deno.readTextFile(join(cwd, "typed"));
}

if (Deno.args.length === 0 || !Deno.args.every((name) => Object.hasOwn(SHELLS, name))) {
  console.error(`Name one or more of: ${Object.keys(SHELLS).join(", ")}.`);
  Deno.exit(2);
}
for (const shell of Deno.args) {
  await step(shell, () =>
    withTempDir(async (cwd) => {
      writeFiles(cwd, { script: (await runCli(["completions", shell])).stdout, "film.mkv": "", "suites/a.json": "" });
      const words = (await SHELLS[shell](cwd)).trimEnd().split("\n").map((word) => word.replace(/^\.\/|\/$/g, ""));
      assert.deepEqual(CASES.map(([typed], k) => [typed, words[k]]), CASES);
    }));
}

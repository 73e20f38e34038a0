// Runs the script step of action.yml as a runner would, and exits 1 if anything is wrong.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { parse } from "npm:yaml@2.8.1";
import { writeFiles } from "./capture.ts";
import { VIDEO } from "./install/samples.ts";
import { step } from "./install/step.ts";
import { attempt, type Finished } from "./package/process.ts";
import { withTempDir } from "./run_cli.ts";

interface Action {
  inputs: Record<string, { default?: string }>;
  runs: { steps: { run?: string; env?: Record<string, string>; with?: Record<string, string> }[] };
}

const { inputs, runs: { steps: [setup, script] } }: Action = parse(Deno.readTextFileSync("action.yml"));
const ODD_NAMES = ["$(touch made) `touch made`.hevc", `a'; touch made; "b.hevc`, "--strict", "take [1].hevc"];

async function runAction(cwd: string, given: Record<string, string>): Promise<Finished & { outputs: string }> {
  const expand = (text: string): string =>
    text.replace(/\$\{\{ inputs\.([\w-]+) \}\}/g, (_, name) => given[name] ?? inputs[name].default ?? "");
  const env = {
    ...Object.fromEntries(Object.entries(script.env!).map(([name, value]) => [name, expand(value)])),
    PATH: join(cwd, "bin") + delimiter + Deno.env.get("PATH"),
    GITHUB_ACTION_PATH: Deno.cwd(),
    GITHUB_OUTPUT: join(cwd, "outputs"),
  };
  await Deno.writeTextFile(env.GITHUB_OUTPUT, "");
  const finished = await attempt(["bash", "-eo", "pipefail", "-c", expand(script.run!)], { cwd, env });
  return { ...finished, outputs: await Deno.readTextFile(env.GITHUB_OUTPUT) };
}

await withTempDir(async (cwd) => {
  const videos = ["media/a 1.hevc", "media/b.hevc", ...ODD_NAMES].map((name) => [name, VIDEO]);
  writeFiles(cwd, { ...Object.fromEntries(videos), "deno.json": "not JSON", "bin/.keep": "" });
  await Deno.symlink(Deno.execPath(), join(cwd, "bin", setup.with!["deno-binary-name"]));
  const checked = async (paths: string): Promise<string[]> =>
    JSON.parse((await runAction(cwd, { paths, format: "json" })).stdout).files.map((file: { path: string }) =>
      file.path
    );

  await step("action: each input is passed on, and only as a variable", () => {
    assert.doesNotMatch(script.run!, /\$\{\{/);
    assert.deepEqual(Object.values(script.env!), Object.keys(inputs).map((name) => `\${{ inputs.${name} }}`));
    return Promise.resolve();
  });
  await step("action: a pass, with annotations", async () => {
    const { status, stdout, outputs } = await runAction(cwd, { paths: "media" });
    assert.deepEqual([status, outputs], [0, "verdict=pass\n"]);
    assert.match(stdout, /^::warning .*file=media\/b\.hevc/m);
  });
  await step("action: each input that can fail a file, and a missing file", async () => {
    writeFiles(cwd, { "strict.json": { strict: true } });
    const failing: Record<string, string>[] = [
      { require: "hdr10\ndovi:8.1\n" },
      { strict: "true" },
      { "fail-on": "warning" },
      { config: "strict.json" },
      { args: "--require\nav1" },
    ];
    for (const given of failing) {
      const { status, outputs } = await runAction(cwd, { paths: "media/b.hevc", ...given });
      assert.deepEqual([status, outputs], [1, "verdict=fail\n"], JSON.stringify(given));
    }
    const { status, outputs } = await runAction(cwd, { paths: "media/*.mp4" });
    assert.deepEqual([status, outputs], [2, "verdict=unreadable\n"]);
    assert.equal((await runAction(cwd, { paths: "media", strict: "yes" })).status, 2);
  });
  await step("action: a baseline, and a report in a file", async () => {
    await runAction(cwd, { paths: "media", strict: "true", args: "--write-baseline=known.json" });
    const given = { paths: "media", strict: "true", baseline: "known.json", format: "html", output: "a report.html" };
    assert.equal((await runAction(cwd, given)).status, 0);
    assert.match(await Deno.readTextFile(join(cwd, "a report.html")), /^<!doctype html>/);
  });
  await step("action: wildcards, empty lines and Windows line ends", async () => {
    assert.deepEqual(await checked("\r\n  media/a *.hevc \r\n\r\nmedia/?.hevc\r\n"), [videos[0][0], videos[1][0]]);
  });
  await step("action: names and values stay text", async () => {
    assert.deepEqual(await checked(ODD_NAMES.join("\n")), ODD_NAMES);
    for (const name of Object.keys(inputs)) await runAction(cwd, { paths: "media", [name]: "x$(touch made)" });
    assert.ok(!existsSync(join(cwd, "made")));
  });
});

// Has FFmpeg and Shaka Packager write fresh packages, and validates each manifest from disk and from a local server.
// Any error that is not a listed fault of the packager fails the run. It also prints the warnings.
// Usage: check_packagers.ts [--keep FOLDER] [PATTERN]. FFMPEG and PACKAGER name other programs.
import { parseArgs } from "node:util";
import { checkInput } from "../cli/commands/validate/check_input.ts";
import { fromHex } from "../lib/bits/bytes.ts";
import type { CheckedFile } from "../lib/report/checked_file.ts";
import { filesIn, serveFiles } from "./file_server.ts";
import { run } from "./package/process.ts";
import { FFMPEG_RECIPES, KEY, PICTURES, type Recipe, SHAKA_RECIPES, SOURCES, SUBTITLES } from "./packagers/recipes.ts";
import { withTempDir } from "./run_cli.ts";

const FFMPEG = [Deno.env.get("FFMPEG") ?? "ffmpeg", "-nostdin", "-v", "error", "-y"];
const SHAKA_PACKAGE = "shaka-packager@3.4.2";
const { values, positionals } = parseArgs({
  args: Deno.args,
  allowPositionals: true,
  options: { keep: { type: "string" } },
});

const warnings = new Map<string, number>();
let [passed, failed] = [0, 0];

/** A tab stands for a space inside one argument. */
function words(args: string): string[] {
  return args.split(" ").map((word) => word.replaceAll("\t", " "));
}

function problemsOf({ reason, findings, notChecked, streams }: CheckedFile, recipe: Recipe): string[] {
  const { faults = {}, shows = [], pictures = [PICTURES] } = recipe;
  const seen = [...findings.map(({ rule }) => rule), ...notChecked.map(({ code }) => code)];
  // Each Period has streams of its own, so only the sum is the same in HLS and in DASH.
  const [found, wanted] = [streams.map((stream) => stream.pictures), pictures].map((counts) =>
    counts.reduce((a, b) => a + b, 0)
  );
  return [
    ...reason ? [reason] : [],
    ...findings.filter(({ severity, rule }) => severity === "error" && !(rule in faults)).map(({ rule, message }) =>
      `${rule}: ${message}`
    ),
    ...shows.filter((name) => !seen.includes(name)).map((name) => `${name} is not reported`),
    ...found === wanted || recipe.overlaps && found > wanted ? [] : [`${found} pictures, not ${wanted}`],
  ];
}

async function checkPackage(root: string, folder: string, recipe: Recipe, serverUrl: string): Promise<string[]> {
  const manifests = [...Deno.readDirSync(`${root}/${folder}`)].map(({ name }) => name).filter((name) =>
    /^(master|manifest)\./.test(name)
  );
  const problems = manifests.length === 0 ? ["the packager wrote no manifest"] : [];
  for (const name of manifests) {
    const [local, remote] = await Promise.all(
      [root, serverUrl].map((base) =>
        checkInput({ path: `${base}/${folder}/${name}` }, {}, true) as Promise<CheckedFile>
      ),
    );
    problems.push(...problemsOf(local, recipe).map((problem) => `${name}: ${problem}`));
    const [fromDisk, fromServer] = [local, remote].map(({ reason, findings }) =>
      reason ?? findings.map(({ rule }) => rule).join()
    );
    if (fromDisk !== fromServer) {
      problems.push(`${name}: from disk it has [${fromDisk}], and from a server [${fromServer}]`);
    }
    for (
      const rule of new Set(local.findings.filter(({ severity }) => severity === "warning").map(({ rule }) => rule))
    ) {
      warnings.set(rule, (warnings.get(rule) ?? 0) + 1);
    }
  }
  return problems;
}

/** Its makers' npm package has the binaries, and no command. */
async function shakaPackager(folder: string): Promise<string[]> {
  const named = Deno.env.get("PACKAGER");
  if (named) return [named];
  await run(["npm", "install", "--prefix", `${folder}/npm`, "--ignore-scripts", SHAKA_PACKAGE]);
  const platform = `${Deno.build.os === "darwin" ? "osx" : "linux"}-${Deno.build.arch === "aarch64" ? "arm64" : "x64"}`;
  const path = `${folder}/npm/node_modules/shaka-packager/bin/packager-${platform}`;
  Deno.chmodSync(path, 0o755);
  return [path];
}

async function checkAll(root: string): Promise<void> {
  for (const [name, args] of Object.entries(SOURCES)) await run([...FFMPEG, ...words(args), name], { cwd: root });
  await using server = serveFiles(filesIn(root));
  Deno.writeFileSync(`${root}/key.bin`, fromHex(KEY));
  Deno.writeTextFileSync(`${root}/key.txt`, `../key.bin\n${root}/key.bin\n`);
  Deno.writeTextFileSync(`${root}/remote-key.txt`, `${server.url}/no-such-key\n${root}/key.bin\n`);
  Deno.writeTextFileSync(`${root}/text.vtt`, SUBTITLES);
  for (
    const [packager, command, recipes] of [["ffmpeg", FFMPEG, FFMPEG_RECIPES], [
      "shaka",
      await shakaPackager(root),
      SHAKA_RECIPES,
    ]] as const
  ) {
    for (const recipe of recipes) {
      const folder = `${packager} ${recipe.name}`.replace(/\W+/g, "-");
      if (!new RegExp(positionals[0] ?? "").test(folder)) continue;
      Deno.mkdirSync(`${root}/${folder}`, { recursive: true });
      const problems = await run([...command, ...words(recipe.args)], { cwd: `${root}/${folder}` })
        .then(() => checkPackage(root, folder, recipe, server.url), ({ message }) => [message.slice(-400)]);
      for (const problem of problems) console.log(`FAIL ${folder}: ${problem}`);
      if (problems.length > 0) failed++;
      else passed++;
    }
  }
}

if (values.keep) Deno.mkdirSync(values.keep, { recursive: true });
await (values.keep ? checkAll(Deno.realPathSync(values.keep)) : withTempDir(checkAll));
for (const [rule, count] of [...warnings].sort()) console.log(`warning ${rule}: ${count} manifests`);
console.log(`packagers: ${passed} passed, ${failed} failed`);
Deno.exit(failed > 0 || passed === 0 ? 1 : 0);

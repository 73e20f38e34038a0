// `npm install`, from the tarball of `npm pack` and from a git URL.
import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { EMBEDDED_CHUNK } from "../package/embedded.ts";
import { attempt, run, TSC } from "../package/process.ts";
import { checkExtras, checkValidate } from "./command.ts";
import { checkLibrary } from "./library.ts";
import { checkNotices } from "./notices.ts";
import { step } from "./step.ts";

/** Each `@ts-expect-error` is itself an error if a type has decayed to `any`. */
const TYPED_USE = `
import { type Finding, decodeRpu, type Rpu, validate, type Verdict } from "codeclint";
const report = await validate(new Blob([]), { require: ["hdr10"] });
export const outcome: [Verdict, Finding[]] = [report.verdict, report.findings];
export const parse: (bytes: Uint8Array) => Rpu = decodeRpu;
// @ts-expect-error
await validate("film.mkv");
// @ts-expect-error
export const count: string = report.findings[0].count;
// @ts-expect-error
import { noTrackError } from "codeclint";
`;

export async function checkNpm(folder: string): Promise<void> {
  const repository = join(folder, "repository");
  await commitWorkTree(repository);
  const { stdout } = await run(["npm", "pack", "--pack-destination", folder], { cwd: repository });
  const tarball = join(folder, stdout.trim().split("\n").at(-1)!);
  await checkInstall("npm tarball", tarball, join(folder, "from-tarball"));
  await checkInstall("npm git", `git+${pathToFileURL(repository)}`, join(folder, "from-git"));
  await step("npm: a global install from a clone, as in the README", async () => {
    const prefix = join(folder, "global");
    await run(["git", "clean", "-dfx"], { cwd: repository });
    await run(["npm", "install", "--global", "--prefix", prefix, "."], { cwd: repository });
    assert.match((await run([join(prefix, "bin/codeclint"), "validate", "vectors/hevc/pattern.hevc"])).stdout, /PASS/);
  });
}

/** Makes a repository of the checkout as it is now, with what is not committed yet and without what git ignores. */
async function commitWorkTree(cwd: string): Promise<void> {
  const { stdout } = await run(["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  for (const path of stdout.split("\0").filter(existsSync)) {
    await Deno.mkdir(dirname(join(cwd, path)), { recursive: true });
    await Deno.copyFile(path, join(cwd, path));
  }
  const git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];
  for (const args of [["init"], ["add", "--all"], ["commit", "--message=Test"]]) await run([...git, ...args], { cwd });
}

async function checkInstall(route: string, source: string, cwd: string): Promise<void> {
  await Deno.mkdir(cwd);
  await Deno.writeTextFile(join(cwd, "package.json"), '{ "private": true, "type": "module" }');
  await run(["npm", "install", "--no-audit", "--no-fund", source], { cwd });
  const installation = { route, command: () => [join(cwd, "node_modules/.bin/codeclint")], options: { cwd } };

  await step(`${route}: one package, with its licences`, async () => {
    const names = await Array.fromAsync(Deno.readDir(join(cwd, "node_modules")), ({ name }) => name);
    assert.deepEqual(names.filter((name) => !name.startsWith(".")), ["codeclint"]);
    assert.match(await Deno.readTextFile(join(cwd, "node_modules/codeclint/LICENSE")), /^MIT License/);
    await checkNotices(join(cwd, "node_modules/codeclint/dist"));
  });
  await checkValidate(installation);
  await checkExtras(installation);
  await step(`${route}: the library`, () => checkLibrary(["node"], "codeclint", { cwd }));
  await step(`${route}: types, under nodenext and strict`, async () => {
    await Deno.writeTextFile(join(cwd, "typed.ts"), TYPED_USE);
    const settings = ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2022", "--skipLibCheck", "false"];
    const { status, stdout, stderr } = await attempt([...TSC, ...settings, "typed.ts"], { cwd });
    assert.equal(status, 0, stdout + stderr);
  });
  await step(`${route}: validate reads no embedded data`, async () => {
    const chunks = join(cwd, "node_modules/codeclint/dist/js");
    const embedded = readdirSync(chunks).filter((name) => EMBEDDED_CHUNK.test(name));
    assert.equal(embedded.length, 2);
    for (const name of embedded) await Deno.remove(join(chunks, name));
    await run([...installation.command(), "validate", "video.hevc"], { cwd });
  });
}

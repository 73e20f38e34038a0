// What the command line must do however it was installed.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { VERSION } from "../../cli/version.ts";
import { builtInVectors } from "../../conformance/builtin_vectors.ts";
import { loadVectors } from "../../conformance/load.ts";
import { plotDovi, plotToPng } from "../../mod.ts";
import { attempt, type Finished, run, type RunOptions } from "../package/process.ts";
import { VIDEO, XML } from "./samples.ts";
import { step } from "./step.ts";

/** The rights that a command needs beside reading, by the names of Deno's `--allow-` flags. */
export type Need = "write" | "net" | "all";

/** An installed codeclint, and where and how it is run. */
export interface Installation {
  route: string;
  command(need?: Need): string[];
  options: RunOptions & { cwd: string };
}

function codeclint({ command, options }: Installation, args: string, need?: Need): Promise<Finished> {
  return run([...command(need), ...args.split(" ")], options);
}

/** The checks that need no npm package. They leave video.hevc in the working folder. */
export async function checkValidate(installation: Installation): Promise<void> {
  const { route, command, options } = installation;
  await Deno.writeFile(join(options.cwd, "video.hevc"), VIDEO);
  await Deno.writeFile(join(options.cwd, "cut.hevc"), VIDEO.subarray(0, 60));

  await step(`${route}: --version`, async () => {
    assert.equal((await codeclint(installation, "--version")).stdout, `codeclint ${VERSION}\n`);
  });
  await step(`${route}: validate a file, a pipe, a damaged file and a missing one`, async () => {
    const cases = [["video.hevc", 0, "pass"], ["-", 0, "pass"], ["cut.hevc", 1, "fail"], ["none", 2, "unreadable"]];
    for (const [path, ...expected] of cases) {
      const args = ["validate", "--format=json", String(path)];
      const { status, stdout, stderr } = await attempt([...command(), ...args], { ...options, stdin: VIDEO });
      assert.notEqual(stdout, "", stderr);
      assert.deepEqual([status, JSON.parse(stdout).files[0].verdict], expected);
    }
  });
  await step(`${route}: validate --jobs`, async () => {
    const inputs = [...command(), "validate", "--format=json", "video.hevc", "cut.hevc"];
    const threaded = await attempt([...inputs, "--jobs=2"], options);
    // A thread that can't start is a warning.
    assert.equal(threaded.stderr, "");
    assert.equal(JSON.parse(threaded.stdout).files.length, 2);
    assert.deepEqual(threaded, await attempt(inputs, options));
  });
}

/** The DASH vectors need the XML package. */
async function checkConformance(installation: Installation): Promise<void> {
  await step(`${installation.route}: conformance, with every built-in vector`, async () => {
    const { implementations } = JSON.parse((await codeclint(installation, "conformance --format=json", "net")).stdout);
    assert.equal(implementations[0].summary.pass, (await loadVectors(await builtInVectors())).length);
  });
}

/** The checks of what a bundle embeds or Deno downloads, and of other processes. */
export async function checkExtras(installation: Installation): Promise<void> {
  const { route, command, options } = installation;
  const read = (name: string): Promise<Uint8Array> => Deno.readFile(join(options.cwd, name));

  await checkConformance(installation);
  await step(`${route}: dovi generate --xml`, async () => {
    await Deno.writeTextFile(join(options.cwd, "grade.xml"), XML);
    await codeclint(installation, "dovi generate --xml grade.xml -o rpu.bin", "write");
    assert.match((await codeclint(installation, "dovi info --summary rpu.bin")).stdout, /Frames: 3\n/);
  });
  await step(`${route}: a PNG plot, with its font`, async () => {
    await codeclint(installation, "dovi plot rpu.bin --title Reel -o plot.png", "write");
    const expected = await plotToPng(await plotDovi(await read("rpu.bin"), { title: "Reel" }));
    assert.ok(Buffer.from(expected).equals(await read("plot.png")), "it is not the picture that the checkout draws");
  });
  await step(`${route}: an adapter command`, async () => {
    const args = ["conformance", "--only=hevc/ordinary/x265-hdr10", `--adapter=echo '{"verdict":"fail"}'`];
    const { status, stdout, stderr } = await attempt([...command("all"), ...args], options);
    assert.equal(status, 1, stderr);
    assert.match(stdout, /hevc\/ordinary\/x265-hdr10/);
  });
}

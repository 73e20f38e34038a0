// `deno task compile`, and a copy of its binary with an empty PATH. dist/codeclint stays, for further tests.
import assert from "node:assert/strict";
import { join } from "node:path";
import type { Compiler } from "../package/binary.ts";
import { attempt, run } from "../package/process.ts";
import { checkExtras, checkValidate } from "./command.ts";
import { checkNotices } from "./notices.ts";
import { step } from "./step.ts";

const TOOLS = { dovi_tool: "extract-rpu", hdr10plus_tool: "extract" };

export async function checkBinary(folder: string, compiler: Compiler): Promise<void> {
  console.log((await run([Deno.execPath(), "task", "--quiet", "compile", `--compiler=${compiler}`])).stdout.trimEnd());
  const [binary, cwd] = [join(folder, "codeclint"), join(folder, "work")];
  await Deno.copyFile("dist/codeclint", binary);
  await Deno.mkdir(cwd);
  const options = { cwd, clearEnv: true, env: { PATH: "" } };
  const installation = { route: "binary", command: () => [binary], options };

  await step("binary: licences", () => checkNotices("dist"));
  await checkValidate(installation);
  await checkExtras(installation);

  for (const [kind, make] of Object.entries({ copy: Deno.copyFile, link: Deno.link, symlink: Deno.symlink })) {
    await step(`binary: under the names of the two tools, as a ${kind}`, async () => {
      await Deno.mkdir(join(folder, kind));
      for (const [tool, command] of Object.entries(TOOLS)) {
        const path = join(folder, kind, tool);
        await make(binary, path);
        assert.ok((await run([path, command, "--help"], options)).stdout.includes(`${tool} ${command} `));
      }
    });
  }
  await step("binary: the adapters for the two tools, which it finds on PATH", async () => {
    const env = { PATH: join(folder, "symlink") };
    const vectors = { dovi_tool: "dovi/rpu-syntax/pass", hdr10plus_tool: "hdr10plus/ordinary/per-frame" };
    for (const [tool, vector] of Object.entries(vectors)) {
      const args = ["conformance", `--only=${vector}`, `--adapter=${tool}`];
      assert.match((await run([binary, ...args], { ...options, env })).stdout, /1 vector: 1 passed/);
    }
  });
  await step("binary: bunfig.toml and .env in the working folder are not read", async () => {
    await Deno.writeTextFile(join(cwd, "bunfig.toml"), 'preload = ["./preload.js"]\n');
    await Deno.writeTextFile(join(cwd, "preload.js"), 'console.log("from bunfig.toml");\n');
    await Deno.writeTextFile(join(cwd, ".env"), "SOURCE=dotenv\n");
    // An adapter gets the program's environment, and its last words are shown.
    const adapter = '--adapter=echo "from ${SOURCE:-nowhere}" >&2; exit 3';
    const { stdout } = await attempt([binary, "conformance", "--only=hevc/ordinary/x265-hdr10", adapter], options);
    assert.match(stdout, /status 3: from nowhere/);
    assert.doesNotMatch(stdout, /from bunfig/);
  });
}

// `deno task compile --target all`. The binary for Linux on ARM is also run, where qemu-aarch64 can emulate one.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { isOnPath } from "../bench/process.ts";
import { executableName, TARGETS } from "../package/binary.ts";
import { run } from "../package/process.ts";
import { step } from "./step.ts";

const FOLDER = "dist/release";
const ARM_LIBRARIES = "/usr/aarch64-linux-gnu";

/** How `file` describes a program for each target. */
const KINDS: Record<string, RegExp> = {
  "x86_64-unknown-linux-gnu": /^ELF 64-bit .*x86-64/,
  "aarch64-unknown-linux-gnu": /^ELF 64-bit .*aarch64/,
  "x86_64-apple-darwin": /^Mach-O 64-bit .*x86_64/,
  "aarch64-apple-darwin": /^Mach-O 64-bit .*arm64/,
  "x86_64-pc-windows-msvc": /^PE32\+ .*console.*x86-64/,
};

export async function checkTargets(): Promise<void> {
  await run([Deno.execPath(), "task", "--quiet", "compile", "--target=all", "--compiler=bun"]);
  const { stdout: sums } = await run(["sha256sum", "--check", "--strict", "SHA256SUMS"], { cwd: FOLDER });
  for (const target of Object.keys(TARGETS)) {
    await step(`targets: ${target}, with its checksum`, async () => {
      const name = executableName(`codeclint-${target}`, target);
      assert.ok(sums.includes(`${name}: OK`));
      assert.match((await run(["file", "--brief", name], { cwd: FOLDER })).stdout, KINDS[target]);
      // Without the program, it would be the bare runtime.
      assert.ok(readFileSync(`${FOLDER}/${name}`).includes("hevc/hrd-bit-rate-increases"));
    });
  }
  if (!isOnPath("qemu-aarch64") || !existsSync(ARM_LIBRARIES)) {
    return console.log(`skip  targets: running the ARM binary needs qemu-aarch64 and ${ARM_LIBRARIES}`);
  }
  await step("targets: the ARM binary validates a file", async () => {
    const emulated = ["qemu-aarch64", "-L", ARM_LIBRARIES, resolve(FOLDER, "codeclint-aarch64-unknown-linux-gnu")];
    assert.match((await run([...emulated, "validate", "vectors/hevc/pattern.hevc"])).stdout, /24 pictures[^]*PASS/);
  });
}

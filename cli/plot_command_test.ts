import assert from "node:assert/strict";
import { defaultRpu } from "../lib/dovi/defaults.ts";
import { newBlock, RpuEncoder } from "../lib/dovi/syntax/mod.ts";
import { runCli, withTempDir } from "../scripts/run_cli.ts";

const rpu = defaultRpu();
rpu.dm.cmv29.blocks.push(newBlock(2, { target_max_pq: 2851 }));
const stdin = Uint8Array.of(0, 0, 0, 1, ...new RpuEncoder().escaped(rpu));
const names = (folder) => Array.from(Deno.readDirSync(folder), ({ name }) => name);

Deno.test("dovi plot writes a PNG under its default name, and nothing when it fails", () =>
  withTempDir(async (cwd) => {
    const failed = await runCli(["dovi", "plot", "-", "-p", "l2"], { cwd, stdin });
    assert.deepEqual([failed.status, names(cwd)], [1, []]);
    assert.match(failed.stderr, /no level 2 trim for 100 nits/);
    const done = await runCli(["dovi", "plot", "-", "-p", "l2", "--target-nits", "600"], { cwd, stdin });
    assert.deepEqual([done.status, names(cwd)], [0, ["L2_plot-600.png"]]);
    const header = new DataView(Deno.readFileSync(`${cwd}/L2_plot-600.png`).buffer);
    assert.deepEqual([header.getUint32(16), header.getUint32(20)], [3000, 1200]);
  }));

Deno.test("a plot is SVG by its extension or by --format, and other picture formats are refused", () =>
  withTempDir(async (cwd) => {
    await runCli(["dovi", "plot", "-", "-o", "a.SVG"], { cwd, stdin });
    const piped = await runCli(["dovi", "plot", "-", "-o", "-", "--format", "svg"], { cwd, stdin });
    assert.match(piped.stdout, /^<svg .*<\/svg>\n$/);
    assert.equal(Deno.readTextFileSync(`${cwd}/a.SVG`), piped.stdout);
    assert.equal((await runCli(["hdr10plus", "plot", "-", "-o", "a.jpg"], { cwd })).status, 2);
  }));

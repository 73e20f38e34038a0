import assert from "node:assert/strict";
import { SAMPLE_CONFIG, SAMPLE_FILE } from "../../scripts/fixtures/rpus.ts";
import { runCli, withTempDir } from "../../scripts/run_cli.ts";

Deno.test("generate, editor, export and info use their default files and pipes", () =>
  withTempDir(async (cwd) => {
    const dovi = (args: string, stdin?: Uint8Array) => runCli(["dovi", ...args.split(" ")], { cwd, stdin });
    const files = () => [...Deno.readDirSync(cwd)].map(({ name }) => name).sort();
    Deno.writeTextFileSync(`${cwd}/g.json`, `\ufeff// film\r\n${JSON.stringify({ ...SAMPLE_CONFIG, note: 1 })}`);
    Deno.writeTextFileSync(`${cwd}/e.json`, '{ "mode": 0 }');

    const generated = await dovi("generate -j g.json");
    assert.match(generated.stdout, /Profile 8.1 \(HDR10\)...\nGenerated metadata for 1 frames\nDone.\n$/);
    assert.match(generated.stderr, /^Warning: g.json: note is not a known key/);
    assert.deepEqual((await dovi("editor - -j e.json -o -", SAMPLE_FILE)).stdoutBytes, SAMPLE_FILE);
    assert.match((await dovi("editor RPU_generated.bin -j e.json")).stdout, /Final metadata length: 1\n/);
    assert.equal((await dovi("export RPU_generated.bin -d scenes=-,level5")).stdout, "0\n");
    assert.match((await dovi("info -sf0 -", SAMPLE_FILE)).stdout, /"rpu_data_crc32": 2003574689\n}\n\nSummary:/);

    const failed = await dovi("export -", SAMPLE_FILE.subarray(0, 100));
    assert.equal(failed.status, 1);
    assert.match(failed.stderr, /frame 0 is damaged/);
    const made = ["RPU_L5_edit_config.json", "RPU_generated.bin", "RPU_generated_modified.bin"];
    assert.deepEqual(files(), [...made, "e.json", "g.json"]);
  }));

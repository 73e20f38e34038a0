import assert from "node:assert/strict";
import { concatBytes } from "../lib/bits/bytes.ts";
import { collect, numberedFrames, numberedRpuFile, upTo } from "../scripts/fixtures/metadata.ts";
import { writeHdr10PlusJson } from "../lib/hdr10plus/json/write.ts";
import { MAIN, runCli, withTempDir } from "../scripts/run_cli.ts";
import { ivfFile, temporalUnits } from "../scripts/vectors/av1/build.ts";
import { hevcStream } from "../scripts/vectors/hevc/build.ts";

const VIDEO = hevcStream({ pictures: upTo(4).map(() => ({})) });
const filesIn = (folder) => [...Deno.readDirSync(folder)].map(({ name }) => name).sort();

Deno.test("inject prints what hdr10plus_tool prints, and a pipe gets only the result", () =>
  withTempDir(async (cwd) => {
    Deno.writeFileSync(`${cwd}/m.json`, await collect((sink) => writeHdr10PlusJson(numberedFrames(3), sink)));
    const args = ["hdr10plus", "inject", "-", "-j", "m.json"];
    const toFile = await runCli(args, { cwd, stdin: VIDEO });
    assert.equal(
      toFile.stdout,
      "Parsing JSON file...\nProcessing input video for frame order info...\n\n" +
        "Warning: mismatched lengths. video 4, HDR10+ JSON 3\n" +
        "Metadata will be duplicated at the end to match video length\n\n" +
        "Rewriting file with interleaved HDR10+ SEI NALs..\n",
    );
    const toPipe = await runCli([...args, "-o", "-"], { cwd, stdin: VIDEO });
    assert.equal(toPipe.stderr, toFile.stdout);
    assert.deepEqual(toPipe.stdoutBytes, Deno.readFileSync(`${cwd}/injected_output.hevc`));
    const verified = await runCli(["hdr10plus", "extract", "injected_output.hevc"], { cwd });
    assert.deepEqual([verified.status, verified.stdout], [0, "Dynamic HDR10+ metadata detected.\n"]);
  }));

Deno.test("AV1 gets a default name of its own format", () =>
  withTempDir(async (cwd) => {
    Deno.writeFileSync(`${cwd}/in`, ivfFile(temporalUnits()));
    await runCli(["dovi", "inject-rpu", "in", "-r", "-"], { cwd, stdin: numberedRpuFile(2) });
    await runCli(["dovi", "extract-rpu", "injected_output.ivf"], { cwd });
    assert.deepEqual(Deno.readFileSync(`${cwd}/RPU.bin`), numberedRpuFile(2));
  }));

Deno.test("a failure names the file at fault, and leaves earlier files as they were", () =>
  withTempDir(async (cwd) => {
    for (const name of ["in.hevc", "el.hevc"]) Deno.writeFileSync(`${cwd}/${name}`, VIDEO);
    Deno.writeTextFileSync(`${cwd}/BL.hevc`, "earlier");
    const failures = {
      "demux in.hevc": /in.hevc: The video has no enhancement layer/,
      "mux -b in.hevc -e BL.hevc": /BL.hevc: This looks like plain text/,
      "mux -b in.hevc -e el.hevc -o el.hevc": /el.hevc is also an input/,
    };
    for (const [line, message] of Object.entries(failures)) {
      const { status, stderr } = await runCli(["dovi", ...line.split(" ")], { cwd });
      assert.equal(status, 1);
      assert.match(stderr, message);
    }
    assert.deepEqual(filesIn(cwd), ["BL.hevc", "el.hevc", "in.hevc"]);
    assert.equal(Deno.readTextFileSync(`${cwd}/BL.hevc`), "earlier");
  }));

Deno.test({
  name: "an interrupt leaves no output",
  ignore: Deno.build.os === "windows",
  fn: () =>
    withTempDir(async (cwd) => {
      const args = ["run", "-qA", MAIN, "dovi", "demux", "-"];
      const child = new Deno.Command(Deno.execPath(), { args, cwd, stdin: "piped" }).spawn();
      const stdin = child.stdin.getWriter();
      // A pipe holds far less than this, so the outputs are open and partly written once it has been taken.
      await stdin.write(concatBytes([VIDEO, hevcStream({ pictures: upTo(4).map(() => ({ dataSize: 400_000 })) })]));
      assert.equal(filesIn(cwd).length, 2);
      child.kill("SIGINT");
      assert.equal((await child.status).code, 130);
      await stdin.close().catch(() => {});
      assert.deepEqual(filesIn(cwd), []);
    }),
});

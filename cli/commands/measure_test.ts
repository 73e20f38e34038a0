import assert from "node:assert/strict";
import { captureCommand, workingIn, writeFiles } from "../../scripts/capture.ts";
import { looksOf, paint, SCENES, y4m } from "../../scripts/pixels/film.ts";
import { withTempDir } from "../../scripts/run_cli.ts";
import { fixCommand } from "./fix.ts";
import { measureCommand } from "./measure.ts";
import { validateCommand } from "./validate.ts";

const frames = looksOf(SCENES.map((scene) => ({ ...scene, bars: 8 }))).map((look) => paint(look));
const FILES = {
  "a.y4m": await y4m("W64 H64 F1:2 C420p10", frames).bytes(),
  "a.hevc": Deno.readFileSync("vectors/hevc/pattern.hevc"),
};

const inFolder = (body) =>
  withTempDir((folder) => {
    writeFiles(folder, FILES);
    return body(
      (line, command = measureCommand) => captureCommand(command, line.split(" "), workingIn(folder)),
      folder,
    );
  });

Deno.test("measure prints text and JSON, and draws a plot, without FFmpeg for Y4M", () =>
  inFolder(async (run, folder) => {
    const { stdout, status } = await run("--ffmpeg none --plot a.svg a.y4m");
    assert.equal(status, 0);
    // Code 713, the nearest to 900 cd/m², is 904.3 by ST 2084.
    for (const text of ['--max-cll "904,904"', "64×48: top 8, bottom 8", "0 11 28 37 51 72"]) {
      assert.ok(stdout.includes(text), stdout);
    }
    assert.match(Deno.readTextFileSync(`${folder}/a.svg`), /Measured average: up to 904 cd/);
    const json = JSON.parse((await run("-f json --start 1:00 --duration 20 a.y4m")).stdout);
    assert.deepEqual([json.sceneCuts, json.frames, json.activeArea], [[30, 37], 10, {
      left: 0,
      right: 0,
      top: 8,
      bottom: 8,
    }]);
  }));

Deno.test("a wrong argument of measure is named", () =>
  inFolder(async (run) => {
    for (
      const [line, message] of [
        ["--start 1:75 a.y4m", /must be a time/],
        ["--start 5 --end 5 a.y4m", /must end after it starts/],
        ["--end 5 --duration 5 a.y4m", /not both/],
        ["--active-area 1,2 a.y4m", /left, right, top and bottom/],
        ["--plot a.jpg a.y4m", /\.png or \.svg/],
        ["--plot a.y4m a.y4m", /input/],
      ]
    ) {
      const { status, stderr } = await run(line);
      assert.equal(status, 2, line);
      assert.match(stderr, message);
    }
  }));

Deno.test("without FFmpeg, each command that needs it exits 2 and says how to get one", () =>
  inFolder(async (run) => {
    for (
      const [line, command] of [["", measureCommand], ["--decode ", validateCommand], [
        "--max-cll measured -o b.hevc ",
        fixCommand,
      ]]
    ) {
      const { status, stdout, stderr } = await run(`${line}--ffmpeg no-such-ffmpeg a.hevc`, command);
      assert.equal(status, 2);
      assert.match(stdout + stderr, /"no-such-ffmpeg" is not on PATH\. Install FFmpeg/);
    }
  }));

import assert from "node:assert/strict";
import { captureCommand, workingIn, writeFiles } from "../../scripts/capture.ts";
import { withTempDir } from "../../scripts/run_cli.ts";
import { av1Stream } from "../../scripts/vectors/av1/build.ts";
import { hevcTrack } from "../../scripts/vectors/container/track.ts";
import { sized } from "../../scripts/vectors/dovi/build.ts";
import { hevcStream } from "../../scripts/vectors/hevc/build.ts";
import { mp4File } from "../../scripts/vectors/mp4/build.ts";
import { fixCommand } from "./fix.ts";

const spec = (general_level_idc) => ({
  sps: [sized(320, 240).sps, { profile_tier_level: { general_level_idc } }].flat(),
});
const [low, sound] = [hevcStream(spec(30)), hevcStream(spec(60))];
const names = (folder) => [...Deno.readDirSync(folder)].map(({ name }) => name).sort();

function inFolder(files, test) {
  return withTempDir(async (folder) => {
    writeFiles(folder, files);
    const run = (line) => captureCommand(fixCommand, line.split(" "), workingIn(folder));
    await test(run, (name) => Deno.readFileSync(`${folder}/${name}`), folder);
  });
}

Deno.test("fix prints each change, and its status says whether an error remains", () =>
  inFolder({ "a.hevc": low }, async (run, read) => {
    const { status, stdout } = await run("a.hevc -o b.hevc");
    assert.match(stdout, /hevc\/level-picture-size\n {4}general_level_idc: 30 → 60 \(2 times\)\n/);
    assert.match(stdout, /PASS a\.hevc: 1 change, wrote b\.hevc, no findings left\n$/);
    assert.deepEqual([status, read("a.hevc"), read("b.hevc")], [0, low, sound]);
    const skipped = await run("a.hevc -o b.hevc --skip hevc/sei-order,hevc/level-* -f json");
    const [{ verdict, output, remaining: [{ reason }] }] = JSON.parse(skipped.stdout).files;
    assert.deepEqual([skipped.status, verdict, output, reason, read("b.hevc")], [
      1,
      "fail",
      "b.hevc",
      "not-chosen",
      low,
    ]);
  }));

Deno.test("in a folder, fix replaces only what it changes, and leaves packages and other files alone", () =>
  inFolder({
    "films/a.hevc": low,
    "films/b.hevc": sound,
    "films/notes.txt": "some words",
    "films/hls/main.m3u8": "#EXTM3U",
    "films/hls/hi/video.hevc": low,
  }, async (run, read, folder) => {
    const identity = () => Deno.statSync(`${folder}/films/b.hevc`).ino;
    const before = identity();
    assert.match((await run("--dry-run films")).stdout, /5 files: 1 with changes, 2 pass, 3 skipped\n$/);
    assert.deepEqual(read("films/a.hevc"), low);
    assert.equal((await run("--in-place films")).status, 0);
    assert.deepEqual([read("films/a.hevc"), identity(), read("films/hls/hi/video.hevc")], [sound, before, low]);
    assert.deepEqual(names(`${folder}/films`), ["a.hevc", "b.hevc", "hls", "notes.txt"]);
  }));

Deno.test("a file with two tracks to fix leaves no scratch file", () => {
  const file = (idc) => mp4File({ track: hevcTrack(spec(idc)), otherTracks: [{ track: hevcTrack(spec(idc)) }] });
  return inFolder({ "a.mp4": file(30) }, async (run, read, folder) => {
    assert.match((await run("--in-place a.mp4")).stdout, /\(track 2\)/);
    assert.deepEqual([read("a.mp4"), names(folder)], [file(60), ["a.mp4"]]);
  });
});

Deno.test("what fix can't do exits 2 with the cause, and writes nothing", () =>
  inFolder({ "a.hevc": low, "b.obu": av1Stream(), "empty.mkv": "" }, async (run, read, folder) => {
    for (
      const [line, cause] of [
        ["a.hevc", /--output FILE, --in-place, or --dry-run/],
        ["a.hevc -o a.hevc", /also an input/],
        ["a.hevc -o a.mkv", /must end in \.hevc/],
        ["a.hevc -o -", /must be a file/],
        ["- -o c.hevc", /local file/],
        [". -o c.hevc", /one input file/],
        ["a.hevc -o c.hevc --level 1", /does not fit/],
        ["a.hevc -o c.hevc --max-cll 1000", /1000,400/],
        ["a.hevc -o c.hevc --hdr10-from none.mkv", /none\.mkv/],
        ["b.obu --in-place --colormatrix gbr", /Nothing was written/],
        ["empty.mkv --dry-run", /NOT FIXED empty\.mkv/],
      ]
    ) {
      const { status, stdout, stderr } = await run(line);
      assert.match(stdout + stderr, cause, line);
      assert.deepEqual(
        [status, names(folder), read("b.obu")],
        [2, ["a.hevc", "b.obu", "empty.mkv"], av1Stream()],
        line,
      );
    }
  }));

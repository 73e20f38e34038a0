import assert from "node:assert/strict";
import { detectFormat } from "../lib/container/detect.ts";
import { numberedRpuFile } from "../scripts/fixtures/metadata.ts";
import { runOnDisk } from "../scripts/fuzz/command_line.ts";
import { MemoryDisk } from "../scripts/fuzz/memory_disk.ts";
import { hevcTrack } from "../scripts/vectors/container/track.ts";
import { doviSpec, doviStream, profile5, rpu, rpuFile } from "../scripts/vectors/dovi/build.ts";
import { accessUnits, hevcStream } from "../scripts/vectors/hevc/build.ts";
import { matroskaFile } from "../scripts/vectors/matroska/build.ts";
import { mp4File } from "../scripts/vectors/mp4/build.ts";
import { transportStream } from "../scripts/vectors/mpegts/build.ts";

const SPEC = doviSpec([[], []]);
const track = hevcTrack(SPEC);
const FILES = {
  "in.mp4": mp4File({ track }),
  "in.mkv": matroskaFile({ track }),
  "in.hevc": hevcStream(SPEC),
  "in.ts": transportStream({ units: accessUnits(SPEC) }),
  "30fps.mp4": mp4File({ track, timescale: 30000, durations: [1001, 1001] }),
  "five.hevc": doviStream([rpu(profile5)]),
  "rpu": numberedRpuFile(2),
  "bad-rpu": rpuFile(rpu((value) => value.header.vdr_rpu_level = 3, (value) => value.dm.signal.signal_bit_depth = 3)),
  "-": matroskaFile({ track }),
};

async function dovi(line, room = 1e9) {
  const disk = new MemoryDisk(room);
  for (const [name, bytes] of Object.entries(FILES)) disk.files.set(name, bytes);
  const { status, stderr } = await runOnDisk(["dovi", ...line.split(" ")], disk);
  return { status, stderr, files: Object.fromEntries(disk.files) };
}

Deno.test("the output's name chooses between the input's container and a stream", async () => {
  const cases = [
    ["in.mp4", "out.MOV", "mp4", /^$/],
    ["in.mkv", "out.webm", "matroska", /^$/],
    ["in.mkv", "out.hevc", "hevc", /^$/],
    ["in.mkv", "out.mp4", "hevc", /out.mp4 is not a container.*\.mkv/],
    ["in.hevc", "out.mkv", "hevc", /out.mkv is not a container/],
    ["30fps.mp4", "out.hevc", "hevc", /--default-duration 0:30000\/1001fps/],
  ];
  for (const [input, output, format, said] of cases) {
    const { files, stderr } = await dovi(`inject-rpu ${input} -r rpu -o ${output}`);
    assert.equal(detectFormat(files[output]), format);
    assert.match(stderr, said);
  }
});

Deno.test("--in-place gives the file that -o gives, and no other", async () => {
  for (const extension of ["mp4", "mkv", "hevc"]) {
    const { files: { [`out.${extension}`]: expected } } = await dovi(
      `inject-rpu in.${extension} -r rpu -o out.${extension}`,
    );
    const { status, files } = await dovi(`inject-rpu in.${extension} -r rpu --in-place`);
    assert.deepEqual([status, files], [0, { ...FILES, [`in.${extension}`]: expected }]);
  }
});

Deno.test("a refusal names its cause and changes no file", async () => {
  const cases = [
    ["remove in.mkv --in-place -o out.mkv", 2, /not both/],
    ["remove - --in-place", 2, /needs a file/],
    ["remove - -o out.mkv", 1, /the input must be a file/],
    ["remove in.ts --in-place", 1, /MPEG-TS can't be written/],
    ["remove five.hevc --in-place", 1, /green and purple.*was not replaced/],
    ["inject-rpu in.mp4 -r bad-rpu --in-place", 1, /failed its check.*new error, dovi\//],
    ["inject-rpu in.mkv -r rpu --in-place", 1, /the disk is full/, 300],
  ];
  for (const [line, expected, message, room] of cases) {
    const { status, stderr, files } = await dovi(line, room);
    assert.match(stderr, message);
    assert.deepEqual([status, files], [expected, FILES]);
  }
});

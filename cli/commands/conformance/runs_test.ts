import assert from "node:assert/strict";
import { captureCommand, workingIn, writeFiles } from "../../../scripts/capture.ts";
import { withTempDir } from "../../../scripts/run_cli.ts";
import { hevcStream } from "../../../scripts/vectors/hevc/build.ts";
import { level } from "../../../scripts/vectors/hevc/parts.ts";
import { conformanceCommand } from "../conformance.ts";

const [RIGHT, WRONG] = ["a".repeat(32), "b".repeat(32)];
const stream = (idc, tier_flag = 0) =>
  hevcStream({ sps: [level(idc), { profile_tier_level: { general: { tier_flag } } }] });
const STREAMS = { "v1/low.bit": stream(60), "v1/top.bit": stream(153), "v1/high.bit": stream(120, 1) };
const BARE = { ...STREAMS, "v1/low.md5": RIGHT, "v1/top.md5": WRONG, "v1/high.md5": RIGHT, "v1/gone.md5": RIGHT };
const answering = (answer) => ["--adapter", `echo '${JSON.stringify(answer)}'`];
const DECODER = answering({ md5: RIGHT });

const inFolder = (files, body) =>
  withTempDir((folder) => {
    writeFiles(folder, files);
    const run = (...args) => captureCommand(conformanceCommand, args, workingIn(folder));
    const json = async (...args) => JSON.parse((await run(...args, "-f", "json")).stdout);
    return body({ run, json, folder, read: (path) => Deno.readTextFileSync(`${folder}/${path}`) });
  });

Deno.test("bare streams are grouped by what they declare, and tell to which level a decoder conforms", () =>
  inFolder(BARE, async ({ run, json }) => {
    const { status, stdout } = await run(".", ...DECODER);
    assert.equal(status, 1);
    assert.match(
      stdout,
      /profile: Main 10 +2\/3 ✗\n +Main tier, level 2 +1\/1 ✓\n +Main tier, level 5\.1 +0\/1 ✗\n +High/,
    );
    assert.match(stdout, /v1: 1 stream is missing\n {2}gone\n/);
    assert.match(
      stdout,
      /Main tier +to level 2, fails at level 5\.1 ✗\n.*High tier +to level 4, fails at level 5\.1 ✗/,
    );
    // A complaint doesn't spoil right pictures, and a verdict without pictures shows no conformance.
    const { implementations } = await json(
      ".",
      "--only",
      "v1/low",
      ...answering({ verdict: "fail", md5: RIGHT }),
      ...answering({ verdict: "pass" }),
    );
    assert.deepEqual(
      implementations.map(({ summary, conformance: [main] }) => [summary.pass, main.conforms, main.level]),
      [
        [1, true, "2"],
        [1, undefined, undefined],
      ],
    );
  }));

Deno.test("a suite of Fluster runs on the streams that are there, and names the rest", () => {
  const entry = (name, more) => ({ name, input_file: `${name}.bit`, result: RIGHT, ...more });
  const damaged = entry("top", { source: "https://example.com/top.bit", source_checksum: WRONG });
  const files = {
    ...STREAMS,
    "suites/a.json": { name: "S", codec: "H.265", test_vectors: [entry("low"), entry("gone"), damaged] },
    "suites/b.json": {
      name: "BAD",
      codec: "H.265",
      negative_test: true,
      test_vectors: [entry("high", { result: "" })],
    },
    "broken/c.json": { name: "S", codec: "AV1", test_vectors: [entry("low", { result: "12" })] },
  };
  return inFolder(files, async ({ run, json }) => {
    const { implementations, leftOut } = await json(
      "suites",
      "--streams",
      "v1",
      ...answering({ verdict: "fail", md5: RIGHT }),
    );
    assert.deepEqual(implementations[0].vectors.map(({ id, status }) => `${id} ${status}`), [
      "S/low pass",
      "BAD/high pass",
    ]);
    assert.deepEqual(leftOut.map(({ id, missing }) => [id, missing]), [["S/gone", true], ["S/top", false]]);
    for (
      const [path, message] of [["suites/a.json", /S: 3 streams are missing\n {2}low\n[^]*no vectors/], [
        "broken",
        /c\.json: test_vectors\[0\]\.result is "12"/,
      ], ["v1", /low\.bit: it has no MD5 file/]]
    ) {
      const { status, stderr } = await run(path);
      assert.equal(status, 2);
      assert.match(stderr, message);
    }
  });
});

Deno.test("known failures pass, a new one does not, and writing them again keeps the reasons", () =>
  inFolder(BARE, async ({ run, read, folder }) => {
    assert.equal((await run("v1", ...DECODER, "--write-known-failures", "known.json")).status, 0);
    const [entry] = JSON.parse(read("known.json")).failures;
    assert.deepEqual([entry.vectors, entry.fault], [["top.bit"], "unknown"]);
    const failures = [{ vectors: ["top.bit", "low.bit", "other"], fault: "vector", reason: "Ours." }];
    writeFiles(folder, { "known.json": { formatVersion: 1, failures } });
    const known = await run("v1", ...DECODER, "--known-failures", "known.json");
    assert.equal(known.status, 0);
    assert.match(known.stdout, /FIXED .*: low\.bit[^]*1 failed; 1 known failure, 0 new\n$/);
    assert.equal((await run("v1", ...answering({ md5: WRONG }), "--known-failures", "known.json")).status, 1);
    await run("v1", ...DECODER, "--write-known-failures", "known.json");
    assert.deepEqual(JSON.parse(read("known.json")).failures, [{ ...failures[0], vectors: ["top.bit", "other"] }]);
    assert.match((await run("v1", "--known-failures", "known.json", "-o", "known.json")).stderr, /is also an input/);
    assert.match((await run("v1", "-o", "v1/low.bit")).stderr, /is also an input/);
  }));

Deno.test("each format has the matrix, and a name stays text in it", () =>
  inFolder({ ...BARE, "v1/<b>|_x_.bit": stream(60), "v1/<b>|_x_.md5": WRONG }, async ({ run, read }) => {
    for (
      const [format, ...marks] of [
        ["junit", 'tests="5" failures="2"', 'name="v1/&lt;b&gt;|_x_.bit"', '<skipped message="v1/gone is not there"'],
        ["markdown", "| &emsp;Main tier, level 2 | 1/2 ✗ |", "v1/\\<b\\>\\|\\_x\\_.bit", "- gone"],
        ["html", '<td class="fail">fails at level 2 ✗</td>', "<code>v1/&lt;b&gt;|_x_.bit</code>", "<li>gone</li>"],
      ]
    ) {
      const { status, stdout } = await run(".", ...DECODER, "-f", format, "-o", "report");
      assert.deepEqual([status, stdout.endsWith("2 passed, 2 failed\n")], [1, true]);
      for (const mark of marks) assert.ok(read("report").includes(mark), `${format}: ${mark}`);
    }
  }));

Deno.test("shards share out the streams, the missing ones too", () =>
  inFolder(BARE, async ({ json }) => {
    const ids = [];
    for (const part of [1, 2, 3, 4, 5]) {
      const { implementations: [{ vectors }], leftOut = [] } = await json("v1", "--shard", `${part}/5`);
      ids.push([...vectors, ...leftOut].map(({ id }) => id));
    }
    assert.deepEqual(ids, [["high.bit"], ["low.bit"], ["top.bit"], ["gone"], []]);
  }));

Deno.test("an export has a folder for each vector, stays inside its own, and runs as a suite", () => {
  const vector = (id, input = { format: "hevc", file: "a.hevc" }) => ({
    id,
    standard: "hevc",
    clause: "7",
    input,
    expect: { verdict: "pass" },
  });
  const playlist = vector("list", {
    format: "hls",
    text: "#EXTM3U",
    files: { "v/a.ts": { text: "A" }, "../up": { hex: "00" } },
  });
  const vectors = [vector("a/b"), vector("A/B"), vector("../../nul"), vector("a/b/input.hevc"), playlist];
  return inFolder(
    { "in/s.json": { formatVersion: 2, name: "s", vectors }, "in/a.hevc": stream(60) },
    async ({ run, json, read, folder }) => {
      for (const _ of ["new", "again"]) assert.equal((await run("in", "--export", `${folder}/out`)).status, 0);
      assert.deepEqual(Deno.readFileSync(`${folder}/out/a/b/input.hevc`), stream(60));
      assert.deepEqual(JSON.parse(read("out/a/b/expect.json")), vector("a/b", { format: "hevc", file: "input.hevc" }));
      assert.deepEqual(JSON.parse(read("out/index.json")).vectors.map(({ input }) => input.file), [
        "a/b/input.hevc",
        "A/B~2/input.hevc",
        "__/__/_nul/input.hevc",
        "a/b/_input.hevc/input.hevc",
        "list/input.m3u8",
      ]);
      assert.equal(read("out/list/v/a.ts"), "A");
      assert.throws(() => read("out/up"), Deno.errors.NotFound);
      assert.deepEqual(await json("out"), await json("in"));
      assert.match((await run("in", "--export", `${folder}/in`)).stderr, /holds other files/);
    },
  );
});

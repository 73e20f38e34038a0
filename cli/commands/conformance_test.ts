import assert from "node:assert/strict";
import { toHex } from "../../lib/bits/bytes.ts";
import { captureCommand, writeFiles } from "../../scripts/capture.ts";
import { withTempDir } from "../../scripts/run_cli.ts";
import { hevcStream } from "../../scripts/vectors/hevc/build.ts";
import { conformanceCommand } from "./conformance.ts";

const STREAM = hevcStream({ sps: { pic_width_in_luma_samples: 128 } });
const vector = (id, more) => ({
  id,
  standard: "hevc",
  clause: "7.4.3",
  input: { format: "hevc", hex: toHex(STREAM) },
  expect: { verdict: "pass", fields: { pic_width_in_luma_samples: 128 } },
  ...more,
});
const suite = (...vectors) => ({ formatVersion: 1, name: "mine", vectors });
const run = (files, ...args) =>
  withTempDir((folder) => {
    writeFiles(folder, files);
    return captureCommand(conformanceCommand, [folder, ...args]);
  });
const outcomes = async (files, ...args) =>
  JSON.parse((await run(files, "-f", "json", ...args)).stdout).implementations
    .map(({ vectors }) => vectors.map(({ status, notes }) => [status, ...notes].join(": ")));

Deno.test("a user's vectors are run, and shown by standard, clause and profile", async () => {
  const broken = { input: { file: "../broken.json" }, expect: { verdict: "unreadable" } };
  const files = {
    "a/suite.json": suite(
      vector("a", { profile: "Main", input: { file: "in/a.hevc" } }),
      vector("b", { clause: "7.4.10", expect: { verdict: "pass", fields: { pic_width_in_luma_samples: 64 } } }),
      vector("c", { standard: "hdr10plus", clause: "JSON", ...broken }),
    ),
    "a/in/a.hevc": STREAM,
    "broken.json": "{",
    "known.json": { formatVersion: 1, failures: [] },
    "other.json": { name: "no suite" },
  };
  const { status, stdout } = await run(files);
  assert.equal(status, 1);
  assert.match(stdout, /\nHEVC +1\/2 ✗\n {2}7\.4\.3 +1\/1 ✓\n {2}7\.4\.10 +0\/1 ✗\n {2}profile: Main +1\/1 ✓\n/);
  assert.match(stdout, /FAIL codeclint: b\n {2}pic_width_in_luma_samples is 128, not 64\n/);
  assert.match(stdout, /: 3 vectors: 2 passed, 1 failed\n$/);
  assert.equal((await run(files, "--only", "a", "--only", "hdr10plus")).status, 0);
});

Deno.test("vectors that can't be run exit 2 and say why", async () => {
  const good = { "s.json": suite(vector("a")) };
  for (
    const [files, args, message] of [
      [{}, [], /Found no vectors/],
      [{ "s.json": "{" }, [], /s\.json: Not valid JSON/],
      [{ "s.json": suite(vector("a"), vector("a")) }, [], /Two vectors have the id "a"/],
      [{ "s.json": suite(vector("a", { input: { file: "../x" } })) }, [], /outside the folder/],
      [{ "s.json": suite(vector("a", { input: { file: "x" } })) }, [], /x: no such file/],
      [good, ["--only", "hevx"], /Did you mean "hevc"/],
      [good, ["--adapter", "./no-such-adapter"], /Can't run the adapter/],
    ]
  ) {
    const { status, stderr } = await run(files, ...args);
    assert.equal(status, 2);
    assert.match(stderr, message);
  }
});

Deno.test("an adapter gets the request and the input, and only what it answers is compared", () =>
  withTempDir(async (folder) => {
    const answer = (value) => ["--adapter", `echo '${JSON.stringify(value)}'`];
    const copy = `tee ${folder}/request | sed 's/.*"path":"\\([^"]*\\)".*/\\1/' | xargs cat > ${folder}/input; echo {}`;
    const results = await outcomes(
      { "s.json": suite(vector("a", { options: { deep: true } })) },
      ...["--adapter", copy],
      ...answer({ verdict: "pass", fields: {} }),
      ...answer({ fields: { pic_width_in_luma_samples: [64, 128] } }),
      ...answer({ fields: { pic_width_in_luma_samples: 64 } }),
      ...answer({ verdict: "fail", message: "No." }),
      ...answer({ skip: "Not mine." }),
      ...answer({ verdict: "ok" }),
      ...["--adapter", "echo hello", "--adapter", "echo oops >&2; exit 3"],
    );
    assert.deepEqual(results.flat(), [
      "skip: its answer has nothing to compare with the expected result",
      "pass",
      "pass",
      "fail: pic_width_in_luma_samples is 64, not 128",
      "fail: the verdict is fail, not pass: it says: No.",
      "skip: Not mine.",
      'error: its answer is wrong: verdict is "ok"; it must be "pass", "fail" or "unreadable".',
      'error: its answer is not JSON: "hello\\n"',
      "error: it exited with status 3: oops",
    ]);
    const { path, ...request } = JSON.parse(Deno.readTextFileSync(`${folder}/request`));
    const about = { id: "a", standard: "hevc", clause: "7.4.3", format: "hevc", options: { deep: true } };
    assert.deepEqual(request, { protocolVersion: 1, ...about });
    assert.deepEqual(Deno.readFileSync(`${folder}/input`), STREAM);
    assert.throws(() => Deno.statSync(path), Deno.errors.NotFound);
  }));

Deno.test("an adapter of version 1 gets no request that it would refuse or misread", async () => {
  const md5 = "0".repeat(32);
  const files = {
    "s.json": suite(
      vector("old"),
      vector("hint", { undecodable: "It is encrypted." }),
      vector("layers", { expect: { verdict: "pass", md5, allLayers: true } }),
      vector("package", { input: { format: "hls", text: "#EXTM3U", files: { "v/a.ts": { text: "A" } } } }),
    ),
  };
  const released =
    '{"protocolVersion":1,"id":"[a-z]*","standard":"hevc","clause":"7.4.3","format":"hevc","path":"[^"]*","options":{}}';
  const strict = `grep -qx '${released}' && echo '{"verdict":"pass"}'`;
  const quoting = `sed 's/.*"undecodable":\\("[^"]*"\\).*/{"skip":\\1}/; t; s/.*/{"verdict":"pass"}/'`;
  assert.deepEqual(await outcomes(files, "--adapter", strict, "--adapter", quoting), [
    ["pass", "pass", "skip: it needs --protocol 2", "skip: it reads no manifests"],
    ["pass", "skip: It is encrypted.", "skip: it needs --protocol 2", "skip: it reads no manifests"],
  ]);
  const reading = `echo "{\\"skip\\":\\"$(sed 's/.*"path":"\\([^"]*\\)input.*/\\1v\\/a.ts/' | xargs cat)\\"}"`;
  assert.deepEqual(await outcomes(files, "--only", "package", "--protocol", "2", "--adapter", reading), [["skip: A"]]);
});

Deno.test("an adapter that hangs is ended, and the run goes on", async () => {
  const adapter = `if grep -q '"id":"a"'; then sleep 600; fi; echo '{"verdict":"pass"}'`;
  assert.deepEqual(
    await outcomes({ "s.json": suite(vector("a"), vector("b")) }, "--adapter", adapter, "--timeout", "1", "-j", "1"),
    [["error: it gave no answer within 1 s", "pass"]],
  );
});

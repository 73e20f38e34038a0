import { serveFiles } from "../../scripts/file_server.ts";
import assert from "node:assert/strict";
import { concatBytes, fromHex } from "../../lib/bits/bytes.ts";
import { captureCommand, workingIn, writeFiles } from "../../scripts/capture.ts";
import { runCli, withTempDir } from "../../scripts/run_cli.ts";
import { hevcTrack } from "../../scripts/vectors/container/track.ts";
import { accessUnits, hevcStream } from "../../scripts/vectors/hevc/build.ts";
import { find, mp4Boxes, mp4File } from "../../scripts/vectors/mp4/build.ts";
import { validateCommand } from "./validate.ts";

const RULE = "hevc/byte-stream-start";
const GOOD = hevcStream();
const BAD = concatBytes([[0xd7, 0x93, 0x11], GOOD]);
const H264 = fromHex("00000001 6764001f 00000001 68ebe3 000001 658884");

/** Runs `body` in a new folder with these files. `json` gives the status and the JSON report. */
function inFolder(files, body) {
  return withTempDir(async (folder) => {
    writeFiles(folder, files);
    let current = folder;
    const enter = (path) => current = `${folder}/${path}`;
    const run = (line) => captureCommand(validateCommand, line.split(" "), workingIn(current));
    const json = async (line) => {
      const { status, stdout } = await run(`-f json ${line}`);
      return { status, ...JSON.parse(stdout) };
    };
    await body({ run, json, folder, enter });
  });
}
const verdicts = ({ files }) => files.map(({ path, verdict }) => `${path} ${verdict}`);

Deno.test("the status is 0, 1 or 2, and a file that can't be checked says what it looks like", () =>
  inFolder({ good: GOOD, bad: BAD, empty: "", avc: H264, note: "Some words." }, async ({ run }) => {
    for (
      const [line, status, text] of [
        ["good", 0, /^good \(HEVC byte stream\)\n.*64×64, 25 fps, 10-bit[^]*\nPASS good: /],
        [
          "good bad",
          1,
          /error\[hevc\/byte-stream-start\][^]*--> bad: byte 0 \[fixable\]\n[^]*2 files: 1 passed, 1 failed/,
        ],
        ["empty", 2, /empty: The input is empty/],
        ["avc bad", 2, /avc: This looks like H\.264/],
        ["note", 2, /plain text/],
        ["missing", 2, /no such file or folder/],
      ]
    ) {
      const result = await run(line);
      assert.deepEqual([result.status, result.stderr], [status, ""], line);
      assert.match(result.stdout, text);
    }
  }));

Deno.test("a wrong option stops the run before any file is checked", () =>
  inFolder({ good: GOOD, "notes/a.txt": "Words." }, async ({ run }) => {
    for (
      const [line, message] of [
        ["--require hevc:nonsense good", /--require: /],
        ["--frame-rate fast good", /--frame-rate: "fast" is not a frame rate/],
        ["--shard 0/2 good", /I from 1 to N/],
        ["--shard 3/2 good", /I from 1 to N/],
        ["--fail-on warnings good", /Did you mean "warning"/],
        ["--baselin x good", /Did you mean "--baseline"/],
        ["--baseline x good", /Can't read x/],
        ["--config x good", /Can't read x/],
        ["--output good good", /is also an input/],
        ["-f json -o codeclint.json good", /would read codeclint.json as its config/],
        ["--deep", /Name a file/],
        ["notes", /Found no HEVC/],
      ]
    ) {
      const { status, stdout, stderr } = await run(line);
      assert.deepEqual([status, stdout], [2, ""], line);
      assert.match(stderr, message);
    }
  }));

Deno.test("a folder's other files are skipped, but not a ruined video; shards share out the inputs", () => {
  const audio = mp4File({
    track: hevcTrack(),
    edit(file) {
      find(file, "hdlr").body.set([115, 111, 117, 110], 8);
      find(file, "hvc1").type = "mp4a";
    },
  });
  const others = { "a.txt": "Words.", "b.ts": "// code", "c.json": { type: "module" }, "d.264": H264, "e.mp4": audio };
  const videos = { "v/10.hevc": GOOD, "v/2.bin": GOOD, "v/9.hevc": GOOD };
  return inFolder({ ...others, ...videos }, async ({ json, folder }) => {
    const all = await json(". v/9.hevc");
    assert.deepEqual(verdicts(all), ["./v/2.bin pass", "v/9.hevc pass", "./v/10.hevc pass"]);
    assert.deepEqual([all.status, all.skipped.map(({ path }) => path.slice(2))], [0, Object.keys(others)]);
    assert.deepEqual(verdicts(await json("--shard 1/2 v")), ["v/2.bin pass", "v/10.hevc pass"]);
    assert.deepEqual(verdicts(await json("--shard 2/2 v")), ["v/9.hevc pass"]);
    assert.equal((await json("--shard 4/4 v")).status, 0);
    writeFiles(folder, { "v/film.mkv": "", "v/struct.json": { type: "Nonsense", value: 1 } });
    assert.deepEqual(verdicts(await json("v")).slice(3), ["v/film.mkv unreadable", "v/struct.json unreadable"]);
  });
});

Deno.test("a config sets severities, the narrowest key first, and a wrong key gets a suggestion", () =>
  inFolder({ bad: BAD }, async ({ run, json, folder }) => {
    const outcome = async (config, line = "bad") => {
      writeFiles(folder, { "codeclint.json": config });
      const { status, files: [{ verdict, findings }] } = await json(line);
      return [status, verdict, findings.find(({ rule }) => rule === RULE)?.severity];
    };
    const warn = { [RULE]: "warning", "hevc/*": "off" };
    assert.deepEqual(await outcome({ rules: { "hevc/*": "off" } }), [0, "pass", undefined]);
    assert.deepEqual(await outcome({ rules: { "hevc/byte-*": "info", "*": "off" } }), [0, "pass", "info"]);
    assert.deepEqual(await outcome({ rules: warn }), [0, "pass", "warning"]);
    assert.deepEqual(await outcome({ rules: warn }, "--fail-on warning bad"), [1, "fail", "warning"]);
    assert.deepEqual(await outcome({ rules: warn, failOn: "warning" }), [1, "fail", "warning"]);
    assert.deepEqual(await outcome({ rules: warn, failOn: "info" }, "--fail-on error bad"), [0, "pass", "warning"]);
    writeFiles(folder, { other: "\ufeff{ // nothing\r\n}" });
    assert.deepEqual(await outcome({ rules: warn }, "--config other bad"), [1, "fail", "error"]);
    for (const [key, guess] of [["hevc/byte-strem-start", RULE], ["byte-stream-start", RULE], ["hvec/*", "hevc/*"]]) {
      writeFiles(folder, { "codeclint.json": { rules: { [key]: "off" } } });
      const { status, stderr } = await run("bad");
      assert.equal(status, 2);
      assert.ok(stderr.startsWith("error: codeclint.json: ") && stderr.includes(`Did you mean "${guess}"?`), stderr);
    }
  }));

Deno.test("a baseline lets known findings pass, from any folder, and not new ones", () =>
  inFolder({ "a/media/bad": BAD, "a/ci/x": "" }, async ({ run, json, folder, enter }) => {
    assert.equal((await run("--write-baseline a/ci/base.json a/media")).status, 0);
    assert.deepEqual(Object.keys(JSON.parse(Deno.readTextFileSync(`${folder}/a/ci/base.json`)).files), [
      "../media/bad",
    ]);
    Deno.renameSync(`${folder}/a`, `${folder}/moved`);
    enter("moved/media");
    const known = await json(`--baseline ../ci/base.json ${folder}/moved/media/bad`);
    assert.deepEqual([known.status, known.files[0].findings], [0, []]);
    assert.ok(known.files[0].baselined.some(({ rule }) => rule === RULE));
    assert.match((await run("--baseline ../ci/base.json -o ../ci/base.json bad")).stderr, /is also an input/);
    writeFiles(folder, { "moved/media/new": BAD });
    assert.deepEqual(verdicts(await json("--baseline ../ci/base.json .")), ["./bad pass", "./new fail"]);
  }));

Deno.test("each format goes to --output, with the same status", () =>
  inFolder({ bad: BAD }, async ({ run, folder }) => {
    const marks = {
      text: "FAIL ./bad",
      json: '"fail"',
      junit: "<failure",
      sarif: '"ruleId"',
      github: "::error",
      html: "<svg",
    };
    for (const [format, mark] of Object.entries(marks)) {
      assert.deepEqual(await run(`--format ${format} --output report.mp4 .`), { status: 1, stdout: "", stderr: "" });
      assert.ok(Deno.readTextFileSync(`${folder}/report.mp4`).includes(mark), format);
    }
  }));

Deno.test("segments are one input, and a finding has the file and the byte of its fault", () => {
  const units = accessUnits({ pictures: [{}, { type: 20 }, { type: 20 }] });
  const [ftyp, moov, ...rest] = mp4Boxes({ track: hevcTrack({}, { units }), layout: "fragmented" });
  const [s1, s2, s10] = [0, 2, 4].map((k) => concatBytes(rest.slice(k, k + 2)));
  const faultAt = s2.length - units[1].at(-1).length;
  s2[faultAt] |= 0x80;
  return inFolder({ "init.mp4": concatBytes([ftyp, moov]), s1, s2, s10 }, async ({ json, folder }) => {
    const [whole, ...more] = (await json("init.mp4 s1 s10 s2")).files;
    assert.deepEqual([more, whole.segments, whole.streams[0].pictures], [[], ["s1", "s2", "s10"], 3]);
    const [{ field, segment, at }] = whole.findings;
    assert.deepEqual([field, segment, at.picture, at.byte], ["forbidden_zero_bit", "s2", 1, faultAt]);

    writeFiles(folder, { s1: s1.subarray(0, -2) });
    const [cut] = (await json(".")).files;
    assert.deepEqual([cut.verdict, [...new Set(cut.findings.map(({ segment }) => segment))]], ["fail", ["./s1"]]);
    assert.equal(cut.notChecked.at(-1).what, "the 2 media segments after ./s1");
  });
});

Deno.test("threads give the same report as one job, with read permission alone", () =>
  inFolder({ a: GOOD, b: BAD, c: "Words.", d: GOOD }, async ({ run, folder }) => {
    const { stdout } = await run("a b c d");
    const threads = await runCli(["validate", "-j", "2", "a", "b", "c", "-"], {
      cwd: folder,
      stdin: GOOD,
      permissions: ["--allow-read"],
    });
    assert.deepEqual([threads.status, threads.stderr], [2, ""]);
    assert.equal(threads.stdout.replaceAll("standard input", "d"), stdout);
  }));

Deno.test("a run on one file loads no node: module, package or rule catalog", () => {
  const loaded = new Set(
    ["../main.ts", "../host/deno.ts", "./validate.ts", "../../lib/report/text.ts"].map((path) =>
      import.meta.resolve(path)
    ),
  );
  for (const url of loaded) {
    assert.doesNotMatch(url, /^(node|npm):|catalog/);
    const imports = Deno.readTextFileSync(new URL(url)).matchAll(/^(?:import|export) (?!type )[^;"]*from "(.*)";/gm);
    for (const [, specifier] of imports) loaded.add(new URL(specifier, url).href);
  }
  assert.ok(loaded.size > 20);
});

Deno.test("--strict and the config's strict make a tolerated shall an error", () =>
  inFolder(
    { "a.hevc": Deno.readFileSync("vectors/hevc/pattern.hevc"), "c.json": { strict: true } },
    async ({ json }) => {
      const [lenient, ...strict] = [
        await json("a.hevc"),
        await json("--strict a.hevc"),
        await json("--config c.json a.hevc"),
      ];
      assert.deepEqual([lenient.status, lenient.files[0].streams[0].profiles[0].tolerated], [0, ["hevc/sei-order"]]);
      for (const { status, files } of strict) assert.deepEqual([status, files[0].findings[0].severity], [1, "error"]);
    },
  ));

Deno.test("a URL is an input, and no report shows its query or a header", () =>
  inFolder({}, async ({ json }) => {
    await using server = serveFiles((path) => path === "/a.hevc" ? GOOD : undefined);
    const report = await json(`--header X-Key:secret ${server.url}/a.hevc?secret ${server.url}/b.hevc?secret`);
    assert.deepEqual(verdicts(report), [`${server.url}/a.hevc pass`, `${server.url}/b.hevc unreadable`]);
    assert.doesNotMatch(JSON.stringify(report), /secret/);
    assert.equal(server.requests[0].headers.get("X-Key"), "secret");
  }));

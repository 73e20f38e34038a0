import assert from "node:assert/strict";
import { renderGithub, renderJson, renderJunit, renderSarif, renderText } from "./api.ts";
import { baselineText, knownFindings, parseBaseline, withoutKnown } from "./baseline.ts";
import { judged } from "./checked_file.ts";

const ERROR = {
  rule: "hevc/byte-stream-start",
  severity: "error",
  field: "rate[1]",
  message: "rate[1] is 3124; it must be greater than 3124.",
  spec: "ISO/IEC 23008-2 E.3.3",
  count: 3,
  at: { byte: 2 ** 33, picture: 0, track: 1 },
  actual: 3124,
  expected: "greater than 3124",
  hint: "Raise it.",
};
const WARNING = {
  rule: "hdr10/dim",
  severity: "warning",
  field: "peak",
  message: "The display is very dim.",
  spec: "ST 2086",
  count: 1,
  at: {},
  actual: 0,
  expected: "at least 5",
};
const FILM = {
  path: "film.mkv",
  verdict: "fail",
  format: "matroska",
  streams: [{
    codec: "hevc",
    track: 1,
    pictures: 172800,
    bitRate: 52_340_000,
    hdr: ["HDR10", "Dolby Vision"],
    codecString: "hvc1.2.4.H153.B0",
    video: {
      width: 3840,
      height: 2160,
      bitDepth: 10,
      chroma: "4:2:0",
      colour: { primaries: 9, transfer: 16, matrix: 9, fullRange: false },
      frameRate: { num: 24000, den: 1001 },
    },
    profiles: [
      { standard: "hevc", profile: "Main 10", tier: "High", level: "5.1", lowestLevel: "5", conforms: false },
      { standard: "dovi", profile: "8.1", detail: "CM v4.0", conforms: true },
    ],
  }],
  findings: [ERROR, WARNING],
  notChecked: [{ what: "layer 1", why: "Only the base layer is read." }],
};
const EMPTY = { path: "a.hevc", verdict: "pass", streams: [], findings: [], notChecked: [] };
const MISSING = { ...EMPTY, path: "b.hevc", verdict: "unreadable", reason: "The input is empty." };

Deno.test("text says what the stream is, then its profiles, findings and gaps", () => {
  assert.equal(
    renderText([FILM]),
    `film.mkv (Matroska)
  track 1  HEVC, 3840×2160, 23.976 fps, 10-bit 4:2:0
  length   172800 pictures, 2:00:07, 52.3 Mbit/s
  colour   BT.2020 primaries, PQ transfer, BT.2020 NCL matrix, limited range
  HDR      HDR10; Dolby Vision
  codec    hvc1.2.4.H153.B0

  ✗ fails     HEVC          Main 10 profile, High tier, level 5.1 (lowest level that fits: 5)
  ✓ conforms  Dolby Vision  profile 8.1, CM v4.0

error[hevc/byte-stream-start]: rate[1] is 3124; it must be greater than 3124.
  --> film.mkv: track 1, picture 0, byte 8589934592, first of 3
   = clause: ISO/IEC 23008-2 E.3.3
   = hint: Raise it.

warning[hdr10/dim]: The display is very dim.
  --> film.mkv
   = field: peak is 0
   = expected: at least 5
   = clause: ST 2086

not checked:
  - layer 1: Only the base layer is read.

FAIL film.mkv: 1 error, 1 warning, 1 part not checked
`,
  );
});

Deno.test("colour and wrapping change no word, and many files get one summary", () => {
  const files = [EMPTY, MISSING, FILM];
  const plain = renderText(files);
  const coloured = renderText(files, { colour: true });
  assert.notEqual(coloured, plain);
  assert.equal(coloured.replaceAll("\x1b", "␛").replace(/␛\[[\d;]+m/g, ""), plain);
  const narrow = renderText(files, { width: 60 });
  assert.match(narrow, /BT\.2020 NCL\n {11}matrix/);
  assert.deepEqual(narrow.split(/\s+/), plain.split(/\s+/));
  const summary = "3 files: 1 passed, 1 failed, 1 unreadable; 1 error, 1 warning";
  assert.ok(plain.endsWith(`${summary}\n  UNREADABLE  b.hevc\n  FAIL        film.mkv\n`));
});

Deno.test("JSON has the files as they are, and their totals", () => {
  const skipped = [{ path: "a.txt", reason: "Text." }];
  assert.deepEqual(JSON.parse(renderJson([FILM, MISSING], { skipped })), {
    schemaVersion: 1,
    files: [FILM, MISSING],
    skipped,
    summary: { files: 2, pass: 0, fail: 1, unreadable: 1, skipped: 1, error: 1, warning: 1, info: 0, baselined: 0 },
  });
});

Deno.test("JUnit has a suite for each file, and fails the cases that failed the run", () => {
  const xml = renderJunit([FILM, MISSING, EMPTY]);
  assert.match(xml, /^<\?xml .*\?>\n<testsuites name="codeclint" tests="5" failures="1" errors="1">\n/);
  assert.match(xml, /<testsuite name="film.mkv" tests="3" failures="1" errors="0" skipped="1">/);
  assert.match(
    xml,
    /name="hevc\/byte-stream-start rate\[1\] \(track 1\)" classname="film.mkv">\s+<failure message="rate/,
  );
  assert.match(xml, /<error message="The input is empty." type="unreadable">/);
  assert.match(renderJunit([FILM], { failOn: "warning" }), /tests="3" failures="2"/);
  assert.match(renderJunit([{ ...FILM, findings: [WARNING, WARNING] }]), /name="hdr10\/dim peak #2"/);
});

Deno.test("SARIF locates each result, describes its rule and marks what a baseline knows", () => {
  const film = { ...FILM, path: "./my films/a#1.mkv", findings: [ERROR], baselined: [WARNING] };
  const log = JSON.parse(renderSarif([film, { ...MISSING, path: "C:\\in\\b.hevc" }], { version: "1.0" }));
  const [{ tool: { driver }, results, invocations: [invocation] }] = log.runs;
  assert.deepEqual([log.version, driver.name, driver.version], ["2.1.0", "codeclint", "1.0"]);
  assert.deepEqual(results.map(({ ruleIndex }) => driver.rules[ruleIndex].id), [ERROR.rule, WARNING.rule]);
  assert.match(driver.rules[results[0].ruleIndex].shortDescription.text, /start code/);
  assert.deepEqual(results.map((r) => [r.level, r.baselineState]), [["error", "new"], ["warning", "unchanged"]]);
  assert.deepEqual(results[0].locations[0].physicalLocation, {
    artifactLocation: { uri: "my%20films/a%231.mkv" },
    region: { startLine: 1, byteOffset: 2 ** 33 },
  });
  assert.equal(invocation.executionSuccessful, false);
  const [gap, failure] = invocation.toolExecutionNotifications;
  assert.match(gap.message.text, /Not checked: layer 1/);
  assert.equal(failure.locations[0].physicalLocation.artifactLocation.uri, "file:///C:/in/b.hevc");
});

Deno.test("GitHub gets one command for each finding, on the segment that holds it", () => {
  const findings = [{ ...WARNING, severity: "info", message: "100% peak 0, at least 5", segment: "a,b:c.m4s" }];
  assert.deepEqual(renderGithub([{ ...EMPTY, findings }, MISSING]).split("\n"), [
    "::notice file=a%2Cb%3Ac.m4s,title=hdr10/dim::100%25 peak 0, at least 5%0Aat: a,b:c.m4s%0Aclause: ST 2086",
    "::error file=b.hevc,title=unreadable::b.hevc: The input is empty.",
    "2 files: 1 passed, 1 unreadable; 1 note",
    "",
  ]);
});

Deno.test("users' text stays text in every format", () => {
  const nasty = '::error::x##[group]\x1b[2J\r\n::error::y\x9b\u202e\x00\ud800\uffff</testcase>&"]]>{0}[a](http://b)';
  const finding = { ...ERROR, field: nasty, message: nasty, actual: nasty, segment: nasty };
  const stream = { ...FILM.streams[0], hdr: [nasty], codecString: nasty };
  const files = [
    { ...FILM, path: nasty, streams: [stream], findings: [finding], notChecked: [{ what: nasty, why: nasty }] },
    { ...MISSING, path: nasty, reason: nasty },
  ];
  const options = { skipped: [{ path: nasty, reason: nasty }] };
  for (const render of [renderText, renderJson, renderJunit, renderSarif, renderGithub]) {
    const report = render(files, options);
    assert.deepEqual([..."\x1b\r\x9b\u202e\x00"].filter((character) => report.includes(character)), [], render.name);
    // A CI log takes these as commands.
    if (render !== renderGithub && render !== renderJunit) assert.doesNotMatch(report, /^\s*::|##\[/m, render.name);
  }
  assert.equal(JSON.parse(renderJson(files)).files[0].path, nasty);
  assert.equal(renderGithub(files).split("\n").length, 4);
  const xml = renderJunit(files);
  assert.equal(xml.match(/<\/testcase>/g).length, xml.match(/<testcase /g).length);
  assert.doesNotMatch(xml, /&(?!amp;|lt;|gt;|quot;|#\d+;)|\]\]>|\uffff|\ud800|##\[/);
  const { text } = JSON.parse(renderSarif(files)).runs[0].results[0].message;
  assert.ok(text.includes("{{0}}\\[a\\](http://b)"));
});

Deno.test("a baseline knows a finding wherever it moves, but not a new field, track or severity", () => {
  const text = baselineText(new Map([["z", []], ["film.mkv", knownFindings(FILM)]]));
  assert.equal(text, baselineText(new Map([["film.mkv", knownFindings({ findings: [WARNING, ERROR, ERROR] })]])));
  const known = parseBaseline(JSON.parse(text)).get("film.mkv");
  const verdict = (finding) => judged(withoutKnown({ ...FILM, findings: [finding] }, known)).verdict;
  assert.equal(verdict({ ...ERROR, count: 9, actual: 1, message: "", at: { byte: 5, picture: 7, track: 1 } }), "pass");
  assert.equal(verdict({ ...ERROR, field: "rate[2]" }), "fail");
  assert.equal(verdict({ ...ERROR, at: { track: 2 } }), "fail");
  assert.equal(verdict({ ...WARNING, severity: "error" }), "fail");
  assert.deepEqual(parseBaseline(JSON.parse(baselineText(new Map()))), new Map());
  assert.throws(() => parseBaseline({ baselineVersion: 2, files: [] }), /reads up to 1/);
  assert.throws(() => parseBaseline({ schemaVersion: 1 }), /--write-baseline/);
});

Deno.test("a baseline's paths match however they were typed", () => {
  const known = (rule) => [{ rule, severity: "error" }];
  const baseline = parseBaseline({ baselineVersion: 1, files: { "./a/b.mkv": known("x"), "a\\b.mkv": known("y") } });
  assert.deepEqual([...baseline], [["a/b.mkv", [...known("x"), ...known("y")]]]);
});

import assert from "node:assert/strict";
import { concatBytes } from "../bits/bytes.ts";
import { displaySei, lightSei, pqStream } from "../../scripts/vectors/hdr10/build.ts";
import { colour, hevcStream } from "../../scripts/vectors/hevc/build.ts";
import { renderHtml, renderText, validate } from "../../mod.ts";
import { Findings } from "../rule/findings.ts";
import { detectedRule } from "../rule/rule.ts";
import { settleVerdicts } from "./verdicts.ts";

const ruleOf = (id, demand, severity, spec = "A standard") => detectedRule({ id, spec, demand, severity, summary: "" });
const TOLERATED = ruleOf("hevc/a", "shall", "warning");

function settled(rules, settings = {}, verdict = {}, unchecked = false) {
  const [file, track] = [new Findings(settings), new Findings(settings, 1)];
  for (const rule of rules) file.check(rule, { field: "x", actual: 1, expected: "2" });
  const verdicts = [{ standard: "hevc", profile: "Main", conforms: true, ...verdict }];
  settleVerdicts(verdicts, [file, track], unchecked);
  return { ...verdicts[0], severities: file.list.map(({ severity }) => severity) };
}

Deno.test("a tolerated shall is named, and strict makes it an error", () => {
  const others = [ruleOf("hevc/b", "should", "warning"), ruleOf("hevc/c", "practice", "info")];
  const lenient = settled([TOLERATED, ...others]);
  assert.deepEqual([lenient.conforms, lenient.tolerated], [true, ["hevc/a"]]);
  const strict = settled([TOLERATED, ...others], { strict: true });
  assert.deepEqual([strict.conforms, strict.tolerated], [false, undefined]);
  assert.deepEqual(strict.severities, ["error", "warning", "info"]);
});

Deno.test("an override can hide a finding, but never earns a tick", () => {
  assert.deepEqual(settled([TOLERATED], { severities: { "hevc/a": "off" } }).tolerated, ["hevc/a"]);
  const lowered = settled([TOLERATED], { strict: true, severities: { "hevc/a": "info" } });
  assert.deepEqual([lowered.conforms, lowered.severities], [false, ["info"]]);
  assert.equal(settled([ruleOf("hevc/b", "should", "warning")], { severities: { "hevc/b": "error" } }).conforms, false);
});

Deno.test("an error counts against its standard, whichever group found it", () => {
  const conforms = (id, spec) => settled([ruleOf(id, "shall", "error", spec)]).conforms;
  assert.equal(conforms("hevc/x"), false);
  assert.equal(conforms("hdr10/x", "ISO/IEC 23008-2 D.3.28"), false);
  assert.equal(conforms("hdr10/x", "ISO/IEC 23008-2 D.2.28; AV1 5.8.4"), false);
  assert.equal(conforms("hdr10/x", "SMPTE ST 2086; ISO/IEC 23008-2 D.3.28"), true);
  assert.equal(conforms("mp4/x", "ISO/IEC 14496-12"), true);
  assert.equal(conforms("target/x", "ISO/IEC 23008-2 A.4"), true);
});

Deno.test("no tick stands beside a level that is too low, or a track that was not checked", () => {
  assert.equal(settled([], {}, { level: "4", lowestLevel: "4.1" }).conforms, false);
  assert.equal(settled([], {}, { level: "4.1", lowestLevel: "4.1" }).conforms, true);
  const unseen = settled([], {}, {}, true);
  assert.deepEqual([unseen.conforms, unseen.unchecked], [false, true]);
});

Deno.test("reports show all four states of a profile line", () => {
  const states = [{}, { tolerated: ["hevc/a"] }, { conforms: false }, { conforms: false, unchecked: true }];
  const profiles = states.map((state) => ({ standard: "hevc", profile: "Main", conforms: true, ...state }));
  const streams = [{ codec: "hevc", pictures: 1, hdr: [], profiles }];
  const files = [{ path: "a", verdict: "pass", streams, findings: [], notChecked: [] }];
  assert.match(renderText(files), /✓ conforms .*\n +! tolerated .*breaks hevc\/a\n +✗ fails .*\n +\? not checked /);
  assert.match(renderHtml(files), /Yes[^]*With tolerated faults[^]*hevc\/a[^]*>No<[^]*Not checked/);
});

Deno.test("each change of a stream is listed with its place and values", async () => {
  const sdr = hevcStream({ sps: colour(1, 1, 1) });
  const report = await validate(concatBytes([sdr, pqStream([{ sei: [displaySei(), lightSei(1000, 400)] }]), sdr]));
  const changes = report.streams[0].changes.filter(({ what }) => what === "transfer" || what === "content light level");
  assert.deepEqual(changes.map(({ picture, from, to }) => [picture, from, to]), [
    [1, "BT.709 (1)", "PQ (16)"],
    [1, "none", "MaxCLL 1000 and MaxFALL 400"],
    [2, "PQ (16)", "BT.709 (1)"],
    [2, "MaxCLL 1000 and MaxFALL 400", "none"],
  ]);
  assert.equal(changes[0].byte, sdr.length + 4);
  assert.match(renderText([{ path: "a", ...report }]), /changes +at picture 2: .*transfer BT\.709/);
});

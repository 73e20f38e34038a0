import assert from "node:assert/strict";
import { displaySei, pqStream } from "../../scripts/vectors/hdr10/build.ts";
import { hdr10PlusSei, messageOf, sceneSei, sceneStream } from "../../scripts/vectors/hdr10plus/build.ts";
import { concatBytes } from "../bits/bytes.ts";
import { decodeMasteringDisplay } from "../hdr10/syntax/convert.ts";
import { Picture } from "../media/picture.ts";
import { StructReader } from "../media/struct_reader.ts";
import { Findings } from "../rule/findings.ts";
import { validate } from "../validate/validate.ts";
import { Hdr10PlusChecker } from "./checker.ts";

const own = (findings) =>
  findings.filter(({ rule }) => rule.startsWith("hdr10")).map(({ rule, count }) => `${rule} ${count}`);
const stream = (...messages) => pqStream(messages.map((message) => ({ sei: [displaySei(), hdr10PlusSei(message)] })));

Deno.test("a repeated payload is counted each time, with and without inspection", async () => {
  const wrong = messageOf([{ fraction_bright_pixels: 1001 }]);
  for (const options of [{}, { inspector() {} }]) {
    const { findings } = await validate(stream(wrong, wrong, messageOf(), messageOf(), wrong), options);
    assert.deepEqual(own(findings), ["hdr10plus/fraction-bright-pixels-range 3"]);
  }
});

Deno.test("a payload that was sound is judged again in a smaller picture", async () => {
  const pictures = [{ sei: [displaySei(), hdr10PlusSei(messageOf([{}, {}]))] }];
  const { findings } = await validate(
    concatBytes([pqStream(pictures), pqStream(pictures, { pic_width_in_luma_samples: 32 })]),
  );
  assert.equal(findings.find(({ rule }) => rule === "hdr10plus/window-corner-range")?.at.picture, 1);
});

Deno.test("a mix of profiles is N/A, and is no error", async () => {
  const plain = messageOf([{ tone_mapping_flag: 0 }], { targeted_system_display_maximum_luminance: 0 });
  const { streams } = await validate(stream(plain, messageOf()));
  const detail = "both profile A and profile B frames";
  assert.deepEqual(streams[0].profiles.at(-1), { standard: "hdr10plus", profile: "N/A", conforms: true, detail });
});

Deno.test("brightness is recorded in cd/m², with gaps where pictures have no message", async () => {
  const { streams: [{ series }] } = await validate(sceneStream("0-5"), { series: true });
  const values = (id) => series.filter((entry) => entry.id === id).map(({ unit, max }) => [unit, max]);
  assert.deepEqual(values("hdr10plus-peak"), [["cd/m²", [900, null, 900]]]);
  assert.deepEqual(values("hdr10plus-average"), [["cd/m²", [30, null, 30.5]]]);
});

Deno.test("start codes of three bytes, zeros after a slice and an end of sequence change nothing", async () => {
  const half = [...sceneStream("001")];
  const short = half.filter((_, i) => half.slice(i, i + 5).join() !== "0,0,0,1,2");
  const { findings, streams } = await validate(concatBytes([half, [0, 0, 0, 0, 0, 1, 0x48, 1], short]));
  assert.deepEqual([own(findings), streams[0].pictures, streams[0].hdr.at(-1)], [[], 6, "HDR10+ (profile B)"]);
});

Deno.test("the container's mastering display counts, also for peaks", () => {
  const run = (masteringDisplay) => {
    const findings = new Findings();
    const checker = new Hdr10PlusChecker({ codec: "av1", findings, structs: new StructReader(), series: false });
    checker.configure({ offset: 0, type: "av01", masteringDisplay });
    const picture = Object.assign(new Picture(), { t35: [{ bytes: sceneSei(0).payload, offset: 0 }] });
    checker.picture(picture);
    checker.end();
    assert.ok(picture.hasHdr10Plus);
    return own(findings.list);
  };
  const display = (max) => decodeMasteringDisplay(displaySei({ max }).payload, "hevc");
  assert.deepEqual(run(undefined), ["hdr10plus/mastering-display-missing 1"]);
  assert.deepEqual(run(display(10_000_000)), []);
  assert.deepEqual(run(display(6_000_000)), ["hdr10plus/peak-above-mastering-display 1"]);
});

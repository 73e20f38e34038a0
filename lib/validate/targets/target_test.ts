import assert from "node:assert/strict";
import { doviStream, profile5, rpu, rpuFile } from "../../../scripts/vectors/dovi/build.ts";
import { colour, hevcStream } from "../../../scripts/vectors/hevc/build.ts";
import { DISPLAY_SEI } from "../../../scripts/vectors/target/build.ts";
import { concatBytes } from "../../bits/bytes.ts";
import { PROFILES } from "../../hevc/profiles.ts";
import { InputError } from "../../rule/input_error.ts";
import { RULES } from "../catalog.ts";
import { validate } from "../validate.ts";
import { DEFINITIONS } from "./definitions.ts";
import { TARGETS } from "./list.ts";
import { parseTarget } from "./parse.ts";

async function findingsUnder(target, input, options = {}) {
  const { findings } = await validate(input, { require: [target], ...options });
  return findings.filter(({ rule }) => rule.startsWith("target/"));
}

Deno.test("a name gives its profile, level and tier", () => {
  const hevc = (name) => {
    const { profile, level } = parseTarget(name).hevc;
    return [profile?.name, level?.idc, level?.tier].join();
  };
  assert.equal(hevc("hevc:main10@5.1"), "Main 10,153,Main");
  assert.equal(hevc("hevc:Main 4:2:2 10@5.0:High"), "Main 4:2:2 10,150,High");
  assert.equal(hevc("hevc:main444-12-intra"), "Main 4:4:4 12 Intra,,");
  for (const name of ["hevc@4:high", "hevc:4.0:high", "hevc:@4:high"]) assert.equal(hevc(name), ",120,High");
  for (const profile of PROFILES) {
    assert.equal(parseTarget(`hevc:${profile.name}`).hevc.profile, profile);
  }
  assert.deepEqual(parseTarget("av1:high@5").av1, { profile: 1, level: { name: "5.0", tier: "Main" } });
  assert.deepEqual(parseTarget("dovi:10.4@9").dovi, { profiles: ["10.4"], maxLevel: 9 });
  assert.deepEqual(parseTarget("hdr10plus:B").hdr10plus, { profile: "B" });
});

Deno.test("a wrong name is refused with what would be right", () => {
  const cases = {
    "hevc:mian10@5.1": /Did you mean "main10"/,
    "hvec:main10": /Did you mean "hevc:main10"/,
    "main10@5.1": /Did you mean "hevc:main10@5.1"/,
    "hdr10+:b": /Did you mean "hdr10plus:b"/,
    "HDR10": /Did you mean "hdr10"/,
    "hevc:main10@5.3": /unknown level.*5\.1, 5\.2, 6/,
    "hevc:main@3.1:high": /High tier starts at level 4/,
    "hevc:main@5:hihg": /Did you mean "high"/,
    "hevc:": /unknown profile/,
    "hevc@": /unknown level/,
    "av1:main@4.2": /unknown level/,
    "dovi:8.3": /8\.1, 8\.2, 8\.4/,
    "dovi:5@7:high": /Write it as dovi/,
    "hdr10plus:c": /a or b/,
    "hdr10:b": /Write it as hdr10\./,
    "": /The targets are hevc/,
    "constructor": /The targets are/,
    ["x".repeat(1000)]: /at most 100 characters/,
  };
  for (const [name, message] of Object.entries(cases)) {
    assert.throws(() => parseTarget(name), (error) => error instanceof InputError && message.test(error.message), name);
  }
});

Deno.test("every target is listed, is in the manual, and binds only warnings that exist", () => {
  assert.deepEqual(TARGETS.map(({ form }) => form.split("[")[0]), Object.keys(DEFINITIONS));
  const manual = Deno.readTextFileSync("docs/targets.md").replaceAll("\\|", "|");
  for (const { form } of TARGETS) assert.ok(manual.includes(`\`${form}\``), form);
  for (const id of Object.values(DEFINITIONS).flatMap(({ binds }) => binds ?? [])) {
    assert.equal(RULES.find((rule) => rule.id === id)?.severity, "warning", id);
  }
});

Deno.test("every target says what it doesn't cover, or that it can't apply", async () => {
  const struct = { type: "MetadataHdrCll", value: { max_cll: 1000, max_fall: 400 } };
  for (const input of [hevcStream(), rpuFile(rpu()), new TextEncoder().encode(JSON.stringify(struct))]) {
    for (const name of Object.keys(DEFINITIONS)) {
      const { findings, notChecked } = await validate(input, { require: [name] });
      const refused = findings.some(({ rule, severity }) => rule === "target/not-applicable" && severity === "error");
      assert.notEqual(refused, notChecked.some(({ what }) => what.startsWith(`${name}: `)), name);
    }
  }
});

Deno.test("a finding says what was required and what was found", async () => {
  const message = async (target, input) => (await findingsUnder(target, input)).map(({ message }) => message).join();
  assert.equal(await message("hevc@1", hevcStream()), "hevc@1 requires at most level 1, but found level 2.");
  assert.equal(await message("av1:main", hevcStream()), "av1:main requires AV1 video, but found HEVC.");
  assert.equal(
    await message("dovi:8.1", rpuFile(rpu(profile5))),
    "dovi:8.1 requires Dolby Vision profile 8.1, but found profile 5.",
  );
});

Deno.test("a target holds for every sequence, not only the first", async () => {
  const hdr10 = hevcStream({ sps: colour(9, 16, 9), pictures: [{ sei: [DISPLAY_SEI] }] });
  const [sdr] = await findingsUnder("hdr10", concatBytes([hdr10, hevcStream({ sps: colour(1, 1, 1) })]));
  assert.deepEqual([sdr.rule, sdr.at.picture], ["target/hdr10", 1]);
  const eightBits = hevcStream({ sps: { bit_depth_luma_minus8: 0, bit_depth_chroma_minus8: 0 } });
  const [deeper] = await findingsUnder("hevc:main", concatBytes([eightBits, hdr10]));
  assert.deepEqual([deeper.rule, deeper.at.picture], ["target/hevc-profile", 1]);
  const hlg = doviStream([rpu()], { sps: colour(9, 18, 9) });
  const [changed] = await findingsUnder("dovi:8.1", concatBytes([doviStream([rpu()]), hlg]));
  assert.deepEqual([changed.field, changed.at.picture], ["dovi/profile-changes", 1]);
});

Deno.test("a bound warning that the user turned off does not fail the target", async () => {
  const fullRange = doviStream([rpu()], { sps: colour(9, 16, 9, 1) });
  assert.equal((await findingsUnder("dovi", fullRange)).length, 1);
  assert.deepEqual(await findingsUnder("dovi", fullRange, { rules: { "dovi/base-layer-signalling": "off" } }), []);
});

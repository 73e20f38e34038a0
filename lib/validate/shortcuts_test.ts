// A part that repeats a clean one is not checked again. An inspector turns that off, and so gives the right answer.
import assert from "node:assert/strict";
import { numberedHdr10Plus } from "../../scripts/fixtures/metadata.ts";
import { numberedRpus } from "../../scripts/fixtures/rpus.ts";
import { KEY, opening, removedAt, schedule, TD } from "../../scripts/vectors/av1/parts.ts";
import { displaySei, lightSei, pqStream } from "../../scripts/vectors/hdr10/build.ts";
import { accessUnits, annexB } from "../../scripts/vectors/hevc/build.ts";
import { concatBytes } from "../bits/bytes.ts";
import { crc32Mpeg2 } from "../bits/crc.ts";
import { addEmulationPrevention } from "../bits/emulation.ts";
import { encodeRpu } from "../dovi/rpus.ts";
import { Nal } from "../hevc/syntax/nal.ts";
import { Sei, writeSeiUnit } from "../hevc/syntax/sei.ts";
import { validate } from "./validate.ts";

/** Flips each bit of `bytes` in turn, and returns the rules that the inputs made from it break. */
async function rulesOfEachFlip(bytes, toInput) {
  const rules = new Set();
  for (let bit = 0; bit < 8 * bytes.length; bit++) {
    const flipped = bytes.slice();
    flipped[bit >> 3] ^= 0x80 >> (bit & 7);
    const input = toInput(flipped);
    const report = await validate(input);
    assert.deepEqual(report, await validate(input, { inspector() {} }), `bit ${bit}`);
    for (const { rule } of report.findings) rules.add(rule);
  }
  return rules;
}

function assertHas(rules, ...wanted) {
  assert.deepEqual(wanted.filter((rule) => !rules.has(rule)), []);
}

const PICTURES = accessUnits({
  hash: false,
  pictures: [
    { delimiter: 2 },
    ...[1, 2, 3, 4, 5, 6].map((poc) => ({ delimiter: 2, poc, refs: poc > 1 ? [poc - 1, poc - 2] : [0] })),
  ],
});

Deno.test("a fault in a delimiter or a slice header is found after any number of clean ones", async () => {
  const [delimiter, slice] = PICTURES[5];
  const withUnits = (...units) => annexB([...PICTURES.slice(0, 5).flat(), ...units, ...PICTURES[6]]);
  assertHas(
    await rulesOfEachFlip(delimiter, (unit) => withUnits(unit, slice)),
    "hevc/forbidden-zero-bit",
    "hevc/pic-type-range",
    "hevc/trailing-bits",
  );
  assertHas(
    await rulesOfEachFlip(slice, (unit) => withUnits(delimiter, unit)),
    "hevc/reference-missing",
    "hevc/slice-header-alignment",
    "hevc/temporal-id-within-sets",
  );
});

Deno.test("a slice pattern that was clean is checked again with new parameter sets", async () => {
  const pictures = [{}, ...[1, 2, 3, 4].map((poc) => ({ poc, refs: poc > 1 ? [poc - 1, poc - 2] : [0] }))];
  const roomy = accessUnits({ pictures }).flat();
  const [sps] = accessUnits({ sps: (sps) => sps.ordering.max_dec_pic_buffering_minus1.fill(1), pictures })[0]
    .filter((unit) => unit[0] >> 1 === Nal.SPS);
  const tight = roomy.map((unit) => unit[0] >> 1 === Nal.SPS ? sps : unit);
  const { findings } = await validate(annexB([...roomy, ...tight]));
  assert.equal(findings.find(({ rule }) => rule === "hevc/ref-pic-set-size")?.count, 3);
});

Deno.test("a fault in an HDR10+ message is found after clean ones with the same layout", async () => {
  const withLast = (last) =>
    annexB(
      PICTURES.slice(0, 3).flatMap((units, i) => {
        const sei = writeSeiUnit([{ payloadType: Sei.T35, payload: i === 2 ? last : numberedHdr10Plus(i) }]);
        return [...units.slice(0, -1), sei, units.at(-1)];
      }),
    );
  assertHas(
    await rulesOfEachFlip(numberedHdr10Plus(2), withLast),
    "hdr10plus/application-version",
    "hdr10plus/target-luminance-range",
    "hdr10plus/version-1-percentages",
    "hdr10plus/average-above-maxscl",
    "hdr10plus/distribution-order",
    "hdr10plus/payload-truncated",
  );
});

Deno.test("a fault in an RPU is found after clean ones with the same blocks", async () => {
  const [last, ...before] = numberedRpus(4).map((rpu) => encodeRpu(rpu, "payload")).reverse();
  const fileEndingIn = (rpu) =>
    concatBytes([...before.toReversed(), rpu].flatMap((bytes) => [[0, 0, 0, 1], addEmulationPrevention(bytes)]));
  const withCrc = (rpu) => {
    new DataView(rpu.buffer).setUint32(rpu.length - 5, crc32Mpeg2(rpu, 1, rpu.length - 5));
    return fileEndingIn(rpu);
  };
  assertHas(
    await rulesOfEachFlip(last, withCrc),
    "dovi/rpu-prefix",
    "dovi/rpu-terminator",
    "dovi/rpu-alignment-bits",
    "dovi/level1-order",
    "dovi/block-level-unknown",
  );
  const crc = last.slice(-5, -1);
  const withEnd = (bytes) => fileEndingIn(concatBytes([last.subarray(0, -5), bytes, last.subarray(-1)]));
  assert.deepEqual([...await rulesOfEachFlip(crc, withEnd)], ["dovi/rpu-crc"]);
});

Deno.test("light levels that repeat are compared with each new mastering display", async () => {
  const sequence = (nits) => pqStream([{ sei: [displaySei({ max: nits * 10_000 }), lightSei(1000, 400)] }]);
  const { findings } = await validate(concatBytes([sequence(4000), sequence(600)]));
  assert.equal(findings.find(({ rule }) => rule === "hdr10/max-cll-above-display")?.at.picture, 1);
});

Deno.test("an AV1 sequence header that repeats is judged again by the frames after it", async () => {
  // A decoder_buffer_delay of 0 is tolerated only while no frame has a removal time.
  const frames = (w) => [w.frame(KEY), TD, w.sequenceHeader(), w.frame({ ...KEY, ...removedAt(0) })];
  const { findings } = await validate(opening(frames, schedule(25, 25, { decoder_buffer_delay: 0 })));
  const delays = findings.filter(({ rule }) => rule === "av1/decoder-buffer-delay");
  assert.deepEqual(delays.map(({ severity, at }) => [severity, at.picture]), [["error", 1], ["warning", 0]]);
});

Deno.test("a unit that is not one whole T.35 message is read as any other SEI unit", async () => {
  const sei = writeSeiUnit([{ payloadType: Sei.T35, payload: new Uint8Array([0xb5, 0, 0, 0, 1, 0, 0]) }]);
  const [delimiter, slice] = PICTURES[1];
  assertHas(
    await rulesOfEachFlip(sei, (unit) => annexB([...PICTURES[0], delimiter, unit, slice])),
    "hevc/trailing-bits",
    "hevc/sei-type-reserved",
  );
});

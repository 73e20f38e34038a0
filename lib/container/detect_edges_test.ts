import assert from "node:assert/strict";
import { annexBFile, temporalUnits } from "../../scripts/vectors/av1/build.ts";
import { concatBytes } from "../bits/bytes.ts";
import { sniffAv1 } from "./av1/sniff.ts";
import { detectFormat } from "./detect.ts";

Deno.test("only the NAL unit types that Table 7-1 defines, and those of Dolby Vision, speak for HEVC", () => {
  const range = (first, last) => Array.from({ length: last - first + 1 }, (_, i) => first + i);
  const isTakenForHevc = (type) => {
    const unit = [0, 0, 0, 1, type << 1, 1, 0xaa, 0xbb];
    try {
      return detectFormat(concatBytes([unit, unit, unit])) === "hevc";
    } catch (error) {
      assert.equal(error.name, "InputError");
      return false;
    }
  };
  assert.deepEqual(range(0, 63).filter(isTakenForHevc), [...range(0, 9), ...range(16, 21), ...range(32, 40), 62, 63]);
});

Deno.test("AV1 without its first delimiter is known by a sequence header and one frame", () => {
  const [, sequence, frame] = temporalUnits()[0];
  assert.equal(sniffAv1(concatBytes([sequence, frame])), "obu");
  assert.equal(sniffAv1(sequence), undefined);
});

Deno.test("in Annex B, an OBU's own size must agree with obu_length (AV1 B.3)", () => {
  assert.equal(sniffAv1(annexBFile(temporalUnits())), "av1-annexb");
  assert.equal(sniffAv1(Uint8Array.of(4, 3, 2, 0x12, 0)), "av1-annexb");
  assert.equal(sniffAv1(Uint8Array.of(5, 4, 3, 0x12, 0, 0)), undefined);
});

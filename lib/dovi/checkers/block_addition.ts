// Matroska can keep the enhancement layer and the RPU of a picture beside its block, as NAL units with lengths.
import { removeEmulationPrevention } from "../../bits/emulation.ts";
import type { Payload } from "../../media/payload.ts";
import type { Picture } from "../../media/picture.ts";
import type { SampleEntry } from "../../media/sample.ts";
import { appended } from "../../media/short_list.ts";
import type { Findings } from "../../rule/findings.ts";
import { blockAdditionSyntax } from "../rules/stream.ts";

const RPU = 62;
const WRAPPED = 63;
const FIRST_NON_VCL = 32;
const HEADER_SIZE = 2;
/** The byte of hvcC and hvcE that ends with lengthSizeMinusOne. */
const LENGTH_SIZE_BYTE = 21;

/** Gives `picture` the RPUs and the enhancement layer of a block addition, as if they were in its block. */
export function takeBlockAddition(
  { bytes, offset }: Payload,
  entry: SampleEntry | undefined,
  picture: Picture,
  findings: Findings,
): void {
  const record = entry?.enhancementConfiguration ?? entry?.configuration;
  const lengthSize = ((record?.bytes[LENGTH_SIZE_BYTE] ?? 3) & 3) + 1;
  for (let at = 0; at < bytes.length;) {
    const start = at + lengthSize;
    const size = bytes.subarray(at, start).reduce((sum, byte) => sum * 256 + byte, 0);
    if (size < HEADER_SIZE || start + size > bytes.length) {
      const left = Math.max(0, bytes.length - start);
      const expected = `at least ${HEADER_SIZE}, and at most the ${left} bytes left in the block addition`;
      findings.at(offset + at, picture.index);
      return findings.check(blockAdditionSyntax, { field: "NALUnitLength", actual: size, expected });
    }
    at = start + size;
    const type = bytes[start] >> 1 & 63;
    if (type === RPU) {
      picture.rpus = appended(picture.rpus, {
        bytes: removeEmulationPrevention(bytes.subarray(start + HEADER_SIZE, at)),
        offset: offset + start,
      });
      continue;
    }
    // Muxers differ in whether they keep the header of type 63 that hides these units from a base layer decoder.
    const unit = type === WRAPPED ? start + HEADER_SIZE : start;
    const isFirstSlice = unit + HEADER_SIZE < at && bytes[unit] >> 1 < FIRST_NON_VCL &&
      bytes[unit + HEADER_SIZE] >= 0x80;
    picture.enhancementUnits++;
    if (isFirstSlice) picture.enhancementPictures++;
  }
}

// Common Encryption of AV1 in MP4.
import { obuName } from "../../../av1/syntax/obu.ts";
import type { Mp4Details } from "../../../media/sample.ts";
import { detectedRule, type Rule, rule, type Violation } from "../../../rule/rule.ts";
import { AV1_IN_MP4 } from "./sources.ts";

const AGAIN =
  "Players need unencrypted headers: only the tiles may be encrypted. Encrypt with a packager that supports AV1.";
const BLOCK = 16;

type Protection = NonNullable<Mp4Details["protection"]>;

export const PROTECTION_RULES: readonly Rule<Protection>[] = [
  rule({
    id: "mp4/av1-protection-scheme",
    ...AV1_IN_MP4.should("4"),
    summary: "An encrypted AV1 track uses the scheme cbcs or cenc.",
    hint: "AV1-ISOBMFF defines no other scheme, so players may not decrypt it.",
    check({ scheme_type: actual }, report): void {
      if (actual !== "cbcs" && actual !== "cenc") report({ field: "scheme_type", actual, expected: "cbcs or cenc" });
    },
  }),
  rule({
    id: "mp4/av1-encryption-pattern",
    ...AV1_IN_MP4.shall("4"),
    summary: "The scheme cenc has no pattern, and cbcs has the pattern 1:9, 5:5 or 10:0.",
    hint: "Encrypt the file again; 1:9 is the usual pattern for cbcs.",
    check({ scheme_type, crypt_byte_block, skip_byte_block }, report): void {
      const actual = `${crypt_byte_block}:${skip_byte_block}`;
      const allowed = scheme_type === "cenc" ? ["0:0"] : scheme_type === "cbcs" ? ["1:9", "5:5", "10:0"] : [actual];
      if (allowed.includes(actual)) return;
      const message = `The encryption pattern is ${actual}; under ${scheme_type} it must be ${allowed.join(" or ")}.`;
      report({ field: "crypt_byte_block", actual, message });
    },
  }),
];

export const av1EncryptedHeader: Rule<Violation> = detectedRule({
  id: "mp4/av1-encrypted-header",
  ...AV1_IN_MP4.shall("4, 4.1; AV1 HDR10+ 3.2"),
  summary: "An AV1 sample is encrypted in subsamples, and only the data of its tiles is encrypted.",
  hint: AGAIN,
});

/** Says that an OBU of `type` is encrypted before any tile data. */
export function encryptedObu(type: number): Violation {
  return { field: obuName(type), message: `Encryption covers bytes of a ${obuName(type)} that are not tile data.` };
}

/** An OBU with tile data in an encrypted sample. All positions are file offsets. */
export interface ProtectedTiles {
  scheme: string;
  tiles: number;
  /** The first tiles, as far as their sizes could be read: start, end, start, end. */
  bounds: readonly number[];
  end: number;
  /** The encrypted ranges that start in the OBU: start, end, start, end. */
  ranges: readonly number[];
}

export const av1EncryptedTiles: Rule<ProtectedTiles> = rule({
  id: "mp4/av1-encrypted-tiles",
  ...AV1_IN_MP4.shall("4.1"),
  summary: "Each tile has a subsample: under cbcs all its bytes, and under cenc its last whole blocks of 16 bytes.",
  hint: AGAIN,
  check({ scheme, tiles, bounds, end, ranges }, report): void {
    const field = "BytesOfProtectedData";
    const message = misplacedRange(scheme, bounds, ranges);
    if (message) report({ field, message });
    else if (scheme === "cenc") {
      const odd = ranges.findIndex((edge, i) => i % 2 === 1 && (edge - ranges[i - 1]) % BLOCK !== 0);
      if (odd >= 0) {
        report({ field, actual: ranges[odd] - ranges[odd - 1], expected: `a multiple of ${BLOCK} under cenc` });
      }
    } else if (ranges.length !== 2 * tiles || ranges.at(-1) !== end) {
      report({
        field,
        message: `An OBU with ${tiles} tiles has ${
          ranges.length / 2
        } encrypted ranges; under cbcs each tile must be one, to its last byte.`,
      });
    }
  },
});

/** Describes the first tile whose encrypted bytes are not those that the scheme asks for. */
function misplacedRange(scheme: string, bounds: readonly number[], ranges: readonly number[]): string | undefined {
  for (let tile = 0, range = 0; tile < bounds.length; tile += 2) {
    const [start, end] = [bounds[tile], bounds[tile + 1]];
    const size = end - start;
    const due = scheme === "cenc" ? size - size % BLOCK : size;
    const [from, to] = ranges[range] < end ? [ranges[range++], ranges[range++]] : [end, end];
    if (from === end - due && to === end) continue;
    const actual = from === to
      ? "none of it is encrypted"
      : `its bytes ${from - start} to ${to - start - 1} are encrypted`;
    const expected = due === 0 ? "it must not be encrypted" : `bytes ${size - due} to ${size - 1} must be encrypted`;
    return `Tile ${tile / 2} of an OBU has ${size} bytes, and ${actual}; under ${scheme}, ${expected}.`;
  }
}

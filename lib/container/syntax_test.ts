import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { written } from "../../scripts/vectors/container/track.ts";
import type { Coder } from "../bits/coder.ts";
import { BitReader } from "../bits/reader.ts";
import { av1Configuration, hevcConfiguration, readPartly } from "./decoder_configuration.ts";
import * as boxes from "./mp4/syntax.ts";

// Small values keep counts and versions in reach; letters make four-character codes.
const byte = fc.oneof(fc.constant(0), fc.integer({ min: 0, max: 2 }), fc.integer({ min: 0x20, max: 0x3f }));
const letter = fc.integer({ min: 0x61, max: 0x7a });
const WITH_CODES: Record<string, (bytes: number[], letters: number[]) => number[]> = {
  fileType: (_, letters) => letters,
  handler: (bytes, letters) => bytes.toSpliced(8, 0, ...letters),
  sampleToGroup: (bytes, letters) => bytes.toSpliced(4, 0, ...letters),
  sampleGroupDescription: (bytes, letters) => bytes.toSpliced(4, 0, ...letters),
  colourInformation: (bytes) => [0x6e, 0x63, 0x6c, bytes[9] & 1 ? 0x78 : 0x63, ...bytes],
  hevcConfiguration: (bytes) => bytes.toSpliced(22, 0, 1, 0xa0, 0, bytes[0] & 1, 0, bytes[1] & 15),
};

for (const [name, syntax] of Object.entries({ hevcConfiguration, av1Configuration, ...boxes })) {
  Deno.test(`${name} reads back what it writes`, async () => {
    const code = syntax as (io: Coder, value: unknown) => void;
    const sources = [
      fc.array(byte, { minLength: 100, maxLength: 100 }),
      fc.array(letter, { minLength: 16, maxLength: 16 }),
    ] as const;
    await fc.assert(
      fc.property(...sources, (bytes, letters) => {
        const { value, error } = readPartly(
          new BitReader(Uint8Array.from(WITH_CODES[name]?.(bytes, letters) ?? bytes)),
          code,
        );
        assert.equal(error, undefined);
        assert.deepEqual(readPartly(new BitReader(written(code, structuredClone(value))), code), { value });
      }),
      { seed: 4, numRuns: 20 },
    );
  });
}

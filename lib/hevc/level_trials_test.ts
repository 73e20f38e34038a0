import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { LevelTrials } from "./level_trials.ts";
import { LEVELS, limitsOf, maxBitRate, maxCpbSize } from "./levels.ts";
import { PROFILES } from "./profiles.ts";
import { LEVEL_PICTURE_RULES } from "./rules/level_pictures.ts";

/** The bits that each picture lacks in one level's buffer, which starts full and fills at the level's rate. */
function missingBits(level, pictures) {
  const limits = limitsOf(level, PROFILES[0], 1);
  const size = maxCpbSize(limits, false);
  let held = size;
  return pictures.map(([bits, seconds]) => {
    held = Math.min(size, held + maxBitRate(limits, false) * seconds) - bits;
    const missing = Math.max(0, -held);
    held += missing;
    return missing;
  });
}

Deno.test("the buffers of all levels, run together, give what each gives alone", async () => {
  const bits = fc.oneof(fc.nat(4000), fc.nat(400_000), fc.nat(4_000_000));
  const pictures = fc.array(fc.tuple(bits, fc.constantFrom(1 / 64, 1 / 16, 4)), { maxLength: 40, size: "max" });
  await fc.assert(
    fc.property(pictures, fc.constantFrom(...LEVELS.slice(0, 4)), (pictures, level) => {
      const trials = new LevelTrials();
      trials.scale(PROFILES[0], 1);
      const missing = pictures.map(([bits, seconds]) => trials.drain(bits, seconds, trials.of(level)));
      assert.deepEqual(missing, missingBits(level, pictures));
      for (const other of LEVELS) assert.equal(trials.of(other).fits, !missingBits(other, pictures).some(Boolean));
    }),
    { seed: 23008, numRuns: 300 },
  );
});

Deno.test("a level fits only if it allows each picture, though smaller demands are not tried again", async () => {
  const picture = fc.record({
    interval: fc.constantFrom(1 / 120, 1 / 25, 1),
    bytes: fc.oneof(fc.nat(20_000), fc.nat(400_000)),
    sliceSegments: fc.constantFrom(1, 1, 2, 20),
    tiles: fc.constantFrom(1, 1, 4),
    references: fc.nat(8),
  });
  const demand = (values, limits) => ({ ...values, limits, first: false, late: undefined, samples: 4096 });
  await fc.assert(
    fc.property(fc.array(picture, { maxLength: 8 }), (pictures) => {
      const trials = new LevelTrials();
      trials.scale(PROFILES[0], 1);
      for (const values of pictures) trials.tryPicture(demand(values));
      for (const level of LEVELS) {
        let fits = true;
        for (const values of pictures) {
          const subject = demand(values, limitsOf(level, PROFILES[0], 1));
          for (const rule of LEVEL_PICTURE_RULES) rule.check(subject, () => fits = false);
        }
        assert.equal(trials.of(level).fits, fits);
      }
    }),
    { seed: 23008, numRuns: 300 },
  );
});

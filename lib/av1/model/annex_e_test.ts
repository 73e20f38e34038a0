// Compares the model with Annex E's decode process as it is written: ten buffers with their counts, and times as exact
// whole numbers. The model itself works with another formulation, in floating point.
import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { levelsOf } from "../levels.ts";
import { FrameHeader, INTER_FRAME, KEY_FRAME } from "../syntax/frame.ts";
import { DecoderModel, TimedFrame } from "./decoder_model.ts";
import { LevelDecoder } from "./level_decoder.ts";

const [LEVEL] = levelsOf(0, 0);
const FRAME_RATE = 30;
/** Units in a second, so that a bit, a sample, a tick and a delay are each a whole number of them. */
const SECOND = 1_500_000n * 5_529_600n * 90_000n * BigInt(FRAME_RATE);
const TICK = SECOND / 90n;

function byTheText(frames, { displayDelay, decoderDelay, encoderDelay, scheduled }) {
  const pool = Array.from({ length: 10 }, () => ({ decoder: 0, shownAs: -1 }));
  const vbi = new Array(8).fill(-1);
  const groups = [];
  const faults = [];
  let [time, lastBit, start, shown] = [BigInt(decoderDelay) * SECOND / 90_000n, 0n, undefined, 0];
  const firstRemoval = time;
  const presentation = (j) => start + BigInt(j) * SECOND / BigInt(FRAME_RATE);
  const freeFrom = (buffer) =>
    buffer.shownAs < 0 ? 0n : start === undefined ? 1n << 200n : presentation(buffer.shownAs);
  for (const [index, frame] of frames.entries()) {
    let current = vbi[frame.slot];
    if (!frame.existing) {
      const unreferenced = pool.filter((buffer) => buffer.decoder === 0).sort((a, b) =>
        Number(freeFrom(a) - freeFrom(b))
      );
      const free = freeFrom(unreferenced[0]);
      const removal = scheduled ? firstRemoval + BigInt(frame.removal) * TICK : free > time ? free : time;
      const latest = removal - BigInt(decoderDelay + encoderDelay) * SECOND / 90_000n;
      const firstBit = latest > lastBit ? latest : lastBit;
      lastBit = firstBit + BigInt(frame.bits) * SECOND / 1_500_000n;
      groups.push({ firstBit, lastBit, removal });
      if (lastBit > removal) faults.push("av1/smoothing-buffer-underflow");
      // The buffer holds one second of arrivals. It is fullest just before a removal, or when a group is all in.
      const held = (t) =>
        groups.reduce(
          (sum, g) => g.removal < t || g.firstBit > t ? sum : sum + (t < g.lastBit ? t : g.lastBit) - g.firstBit,
          0n,
        );
      const instants = [lastBit, ...groups.map((g) => g.removal).filter((t) => t > firstBit && t < lastBit)];
      if (instants.some((t) => held(t) > SECOND)) faults.push("av1/smoothing-buffer-overflow");
      if (free > removal) faults.push("av1/frame-buffer-unavailable");
      current = pool.indexOf(unreferenced[0]);
      pool[current].shownAs = -1;
      time = removal + BigInt(frame.samples) * SECOND / 5_529_600n;
      for (let slot = 0; slot < 8; slot++) {
        if ((frame.refresh >> slot & 1) === 0) continue;
        if (vbi[slot] >= 0) pool[vbi[slot]].decoder--;
        vbi[slot] = current;
        pool[current].decoder++;
      }
      if (groups.length === displayDelay + 1) start = time;
    }
    if (frame.existing || frame.shown) {
      if (start !== undefined && time > presentation(shown)) faults.push("av1/display-frame-late");
      pool[current].shownAs = shown++;
    }
    if (faults.length > 0) return { index, faults };
  }
}

function byTheModel(frames, { displayDelay, decoderDelay, encoderDelay, scheduled }) {
  const parameters = {
    decoder_buffer_delay: decoderDelay,
    encoder_buffer_delay: encoderDelay,
    low_delay_mode_flag: 0,
    decodingTick: scheduled ? 1 / 90 : 0,
    slack: 0,
  };
  const faults = [];
  const ofTheProcess = /buffer-(under|over|unav)|late/;
  const decoder = new LevelDecoder(LEVEL, parameters, ({ id }) => ofTheProcess.test(id) && faults.push(id));
  const model = new DecoderModel([decoder], displayDelay);
  let shown = 0;
  for (const [index, frame] of frames.entries()) {
    const header = Object.assign(new FrameHeader(), {
      frame_type: index === 0 ? KEY_FRAME : INTER_FRAME,
      show_existing_frame: Number(frame.existing),
      frame_to_show_map_idx: frame.slot,
      refresh_frame_flags: frame.existing ? 0 : frame.refresh,
    });
    model.add(Object.assign(new TimedFrame(header), {
      picture: shown,
      bits: frame.bits,
      decodeSamples: frame.samples,
      presentation: frame.existing || frame.shown ? shown++ / FRAME_RATE : NaN,
      removal: scheduled ? frame.removal / 90 : NaN,
    }));
    if (faults.length > 0) return { index, faults };
  }
}

const rarely = fc.nat(4).map((n) => n === 0);
const anyFrame = fc.record({
  existing: rarely,
  shown: rarely.map((hidden) => !hidden),
  slot: fc.nat(7),
  refresh: fc.oneof(fc.nat(8).map((n) => 1 << n & 0xff), fc.nat(7).map((n) => 1 << n), fc.nat(255)),
  bits: fc.constantFrom(80, 8_000, 48_008, 64_000, 120_000),
  samples: fc.constantFrom(4096, 92_160, 147_456),
  gap: fc.integer({ min: 1, max: 4 }),
});
const anySettings = fc.record({
  scheduled: fc.boolean(),
  bitScale: fc.constantFrom(1, 1, 3),
  displayDelay: fc.nat(9),
  decoderDelay: fc.constantFrom(20_000, 70_000, 90_000),
  encoderDelay: fc.constantFrom(0, 20_000, 300_000),
});

Deno.test("the model fails first at the same frame, and in the same way, as the text's decode process", async () => {
  const outcomes = new Set();
  const lengths = { minLength: 60, maxLength: 60 };
  await fc.assert(
    fc.property(fc.array(anyFrame, lengths), anySettings, (drawn, given) => {
      const settings = given.scheduled ? given : { ...given, decoderDelay: 70_000, encoderDelay: 20_000 };
      let removal = 0;
      const frames = drawn.map((frame, i) =>
        i === 0
          ? { ...frame, existing: false, shown: true, refresh: 0xff, removal }
          : { ...frame, bits: frame.bits * given.bitScale, removal: removal += frame.gap }
      );
      const expected = byTheText(frames, settings);
      assert.deepEqual(byTheModel(frames, settings), expected);
      outcomes.add(`${settings.scheduled} ${expected?.faults[0]}`);
    }),
    { seed: 1, numRuns: 250 },
  );
  // Resource availability mode can pass, underflow or be late. A schedule can also overflow or lack a buffer.
  assert.equal(outcomes.size, 3 + 5, [...outcomes].join());
});

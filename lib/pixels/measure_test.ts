import assert from "node:assert/strict";
import { greyCode, looksOf, paint, SCENES, y4m } from "../../scripts/pixels/film.ts";
import { filmDecoder, filmStream, PQ_STREAM, syntheticDecoder } from "../../scripts/pixels/synthetic.ts";
import { colour, hevcStream } from "../../scripts/vectors/hevc/build.ts";
import { Nal } from "../hevc/syntax/nal.ts";
import { pqToNits } from "../media/pq.ts";
import { pictureSize, planesOf } from "./decoder.ts";
import { measure } from "./measure.ts";

const near = (actual, expected, what) =>
  assert.ok(Math.abs(actual - expected) <= 0.01 * expected + 1e-4, `${what}: ${actual}, not ${expected}`);
const film = (looks) => y4m("W64 H64 F10:1 C420p10", looks.map((look) => paint(look)));

/** The greatest of R, G and B in cd/m², by the formulas of BT.2100. */
function arithmetic([y, cb, cr], depth, fullRange, transfer) {
  const unit = 2 ** (depth - 8);
  const luma = fullRange ? y / (2 ** depth - 1) : (y - 16 * unit) / (219 * unit);
  const [u, v] = [cb, cr].map((code) => (code - 128 * unit) / (fullRange ? 2 ** depth - 1 : 224 * unit));
  const [r, b] = [luma + 1.4746 * v, luma + 1.8814 * u];
  const rgb = [r, (luma - 0.2627 * r - 0.0593 * b) / 0.678, b].map((value) => Math.min(1, Math.max(0, value)));
  if (transfer === "pq") return pqToNits(Math.max(...rgb));
  const scene = rgb.map((e) => e <= 0.5 ? e * e / 3 : (Math.exp((e - 0.55991073) / 0.17883277) + 0.28466892) / 12);
  return 1000 * (0.2627 * scene[0] + 0.678 * scene[1] + 0.0593 * scene[2]) ** 0.2 * Math.max(...scene);
}

Deno.test("flat fields are within 1% of arithmetic, in every format and at odd sizes", async () => {
  const colours = [[30, 128, 128], [126, 128, 128], [235, 128, 128], [90, 100, 170], [140, 90, 80], [60, 180, 120], [
    250,
    20,
    240,
  ]];
  let turn = 0;
  for (const bitDepth of [8, 10, 12, 16]) {
    for (const transfer of ["pq", "hlg"]) {
      for (const eightBit of colours) {
        const [chroma, fullRange] = [["4:2:0", "4:2:2", "4:4:4"][turn % 3], turn % 2 === 0];
        const layout = { width: 1 + turn++ % 23, height: 1 + turn % 5, bitDepth, chroma };
        const codes = eightBit.map((code) => code << bitDepth - 8);
        const bytes = bitDepth > 8 ? 2 : 1;
        const samples = new (bitDepth > 8 ? Uint16Array : Uint8Array)(pictureSize(layout) / bytes);
        planesOf(layout).forEach(({ start }, k) => samples.fill(codes[k], start / bytes));
        const header = `W${layout.width} H${layout.height} C${chroma.replaceAll(":", "")}${
          bytes > 1 ? `p${bitDepth}` : ""
        }`;
        const result = await measure(y4m(header + (fullRange ? " XCOLORRANGE=FULL" : ""), [samples]), { transfer });
        const expected = arithmetic(codes, bitDepth, fullRange, transfer);
        for (const key of ["maxCLL", "maxFALL"]) {
          near(result[key], expected, `${key} of ${codes} in ${header}, ${transfer}`);
        }
      }
    }
  }
});

Deno.test("MaxFALL is the mean of linear light between the bars", async () => {
  const result = await measure(film([{ nits: 0 }, { nits: 1000, left: 100, bars: 8 }, { nits: 20, bars: 12 }]));
  near(result.maxFALL, 550, "MaxFALL");
  assert.deepEqual(result.activeArea, { left: 0, right: 0, top: 8, bottom: 8 });
  assert.deepEqual(result.brightestFrames, { maxCLL: 1, maxFALL: 1 });
  const given = await measure(film([{ nits: 1000, left: 100 }]), {
    activeArea: { left: 0, right: 32, top: 3, bottom: 0 },
  });
  near(given.maxCLL, 100, "MaxCLL of the left half");
});

Deno.test("ringing is part of a bar, and a window on black is not the active area", async () => {
  const ringing = new Uint16Array(paint({ nits: 1000, bars: 8 }).buffer).fill(100, 6 * 64, 7 * 64);
  assert.equal((await measure(y4m("W64 H64 C420p10", [ringing]))).activeArea.top, 8);
  const window = new Uint16Array(paint({ nits: 0 }).buffer);
  for (let y = 24; y < 40; y++) window.fill(greyCode(1000), y * 64 + 24, y * 64 + 40);
  near((await measure(y4m("W64 H64 C420p10", [window]))).maxFALL, 1000 / 16, "MaxFALL");
});

Deno.test("outliers are one pixel in ten thousand, and one frame in two hundred", async () => {
  const spark = new Uint16Array(128 * 128).fill(greyCode(100)).fill(940, 0, 1);
  const sparked = await measure(y4m("W128 H128 Cmono10", [spark]));
  assert.deepEqual([sparked.maxCLL, Math.round(sparked.withoutOutliers.maxCLL)], [10000, 100]);
  const frames = Array.from({ length: 400 }, (_, k) => new Uint16Array(4).fill(greyCode([4000, 2000][k] ?? 100)));
  const { withoutOutliers } = await measure(y4m("W2 H2 Cmono10", frames));
  near(withoutOutliers.maxCLL, 100, "MaxCLL");
  near(withoutOutliers.maxFALL, 2000, "MaxFALL");
});

Deno.test("cuts are found, also near each other and the ends; a flash and a fade are none", async () => {
  const cutsOf = async (levels) => (await measure(film(levels.map((nits) => ({ nits }))))).sceneCuts;
  const run = (frames, nits) => Array(frames).fill(nits);
  assert.deepEqual(await cutsOf([5, ...run(9, 100), ...run(3, 900), ...run(9, 20), 300]), [0, 1, 10, 13, 22]);
  assert.deepEqual(await cutsOf([...run(9, 100), 4000, ...run(9, 100), 4000, 4000, ...run(9, 100)]), [0]);
  assert.deepEqual(await cutsOf([...run(9, 1), ...run(9, 0).map((_, k) => 2 ** k), ...run(9, 256)]), [0]);
});

Deno.test("a time range of Y4M or of a stream has the same frames, and decoding starts at the key frame before it", async () => {
  const looks = looksOf(SCENES);
  const fromY4m = await measure(film(looks), { start: 3, end: 5.5 });
  assert.deepEqual([fromY4m.firstFrame, fromY4m.frames, fromY4m.sceneCuts], [30, 25, [30, 37, 51]]);
  const pictures = looks.map((_, k) => k % 12 === 0 ? { type: Nal.IDR_N_LP, poc: 0 } : { poc: k % 12 });
  const decoder = syntheticDecoder((packet) => looks[24 + packet]);
  const coded = await measure(hevcStream({ ...PQ_STREAM, pictures }), { decoder, start: 30 / 25, end: 55 / 25 });
  assert.deepEqual(coded, fromY4m);
  assert.ok(decoder.packets.length < 45);
});

Deno.test("damaged pictures are left out, and said to be", async () => {
  const damaged = { looks: looksOf(SCENES), damaged: 30, contentLight: [700, 300] };
  const result = await measure(filmStream(damaged), { decoder: filmDecoder(damaged) });
  assert.deepEqual([result.frames, result.framesLeftOut, result.notMeasured[0].what], [30, 54, "picture 30"]);
  assert.deepEqual(result.stated, { maxCLL: 700, maxFALL: 300 });
});

Deno.test("what can't be measured is refused with its cause", async () => {
  const decoder = syntheticDecoder(() => ({ nits: 100 }));
  const sdr = hevcStream({ sps: colour(1, 1, 1), hash: false });
  const frame = new Uint8Array(4);
  for (
    const [input, options, message] of [
      [sdr, { decoder }, /only PQ and HLG/],
      [hevcStream({ sps: colour(9, 16, 14) }), { decoder }, /matrix/],
      [sdr, {}, /decoder must be/],
      [y4m("W0 H2", []), {}, /size as W0 H2/],
      [y4m("W99999 H99999", []), {}, /size as W99999/],
      [y4m("W2 H2 C411", []), {}, /C411 is not supported/],
      [y4m("W2 H2 Cmono", []), {}, /no pictures/],
      [y4m("W2 H2 Cmono", [frame, frame.subarray(1)]), {}, /ends inside frame 1/],
      [y4m("W2 H1 Cmono", [frame]), {}, /Frame 1 of the Y4M does not start/],
      [y4m("W2 H2 Cmono", [frame]), { start: 1 }, /needs the frame rate/],
      [y4m("W2 H2 F1:1 Cmono", [frame]), { start: 1 }, /None of its 1 frames/],
      [y4m("W2 H2 Cmono", [frame]), { activeArea: { left: 1, right: 1, top: 0, bottom: 0 } }, /leaves nothing/],
      [new Blob(["YUV4MPEG2 W2"]), {}, /header does not end/],
    ]
  ) await assert.rejects(measure(input, options), { name: "InputError", message });
  near((await measure(sdr, { decoder, transfer: "pq" })).maxCLL, 100, "MaxCLL");
});

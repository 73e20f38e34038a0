import assert from "node:assert/strict";
import { defaultRpu } from "../dovi/defaults.ts";
import { newBlock, RpuEncoder } from "../dovi/syntax/mod.ts";
import { plotDovi, plotHdr10Plus } from "./api.ts";

/** An RPU file with a frame for each list of blocks. */
function rpuFile(frames, cm = "4.0") {
  return Uint8Array.from(frames.flatMap((blocks) => {
    const rpu = defaultRpu(cm);
    rpu.dm.cmv29.blocks = blocks.filter(({ level }) => level < 8);
    rpu.dm.cmv40?.blocks.push(...blocks.filter(({ level }) => level >= 8));
    return [0, 0, 0, 1, ...new RpuEncoder().escaped(rpu)];
  }));
}

function json(peaks, DistributionIndex = [5, 99]) {
  const SceneInfo = peaks.map((peak, k) => ({
    SceneId: k >> 1,
    LuminanceParameters: {
      AverageRGB: 100,
      MaxScl: [0, 10000, 20000],
      LuminanceDistributions: { DistributionIndex, DistributionValues: [peak, 50].slice(0, DistributionIndex.length) },
    },
  }));
  return new Blob([JSON.stringify({ JSONInfo: { HDR10plusProfile: "A", Version: "1.0" }, SceneInfo })]);
}

async function shows(plot, ...texts) {
  const svg = await plot;
  assert.doesNotMatch(svg, /NaN|Infinity|undefined/);
  const words = svg.replace(/<[^>]*>/g, "");
  for (const text of texts) assert.ok(words.includes(text), `${text} is not in ${words}`);
  return words;
}

const refused = (plot, message) => assert.rejects(plot, { name: "InputError", message });
const l1 = (max_pq) => newBlock(1, { min_pq: 0, avg_pq: 0, max_pq });

Deno.test("each HDR10+ peak source gives its own MaxCLL", async () => {
  const expected = { histogram: "400.00", histogram99: "5.00", "max-scl": "2000.00", "max-scl-luminance": "796.60" };
  for (const [peakSource, nits] of Object.entries(expected)) {
    await shows(plotHdr10Plus(json([4000]), { peakSource }), `MaxCLL ${nits} nits`, "MaxFALL 10.00 nits");
  }
});

Deno.test("a range includes its end, and the statistics cover only it", async () => {
  const plot = plotHdr10Plus(json([9000, 1000, 2000, 9000]), { start: 1, end: 2 });
  await shows(plot, "Frames: 2 of 4 (1 to 2)", "Scenes: 2", "Profile: A", "MaxCLL 200.00");
});

Deno.test("a bad range, option or HDR10+ value is named", async () => {
  await refused(plotHdr10Plus(json([1, 2]), { end: 2 }), /ends at frame 2, but the frames are numbered 0 to 1/);
  await refused(plotHdr10Plus(json([1, 2]), { start: 2 }), /starts at frame 2/);
  await refused(plotHdr10Plus(json([1, 2]), { start: 1, end: 0 }), /after its end/);
  await refused(plotHdr10Plus(json([1]), { start: 0.5 }), /whole number/);
  await refused(plotHdr10Plus(json([1]), { peakSource: "maxscl" }), /Did you mean "max-scl"/);
  await refused(plotHdr10Plus(json([])), /no frame/);
  await refused(plotHdr10Plus(json([1], [])), /Frame 0 has no histogram/);
  await refused(plotHdr10Plus(json([1, 2 ** 17])), /peak of frame 1/);
});

Deno.test("a title stays text, and a long one is cut", async () => {
  const svg = await plotHdr10Plus(json([0]), { title: `</text><script>&\x1b${"long ".repeat(500)}` });
  assert.doesNotMatch(svg, /<script/);
  assert.match(svg, />&lt;\/text&gt;&lt;script&gt;&amp;\\x1blong .*…<\/text>/);
});

Deno.test("L1 means are taken on the PQ scale, and frames without L1 are left out", async () => {
  // Half of the PQ range is 92.25 cd/m².
  const plot = plotDovi(rpuFile([[l1(4095)], [], [l1(0)]]));
  await shows(plot, "MaxCLL 10000.00 nits, mean 92.25 nits", "left blank: 1", "0.0001 to 1000 nits", "Scene starts: 3");
});

Deno.test("trims are those of the target, and neutral on a frame that has none", async () => {
  const trim = (target_max_pq, trim_slope) => newBlock(2, { target_max_pq, trim_slope });
  const file = rpuFile([[trim(2081, 1000), trim(2851, 3000)], [trim(2850, 3002)]], "2.9");
  await shows(plotDovi(file, { type: "l2" }), "Slope (gain): 1000 to 2048, mean 1524", "neutral: 1", "100, 600 nits");
  const words = await shows(plotDovi(file, { type: "l2", targetNits: 600, trims: ["slope", "mid"] }), "3000 to 3002");
  assert.doesNotMatch(words, /Offset|Mid/);
  await refused(plotDovi(file, { type: "l2", targetNits: 1000 }), /1000 nits in frames 0 to 1.*for 100, 600 nits/);
  await refused(plotDovi(file, { type: "l8-hue" }), /only CM v4.0/);
  await refused(plotDovi(file), /no level 1/);
});

Deno.test("L8 plots find preset and custom displays", async () => {
  const values = { length: 25, clip_trim: 9, saturation_vector_field1: 77, hue_vector_field5: 200 };
  const file = rpuFile([
    [newBlock(10, { target_display_index: 60, target_max_pq: 3696 })],
    [newBlock(8, { target_display_index: 27, ...values }), newBlock(8, { target_display_index: 60, trim_power: 5 })],
  ]);
  const plot = (type, targetNits) => plotDovi(file, { type, targetNits, start: 1 });
  await shows(plot("l8", 600), "Highlight clip: always 9", "L8 Trims (600 nits)");
  await shows(plot("l8-saturation", 600), "Yellow: always 77", "Magenta: always 128");
  await shows(plot("l8-hue", 600), "Yellow: always 128", "Magenta: always 200");
  await shows(plot("l8", 4000), "Power (gamma): always 5");
  await refused(plot("l8", 100), /for 600, 4000 nits/);
});

Deno.test("a damaged RPU is reported with its frame", async () => {
  const file = rpuFile([[l1(1000)], [l1(2000)], [l1(3000)]]);
  await refused(plotDovi(file.with(-3, file.at(-3) ^ 1)), /frame 2\b.*CRC/);
  await refused(plotDovi(file.subarray(0, -40)), /frame 2\b/);
  await refused(plotDovi(new TextEncoder().encode("{}")), /not an RPU file/);
  await refused(plotDovi(new Uint8Array(0)), /empty/);
});

import assert from "node:assert/strict";
import { overall } from "../../plot/points.ts";
import { streamCharts } from "./charts.ts";
import { renderHtml } from "./mod.ts";
import { HOSTILE, hostileReport, sampleFilm } from "../../../scripts/fixtures/reports.ts";

const film = sampleFilm("film.mkv", 250_000);
const tags = (page) => page.match(/<[^\s>]*/g);
const size = (page) => new TextEncoder().encode(page).length;

Deno.test("a film's page has its verdict, facts, findings and three plots, and is small", () => {
  const page = renderHtml([film]);
  const texts = [
    "<h1>Fail</h1>",
    "3840×2160",
    "52.3 Mbit/s",
    "Main 10",
    "near 1:26:53, track 1, picture 125000",
    "first of 1200",
  ];
  for (const text of [...texts, "Only the base layer", "Lower the rate."]) assert.ok(page.includes(text), text);
  assert.deepEqual(page.match(/(?<=<figcaption>)[^<]+/g), ["Bit rate", "Buffer fullness", "Brightness"]);
  assert.equal(page.match(/href="#finding-0-0"/g).length, 3);
  assert.doesNotMatch(page, /href="#finding-0-2"|NaN|undefined|Infinity|https?:/);
  assert.ok(size(page) < 200_000);
});

Deno.test("among several files, only those that pass start folded", () => {
  const files = ["pass", "fail", "unreadable"].map((verdict) => ({ ...film, verdict, streams: [] }));
  const opened = (page) => [...page.matchAll(/<details class="file"( open)?>/g)].map(([, open]) => Boolean(open));
  assert.deepEqual(opened(renderHtml(files)), [true, true, false]);
  assert.deepEqual(opened(renderHtml([files[0]])), [true]);
});

Deno.test("no string from outside adds a tag, a quote or a control character", () => {
  const pageWith = (text) => renderHtml([hostileReport(text)], { skipped: [{ path: text, reason: text }] });
  const harmless = pageWith("harmless");
  for (const text of HOSTILE) {
    const page = pageWith(text);
    assert.deepEqual(tags(page), tags(harmless));
    assert.equal(page.split('"').length, harmless.split('"').length);
    assert.ok(page.isWellFormed() && !["\0", "\x1b", "\u202e"].some((character) => page.includes(character)));
  }
});

Deno.test("hundreds of films stay under 2 MB, and one that fails keeps its plots", () => {
  const passing = { ...film, verdict: "pass", findings: [] };
  const page = renderHtml([...Array(299).fill(passing), film]);
  assert.ok(size(page) < 2_000_000, `${size(page)} bytes`);
  assert.match(page, /300 files: 299 passed, 1 failed/);
  assert.match(page, /Left out to keep this page small/);
  assert.match(page, /href="#finding-0-0"/);
});

Deno.test("bit rate is picture size times frame rate, and a short last point makes no false peak", () => {
  const sizes = Array.from({ length: 501 }, (_, k) => k % 25 === 0 ? 26_000 : 1000);
  const series = [{ id: "picture-size", label: "Size", unit: "bytes", step: 1, min: sizes, mean: sizes, max: sizes }];
  const stream = { ...film.streams[0], pictures: 501, series };
  const [{ chart }] = streamCharts({ ...stream, video: { ...stream.video, frameRate: { num: 25, den: 1 } } });
  const { min, mean, max } = overall(chart.curves[0].points, 501);
  assert.equal(min, 400_000);
  assert.equal(Math.round(mean), Math.round((20 * 50_000 + 26_000) * 8 * 25 / 501));
  assert.equal(Math.round(max), Math.round(76_000 * 8 * 25 / 26));
  assert.equal(streamCharts({ ...stream, video: undefined })[0].chart.y.title, "kB");
});

Deno.test("a finding is marked only on its own track", () => {
  const short = sampleFilm("two.mp4", 48);
  const page = renderHtml([{ ...short, streams: [short.streams[0], { ...short.streams[0], track: 2 }] }]);
  assert.equal(page.match(/href="#finding-0-0"/g).length, 3);
  assert.doesNotMatch(page.split("Plots of track 2")[1], /href="#finding-0/);
});

Deno.test("no file, an unreadable file, one picture and odd frame rates all give a sound page", () => {
  assert.match(renderHtml([]), /No files were checked/);
  const unreadable = { path: "-", verdict: "unreadable", reason: "Empty.", streams: [], findings: [], notChecked: [] };
  assert.match(renderHtml([unreadable]), /standard input.*not checked.*Empty\./);
  for (const [num, den] of [[24, 1], [0, 1], [1, 2 ** 32], [2 ** 32, 1]]) {
    const file = sampleFilm("one.hevc", 1);
    file.streams[0].video.frameRate = { num, den };
    assert.doesNotMatch(renderHtml([file]), /NaN|undefined|Infinity/, `${num}/${den}`);
  }
});

import assert from "node:assert/strict";
import { concatBytes } from "../bits/bytes.ts";
import {
  AUDIO,
  mediaPlaylist,
  mpd,
  playlist,
  representation,
  segmentIndex,
  template,
  transportSegments,
  variant,
  video,
  xml,
} from "../../scripts/vectors/manifest/build.ts";
import {
  memoryOpener,
  renderGithub,
  renderHtml,
  renderSarif,
  renderText,
  validate,
  validateManifest,
} from "../../mod.ts";

const VIDEO = video();
const bytesOf = (content) => typeof content === "string" ? new TextEncoder().encode(content) : content;
const inFolder = (files) => new Map(Object.entries(files).map(([name, content]) => [`film/${name}`, bytesOf(content)]));
const check = (manifest, files = VIDEO, options = {}) =>
  validateManifest("film/manifest", memoryOpener(inFolder({ manifest, ...files })), options);
const rulesOf = ({ findings }) => findings.map(({ rule }) => rule);
const codesOf = ({ notChecked }) => notChecked.map(({ code }) => code);
const onePeriod = (root, ...children) => mpd(root, xml("Period", { id: "p" }, xml("AdaptationSet", {}, ...children)));

/** The names of the segments that an MPD with this addressing asks for. */
async function requested(root, ...children) {
  const asked = [];
  const manifest = onePeriod(
    root,
    representation({ mimeType: "audio/mp4", codecs: "mp4a.40.2", bandwidth: 640 }, ...children),
  );
  const report = await validateManifest("m.mpd", (uri) => {
    if (uri !== "m.mpd" && !uri.includes("init")) asked.push(uri);
    return memoryOpener(new Map([[uri, bytesOf(uri === "m.mpd" ? manifest : AUDIO)]]))(uri);
  });
  assert.equal(report.verdict, "pass", JSON.stringify(report.findings));
  return asked;
}

Deno.test("a finding has its line in a manifest, and its byte in a segment", async () => {
  const cut = { ...VIDEO, "2.m4s": VIDEO["2.m4s"].subarray(0, -5), "v.m3u8": mediaPlaylist() };
  const report = await check(playlist("", variant(VIDEO, { CODECS: '"hvc1.2.4.L30.90"' })), cut);
  const mdat = new DataView(VIDEO["2.m4s"].buffer, VIDEO["2.m4s"].byteOffset).getUint32(0);
  assert.deepEqual(report.findings.map(({ rule, at }) => [rule, at]), [
    ["manifest/codecs", { source: "film/manifest", line: 3, rendition: "v.m3u8" }],
    ["manifest/segment-format", { source: "film/2.m4s", byte: mdat, rendition: "v.m3u8" }],
  ]);
  assert.match(report.findings[0].message, /Write "hvc1\.2\.4\.L60\.90"\.$/);
  const files = [{ path: "film/manifest", ...report }];
  assert.match(renderGithub(files), /^::error file=film\/manifest,line=3,title=manifest\/codecs::/);
  const regions = JSON.parse(renderSarif(files)).runs[0].results.map(({ locations }) => locations[0].physicalLocation);
  assert.deepEqual(regions, [
    { artifactLocation: { uri: "film/manifest" }, region: { startLine: 3 } },
    { artifactLocation: { uri: "film/2.m4s" }, region: { startLine: 1, byteOffset: mdat } },
  ]);
});

Deno.test("a fault of the video in a byte range is at the byte of the file", async () => {
  const [init, first, second] = Object.values(video({}, { fragmentTimes: [0, 1200] }));
  const file = concatBytes([init, new Uint8Array(500), first, second]);
  const text = mediaPlaylist().replace('"init.mp4"', `"v.mp4",BYTERANGE="${init.length}@0"`)
    .replace("1.m4s", `#EXT-X-BYTERANGE:${first.length}@${init.length + 500}\nv.mp4`)
    .replace("2.m4s", `#EXT-X-BYTERANGE:${second.length}\nv.mp4`);
  const { at } = (await check(text, { "v.mp4": file })).findings.find(({ rule }) => rule === "timing/gap");
  const [alone] = (await validate(concatBytes([init, first, second]))).findings.filter(({ rule }) =>
    rule === "timing/gap"
  );
  assert.deepEqual([at.source, at.byte, at.picture], ["film/v.mp4", alone.at.byte + 500, 4]);
});

Deno.test("the line of an MPD's attribute is its own, also after letters of several bytes", async () => {
  const text = `<!-- é😀 -->\r\n${onePeriod({}, representation({ width: 32 })).replace(" width=", "\n width=")}`;
  const { findings } = await check(text);
  assert.deepEqual(findings.map(({ field, at }) => [field, at.line]), [["@width", 6]]);
});

Deno.test("a rendition is one stream across discontinuities, gaps and new init segments", async () => {
  const other = video({ lengths: [4], colour: [9, 18, 9] }, {}, "ad");
  const text = mediaPlaylist({
    between:
      '#EXT-X-DISCONTINUITY\n#EXT-X-MAP:URI="adinit.mp4"\n#EXTINF:1,\nad1.m4s\n#EXT-X-DISCONTINUITY\n#EXT-X-MAP:URI="init.mp4"',
  });
  const report = await check(
    playlist(variant(VIDEO, { "VIDEO-RANGE": "HLG" })),
    { ...VIDEO, ...other, "v.m3u8": text },
    { series: true },
  );
  assert.deepEqual(rulesOf(report), []);
  const [{ pictures, duration, rendition, series }, ...others] = report.streams;
  assert.deepEqual([pictures, duration, rendition, others], [12, 3, "v.m3u8", []]);
  assert.equal(series.find(({ id }) => id === "picture-size").max.length, 12);
});

Deno.test("the ladder has declared and measured values, and the reports show it", async () => {
  const report = await check(playlist(variant(VIDEO, { BANDWIDTH: 1900, RESOLUTION: "64x64" }, "<v>.m3u8")), {
    ...VIDEO,
    "<v>.m3u8": mediaPlaylist(),
  }, { series: true });
  const rates = [VIDEO["1.m4s"], VIDEO["2.m4s"]].map(({ length }) => 8 * length);
  const [{ declared, measured, segmentRates }] = report.ladder;
  assert.deepEqual([declared.bandwidth, measured.bandwidth, measured.size, measured.range], [
    1900,
    Math.max(...rates),
    "64x64",
    "SDR",
  ]);
  assert.deepEqual(segmentRates.mean, rates);
  const files = [{ path: "film/manifest", ...report }];
  assert.match(
    renderText(files),
    /<v>\.m3u8 +declared +hvc1\.2\.4\.L60\.90 +64x64 +- +- +1\.9 +-\n +video, 2 segments +measured +hvc1\S+ +64x64 +4 +SDR/,
  );
  const page = renderHtml(files);
  assert.ok(page.includes('<table aria-label="Ladder">'));
  assert.match(page, /<figcaption>Bit rate of each segment: &\S+;v&\S+;\.m3u8/);
  assert.ok(!page.includes("<v>"));
});

Deno.test("AES-128 is read with its key, and is not checked without it", async () => {
  const secret = new Uint8Array(16).fill(7);
  const key = await crypto.subtle.importKey("raw", secret, "AES-CBC", false, ["encrypt"]);
  const files = {};
  for (const [i, [name, bytes]] of Object.entries(transportSegments()).entries()) {
    const iv = new Uint8Array(16).fill(5 + i, 15);
    files[name] = new Uint8Array(await crypto.subtle.encrypt({ name: "AES-CBC", iv }, key, bytes));
  }
  const text = (method) =>
    mediaPlaylist({ extension: "ts", tags: ["#EXT-X-MEDIA-SEQUENCE:5", `#EXT-X-KEY:METHOD=${method},URI="key"`] });
  const read = await check(text("AES-128"), { ...files, key: secret });
  assert.deepEqual([read.streams[0].pictures, rulesOf(read)], [8, []]);
  for (const more of [{}, { key: new Uint8Array(16) }, { key: "no key" }]) {
    const report = await check(text("AES-128"), { ...files, ...more }, { require: ["hevc:main10"] });
    assert.deepEqual([report.streams, rulesOf(report), codesOf(report)], [[], ["target/unverified"], ["encrypted"]]);
  }
  const samples = await check(text("SAMPLE-AES"), transportSegments());
  assert.deepEqual([samples.verdict, codesOf(samples)], ["pass", ["encrypted"]]);
});

Deno.test("templates give the right names", async () => {
  const media = "$RepresentationID$-$Bandwidth$-$$-$Number%03d$";
  assert.deepEqual(await requested({}, template({ media, startNumber: 9 })), ["v-640-$-009", "v-640-$-010"]);
  assert.deepEqual(
    await requested({}, "<BaseURL>a%20b/</BaseURL>", template({ media: "$Number$?x=1", endNumber: 1 })),
    ["a b/1"],
  );
  const t = 17_000_000_000_000_001n;
  const times = await requested(
    {},
    template({ media: "$Time$", presentationTimeOffset: t }, { t, d: 500 }, { d: 750, r: -1 }),
  );
  assert.deepEqual(times, [t, t + 500n, t + 1250n].map(String));
});

Deno.test("a saved live MPD is read as it stood when it was published", async () => {
  const live = (more) => ({
    type: "dynamic",
    mediaPresentationDuration: undefined,
    availabilityStartTime: "1970-01-01T00:00:00Z",
    publishTime: "2026-01-01T00:00:00.5Z",
    ...more,
  });
  const names = async (more) => {
    const asked = [];
    const text = onePeriod(
      live(more),
      representation({ mimeType: "audio/mp4", codecs: "ac-3" }, template({ media: "$Number$", startNumber: 0 })),
    );
    await validateManifest(
      "m",
      (
        uri,
      ) => (asked.push(uri),
        memoryOpener(new Map([[uri, bytesOf(text.replace('id="p"', 'id="p" start="PT0S"'))]]))(uri)),
    );
    return asked.map(Number).filter(Number.isFinite);
  };
  const now = Date.UTC(2026, 0, 1) / 1000;
  assert.deepEqual(await names({ timeShiftBufferDepth: "PT3S" }), [now - 2, now - 1]);
  assert.deepEqual((await names({})).length, 30);
});

Deno.test("an index of indexes gives its segments in order", async () => {
  const [init, ...segments] = Object.values(VIDEO);
  const parts = segments.map((segment, i) => {
    const index = segmentIndex([segment.length]);
    new DataView(index.buffer, index.byteOffset).setUint32(20, 1000 * i);
    return concatBytes([index, segment]);
  });
  const top = segmentIndex(parts.map(({ length }) => 2 ** 31 + length));
  const base = xml("SegmentBase", { indexRange: `${init.length}-${init.length + top.length - 1}` });
  const report = await check(onePeriod({}, representation({}, "<BaseURL>v.mp4</BaseURL>", base)), {
    "v.mp4": concatBytes([init, top, ...parts]),
  });
  assert.deepEqual([rulesOf(report), report.ladder[0].segments, report.streams[0].pictures], [[], 2, 8]);
});

Deno.test("a package past a limit is refused before any segment is opened", async () => {
  const manifests = {
    "number of segments": [
      onePeriod({}, representation({}, template({}, { d: 1, r: 2 ** 31 }))),
      onePeriod({ mediaPresentationDuration: "P9999D" }, representation({}, template({ duration: 1 }))),
    ],
    "length of a URI": [onePeriod({}, representation({}, template({ media: "$Number%0999999999d$" })))],
    "nesting": [mpd({}, "<a>".repeat(40) + "</a>".repeat(40))],
    "variables add": [playlist(`#EXT-X-DEFINE:NAME="a",VALUE="${"x".repeat(5000)}"`, "#EXTINF:1,", "{$a}{$a}")],
    "size of a manifest": [playlist("#".repeat(16 << 20))],
  };
  for (
    const [limit, text] of Object.entries(manifests).flatMap(([limit, texts]) => texts.map((text) => [limit, text]))
  ) {
    const open = memoryOpener(new Map([["m", bytesOf(text)]]));
    const { verdict, code, reason } = await validateManifest("m", (uri) => (assert.equal(uri, "m"), open(uri)));
    assert.deepEqual([verdict, code], ["unreadable", "limit"]);
    assert.ok(reason.includes(limit), reason);
  }
});

Deno.test("a target that finds no HEVC or AV1 doesn't pass, and Apple's playlist items are not asked of DASH", async () => {
  const sound = await check(mediaPlaylist({ extension: "aac" }), { "1.aac": AUDIO, "2.aac": AUDIO }, {
    require: ["hdr10"],
  });
  assert.deepEqual(rulesOf(sound), ["target/not-applicable"]);
  const needsPlaylists = ({ notChecked }) => notChecked.some(({ why }) => why === "They need the playlists.");
  const dash = await check(onePeriod({}, representation({ codecs: "hvc1" })), VIDEO, { require: ["apple-hls"] });
  assert.deepEqual([dash.verdict, needsPlaylists(dash)], ["pass", true]);
  assert.equal(needsPlaylists(await check(mediaPlaylist(), VIDEO, { require: ["apple-hls"] })), false);
});

Deno.test("validate tells a manifest from video, and says what to call", async () => {
  const { verdict, code, reason } = await validate(bytesOf(`<?xml version="1.0"?><!-- <x> -->${mpd({})}`));
  assert.deepEqual([verdict, code], ["unreadable", "manifest"]);
  assert.match(reason, /DASH MPD.*validateManifest/);
});

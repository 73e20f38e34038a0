// Mutates a manifest, or one of the files that it names.
import { MANIFEST_NAME, packageFiles } from "../../conformance/builtin.ts";
import * as api from "../../mod.ts";
import { type Case, expectClean } from "./case.ts";

/** Tags and elements that the seeds have few of. */
const LINES = {
  hls: [
    "#EXT-X-DISCONTINUITY",
    "#EXT-X-GAP",
    "#EXT-X-I-FRAMES-ONLY",
    "#EXT-X-BYTERANGE:100@8",
    '#EXT-X-MAP:URI="1.m4s",BYTERANGE="24"',
    '#EXT-X-KEY:METHOD=AES-128,URI="1.aac",IV=0x1',
    '#EXT-X-KEY:METHOD=SAMPLE-AES,URI="k"',
    '#EXT-X-DEFINE:NAME="a",VALUE="1"\n#EXTINF:0,\n{$a}.m4s',
    "#EXT-X-SKIP:SKIPPED-SEGMENTS=3",
    '#EXT-X-MEDIA:TYPE=VIDEO,GROUP-ID="a",NAME="a",URI="v.m3u8"',
    '#EXT-X-STREAM-INF:BANDWIDTH=0,VIDEO="a",AUDIO="a",FRAME-RATE=0,RESOLUTION=0x0\nv.m3u8',
  ],
  dash: [
    "<BaseURL>v.mp4</BaseURL>",
    '<S d="500" r="-1"/>',
    '<SegmentBase indexRange="0-"/>',
    '<SegmentList duration="1"><SegmentURL media="1.m4s" indexRange="0-9"/><SegmentURL mediaRange="5-"/></SegmentList>',
    '<SegmentTemplate media="$Time$.m4s"><SegmentTimeline><S t="1" d="1" r="-1"/></SegmentTimeline></SegmentTemplate>',
    '<Period start="PT1S"/>',
    '<EssentialProperty schemeIdUri="http://dashif.org/guidelines/trickmode"/>',
  ],
};
const LIVE = '<MPD type="dynamic" availabilityStartTime="2026-01-01T00:00:00Z" publishTime="2026-01-01T00:00:02Z" ';

export async function fuzzPackage(
  c: Case,
  format: "hls" | "dash",
  renderers: readonly typeof api.renderText[],
): Promise<unknown> {
  const seed = c.seed(format);
  const files = packageFiles(seed.bytes, seed.files!);
  const name = c.oneIn(2) ? MANIFEST_NAME : c.pick([...files.keys()]);
  const isText = name === MANIFEST_NAME || name.endsWith(".m3u8");
  let bytes = files.get(name)!;
  const isExtended = isText && c.oneIn(2);
  if (isExtended) {
    const lines = new TextDecoder().decode(bytes).split("\n");
    lines.splice(1 + c.below(lines.length - 1), 0, c.pick(LINES[format]));
    const text = lines.join("\n");
    bytes = new TextEncoder().encode(
      c.oneIn(3) ? text.replace("<MPD ", LIVE).replace("<Period id", '<Period start="PT0S" id') : text,
    );
    c.onInput?.(`extended ${seed.name}`, bytes);
  }
  if (!isExtended || c.oneIn(3)) {
    bytes = c.mutate({ name: `${seed.name} ${name}`, bytes, isText }, isText ? c.seed(format) : undefined);
  }
  files.set(name, bytes);
  const options = { series: c.oneIn(4), require: c.maybe(["apple-hls"], 4), ...seed.options };
  const report = await api.validateManifest(MANIFEST_NAME, api.memoryOpener(files), options);
  if (options.series) expectClean(c.pick(renderers)([{ path: "m", ...report }]).replace(/<script>[^]*<\/script>/, ""));
  return report;
}

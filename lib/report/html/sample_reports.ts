// For tests: reports of made-up files.
import { type Series, SeriesRecorder } from "../../media/series.ts";
import type { Finding } from "../../rule/findings.ts";
import type { Severity } from "../../rule/rule.ts";
import type { FileReport } from "../../validate/report.ts";

/** Strings that would break out of an element, an attribute, a comment, a script or a line if written as they are. */
export const HOSTILE: readonly string[] = [
  '<img src=x onerror="globalThis.injected=1">.mkv',
  "</title></style></script><script>globalThis.injected=1</script>",
  `"'><svg onload=globalThis.injected=1>`,
  "<!-- ]]> &amp; &#60; ${x} $& `",
  "a\u202evkm.exe\n\x1b[2J\0\ud800",
];

/** A number from 0 to 1 that depends only on `seed`. */
function noise(seed: number): number {
  return Math.abs(Math.sin(seed * 12.9898) * 43758.5453) % 1;
}

function series(
  id: string,
  label: string,
  unit: Series["unit"],
  pictures: number,
  at: (k: number) => number,
): Series[] {
  const recorder = new SeriesRecorder(id, label, unit);
  for (let k = 0; k < pictures; k++) recorder.add(k, at(k));
  return recorder.finish();
}

export function sampleFinding(severity: Severity, rule: string, message: string, picture?: number): Finding {
  return { rule, severity, field: null, message, spec: "A standard, 1.2", count: 1, at: { picture, track: 1 } };
}

/** A failing HDR film with a finding of each severity. */
export function sampleFilm(path: string, pictures: number): FileReport {
  const scene = (k: number): number => noise(Math.floor(k / 130)) * (0.6 + 0.4 * Math.sin(k / 9000));
  return {
    path,
    verdict: "fail",
    format: "matroska",
    streams: [{
      codec: "hevc",
      track: 1,
      pictures,
      bitRate: 52_300_000,
      codecString: "hvc1.2.4.H153.B0",
      hdr: ["HDR10 (1000 cd/m², MaxCLL 1000)", "HDR10+"],
      video: {
        width: 3840,
        height: 2160,
        bitDepth: 10,
        chroma: "4:2:0",
        colour: { primaries: 9, transfer: 16, matrix: 9, fullRange: false },
        frameRate: { num: 24000, den: 1001 },
      },
      profiles: [
        { standard: "hevc", profile: "Main 10", tier: "High", level: "5.1", lowestLevel: "5", conforms: false },
        { standard: "hdr10plus", profile: "B", conforms: true },
      ],
      series: [
        ...series("picture-size", "Picture size", "bytes", pictures, (k) => (k % 24 ? 3e5 : 12e5) * (0.4 + scene(k))),
        ...series("buffer-fullness", "Buffer fullness", "%", pictures, (k) => 98 - 70 * scene(k) * noise(k)),
        ...series("hdr10plus-peak", "HDR10+ peak", "cd/m²", pictures, (k) => 60 + 900 * scene(k) ** 2),
        ...series("hdr10plus-average", "HDR10+ average", "cd/m²", pictures, (k) => 1 + 40 * scene(k) ** 3),
      ],
    }],
    findings: [
      { ...sampleFinding("error", "hevc/underflow", "The buffer runs dry.", pictures >> 1), hint: "Lower the rate." },
      { ...sampleFinding("warning", "hdr10plus/knee", "knee_point_x is 0.", pictures >> 2), count: 1200 },
      sampleFinding("info", "hevc/level", "Level 5 would do."),
    ],
    notChecked: [{ code: "upper-layers", what: "layer 1", why: "Only the base layer is checked.", track: 1 }],
  };
}

/** A report with `text` in every place that can hold a string from outside. */
export function hostileReport(text: string): FileReport {
  const file = sampleFilm(text, 48);
  const [stream] = file.streams;
  Object.assign(stream, { codecString: text, hdr: [text] });
  Object.assign(stream.profiles[0], { profile: text, tier: text, level: text, lowestLevel: text, detail: text });
  for (const one of stream.series!) one.label = text;
  Object.assign(file.findings[0], {
    rule: text,
    segment: text,
    field: `${text}!`,
    message: text,
    spec: text,
    hint: text,
  });
  return { ...file, structType: text, reason: text, notChecked: [{ code: text, what: text, why: text }] };
}

// Encodes a spread of settings with each encoder on PATH, muxes them with FFmpeg and mkvmerge, and validates them all.
// Any error that is not a listed fault of the encoder or the muxer fails the run. It also prints the warnings.
import { validate } from "../lib/validate/validate.ts";
import { isOnPath, make } from "./bench/process.ts";
import { type Encode, encodeCommand, ENCODES } from "./encoders/settings.ts";
import { withTempDir } from "./run_cli.ts";
import { withScaledBitRate } from "./vectors/hevc/edit.ts";

const FFMPEG = ["ffmpeg", "-nostdin", "-v", "error", "-y"];
const PATTERN = ["-f", "lavfi", "-i", "testsrc2=size=176x144:rate=24,noise=alls=12:allf=t", "-frames:v", "30"];

const warnings = new Map<string, number>();
let [passed, failed] = [0, 0];

function judge(name: string, problems: string[]): void {
  for (const problem of problems) console.log(`FAIL ${name}: ${problem}`);
  if (problems.length > 0) failed++;
  else passed++;
}

async function errorsOf(bytes: Uint8Array): Promise<{ rule: string; message: string }[]> {
  const { findings, reason } = await validate(bytes, { deep: true });
  for (const { rule, severity } of findings) {
    if (severity === "warning") warnings.set(rule, (warnings.get(rule) ?? 0) + 1);
  }
  return reason ? [{ rule: "unreadable", message: reason }] : findings.filter(({ severity }) => severity === "error");
}

/** The raw stream and its muxed forms. */
function muxedForms(raw: string, isHevc: boolean, name: string): string[] {
  const ffmpeg = (input: string, suffix: string, ...options: string[]): string => {
    make([...FFMPEG, "-i", input, "-c", "copy", ...options, raw + suffix]);
    return raw + suffix;
  };
  const merged = `${raw}.mkvmerge.mkv`;
  // mkvmerge exits with 1 for a mere warning.
  const isMerged = isOnPath("mkvmerge") &&
    new Deno.Command("mkvmerge", { args: ["-q", "-o", merged, raw] }).outputSync().code <= 1;
  const forms = isMerged ? [raw, merged] : [raw];
  if (!isMerged) console.log(`mkvmerge is not on PATH, or refuses ${name}.`);
  // FFmpeg gives raw HEVC its times in decoding order, so it takes them from mkvmerge.
  if (isHevc && !isMerged) return forms;
  const mp4 = ffmpeg(isHevc ? merged : raw, ".mp4");
  forms.push(mp4, ffmpeg(mp4, ".fragmented.mp4", "-movflags", "frag_keyframe+empty_moov"), ffmpeg(mp4, ".mkv"));
  if (isHevc) forms.push(ffmpeg(mp4, ".ts"));
  return forms;
}

async function check(encode: Encode, folder: string): Promise<void> {
  const { encoder, settings, format = "yuv420p", faults = {} } = encode;
  const [source, raw] = [`${folder}/source.y4m`, `${folder}/${encoder === "x265" ? "hevc" : "ivf"}`];
  make([...FFMPEG, ...PATTERN, "-pix_fmt", format, "-strict", "-1", source]);
  make(encodeCommand(encode, source, raw));
  for (
    const path of "hevc/unreadable" in faults ? [raw] : muxedForms(raw, encoder === "x265", `${encoder} ${settings}`)
  ) {
    const errors = (await errorsOf(Deno.readFileSync(path))).filter(({ rule }) => !(rule in faults));
    judge(
      `${encoder} ${settings} (${path.slice(folder.length + 1)})`,
      errors.map(({ rule, message }) => `${rule}: ${message}`),
    );
  }
  if (!settings.includes("--hrd") || encode.faults) return;
  // The encoder fills its buffer for the rate that it was given, so a fifth of that rate must be too little.
  const slowed = await errorsOf(withScaledBitRate(Deno.readFileSync(raw), 0.2));
  judge(
    `${encoder} ${settings} at a fifth of the rate`,
    slowed.some(({ rule }) => rule === "hevc/cpb-underflow") ? [] : ["no underflow"],
  );
}

const missing = [...new Set(ENCODES.map(({ encoder }) => encoder))].filter((encoder) => !isOnPath(encoder));
for (const encoder of missing) console.log(`${encoder} is not on PATH, so its encodes are skipped.`);
const chosen = ENCODES.filter(({ encoder }) =>
  !missing.includes(encoder) && (Deno.args.length === 0 || Deno.args.includes(encoder))
);
for (const encode of chosen) await withTempDir((folder) => check(encode, folder));
for (const [rule, count] of [...warnings].sort()) console.log(`warning ${rule}: ${count} files`);
console.log(`encoders: ${passed} passed, ${failed} failed`);
Deno.exit(failed > 0 || passed === 0 ? 1 : 0);

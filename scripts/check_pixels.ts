// Holds the pixel checks against the real FFmpeg: each rule's cases, picture hashes, pairing, zscale, and a decoder that
// dies or stalls. Usage: check_pixels.ts [--ffmpeg PROGRAM]... [FOLDER]..., where each folder has undamaged streams.
// x265 and the FFmpeg on PATH make the inputs.
import assert from "node:assert/strict";
import { parseArgs } from "node:util";
import { hostDecoder } from "../cli/host/ffmpeg.ts";
import { concatBytes } from "../lib/bits/bytes.ts";
import { type Decoder, measure, pixelChecks, validate, type ValidationReport } from "../mod.ts";
import { filesUnder } from "./generated_files.ts";
import { PIXEL_CASES } from "./pixels/cases.ts";
import { Encodes, isHash, PQ_SETTINGS, unitsOf, withWrongHash } from "./pixels/encode.ts";
import { looksOf, rpusOf, SCENES, shifted } from "./pixels/film.ts";
import { judgeCase } from "./pixels/judge.ts";
import { runCli, withTempDir } from "./run_cli.ts";
import { rpuFile } from "./vectors/dovi/build.ts";
import { annexB } from "./vectors/hevc/build.ts";

const { values, positionals } = parseArgs({
  args: Deno.args,
  allowPositionals: true,
  options: { ffmpeg: { type: "string", multiple: true, default: ["ffmpeg"] } },
});
const looks = looksOf(SCENES);
const CUTS = [0, 11, 28, 37, 51, 72];
const AV1_PQ = "-c:v libaom-av1 -cpu-used 8 -crf 4 -color_primaries bt2020 -color_trc smpte2084 -colorspace bt2020nc";
let failures = 0;

/** Runs `body` with each FFmpeg. */
async function check(name: string, body: (decoder: Decoder, program: string) => Promise<void>): Promise<void> {
  for (const [program, decoder] of decoders) {
    await body(decoder, program).catch((error) => {
      failures++;
      console.log(`FAIL ${name}, with ${program}: ${error.message}`);
    });
  }
}
const decoders = values.ffmpeg.map((program) => [program, hostDecoder(program, 120)] as const);
const decode = (bytes: Uint8Array, decoder: Decoder): Promise<ValidationReport> =>
  validate(bytes, { decode: pixelChecks(decoder) });
const pixelFindings = ({ findings }: ValidationReport): ValidationReport["findings"] =>
  findings.filter(({ rule }) => rule.startsWith("pixels/"));

function assertWithin(actual: number, expected: number, share: number): void {
  assert.ok(Math.abs(actual / expected - 1) <= share, `${actual} is not within ${100 * share}% of ${expected}`);
}

async function codeclint(...args: string[]): Promise<void> {
  const { status, stderr } = await runCli(args);
  assert.equal(status, 0, stderr);
}

async function checkRules(encodes: Encodes): Promise<void> {
  for (const item of PIXEL_CASES) {
    const stream = await encodes.film(item.film);
    await check(`${item.rule}: ${item.name}`, async (decoder) => judgeCase(item, await decode(stream, decoder)));
  }
}

/** A size that needs a conformance window, in each depth and subsampling, with B pictures. */
async function checkHashes(encodes: Encodes): Promise<void> {
  const formats = [["yuv420p", 8, 1], ["yuv420p10", 10, 3], ["yuv422p10", 10, 1], ["yuv444p12", 12, 3], ["gray", 8, 2]];
  for (const [format, depth, kind] of formats) {
    const frames = encodes.ffmpeg(`-f lavfi -i testsrc2=322x182 -frames:v 9 -pix_fmt ${format}`, "y4m");
    const stream = encodes.x265(frames, `-D ${depth} --hash ${kind} --range full`);
    const units = unitsOf(stream);
    const wrong = annexB(units.map((unit) => unit === units.filter(isHash)[4] ? withWrongHash(unit) : unit));
    await check(`hash ${kind} of ${format}`, async (decoder) => {
      assert.deepEqual((await decode(stream, decoder)).streams[0].pixels, { decoded: 9, damaged: 0, hashesMatched: 9 });
      assert.deepEqual(pixelFindings(await decode(wrong, decoder)).map(({ at, count }) => [at.picture, count]), [[
        4,
        1,
      ]]);
    });
  }
}

async function checkPairing(encodes: Encodes): Promise<void> {
  const frames = await encodes.frames({ looks });
  const settings = `${PQ_SETTINGS} -D 10 --qp 8 --bframes 4 --keyint 10 --open-gop --repeat-headers`;
  const [raw, rpus] = [encodes.path("hevc"), encodes.path("bin")];
  Deno.writeFileSync(raw, encodes.x265(frames, settings));
  Deno.writeFileSync(rpus, rpuFile(...shifted(rpusOf(SCENES), 3)));
  const mp4 = encodes.ffmpeg(`-i ${frames} -c:v libx265 -x265-params log-level=error:qp=8:transfer=16`, "mp4");
  const sources = [
    raw,
    mp4,
    encodes.ffmpeg(`-i ${mp4} -c copy`, "mkv"),
    encodes.ffmpeg(`-i ${frames} ${AV1_PQ}`, "ivf"),
  ];
  for (const source of sources) {
    const late = encodes.path(source.split(".").at(-1)!);
    await codeclint("dovi", "inject-rpu", source, "--rpu-in", rpus, "-o", late);
    await check(`late RPUs in ${late}`, async (decoder) => {
      const findings = pixelFindings(await decode(Deno.readFileSync(late), decoder));
      assert.deepEqual(findings.map(({ rule, actual }) => [rule, actual]), [["pixels/dovi-shift", 3]]);
    });
  }

  const smaller = encodes.ffmpeg(`-i ${frames} -vf scale=96:80:flags=neighbor -pix_fmt yuv420p`, "y4m");
  const joined = concatBytes([Deno.readFileSync(raw), encodes.x265(smaller, `${PQ_SETTINGS} --qp 8`)]);
  const cases: [name: string, bytes: Uint8Array, cuts: number[], range?: { start: number; end: number }][] = [
    ["MPEG-TS", Deno.readFileSync(encodes.ffmpeg(`-i ${mp4} -c copy`, "ts")), CUTS],
    ["an edit list", Deno.readFileSync(encodes.ffmpeg(`-ss 0.6 -i ${mp4} -c copy`, "mp4")), [0, 13, 22, 36, 57]],
    ["a change of size and depth", joined, [...CUTS, ...CUTS.map((cut) => cut + looks.length)]],
    ["a time range in an open GOP", Deno.readFileSync(raw), [29, 37, 51], { start: 29 / 25, end: 60 / 25 }],
    ["a time range in AV1", Deno.readFileSync(sources[3]), [29, 37, 51], { start: 29 / 25, end: 60 / 25 }],
  ];
  for (const [name, bytes, cuts, range] of cases) {
    await check(`scene cuts through ${name}`, async (decoder) => {
      const { sceneCuts, notMeasured, maxFALL } = await measure(bytes, { decoder, ...range });
      assert.deepEqual([sceneCuts, notMeasured], [cuts, []]);
      assertWithin(maxFALL, 900, 0.03);
    });
  }

  const av1 = Deno.readFileSync(encodes.ffmpeg(`-f lavfi -i testsrc2=128x128 -frames:v 6 ${AV1_PQ} -g 1`, "obu"));
  const damaged = av1.slice().fill(0xff, av1.length - 1500, av1.length - 1);
  await check("damaged AV1 tile data", async (decoder) => {
    const quick = await decode(damaged, decoder);
    const isLenient = quick.notChecked.some(({ code }) => code === "lenient-decoder");
    const report = isLenient ? await validate(damaged, { decode: pixelChecks(decoder), deep: true }) : quick;
    const findings = pixelFindings(report).filter(({ severity }) => severity === "error");
    assert.deepEqual(findings.map(({ rule, at }) => [rule, at.picture]), [["pixels/picture-decodes", 5]]);
  });
}

/** The highest frame mean of the greatest of linear R, G and B, as zscale converts them. */
function zscaleMaxFall(path: string, crop: string, pixels: number): number {
  const filters = `zscale=tin=smpte2084:t=linear:npl=10000,format=gbrpf32le,crop=${crop}`;
  const args = ["-nostdin", "-i", path, "-vf", filters, "-fps_mode", "passthrough", "-f", "rawvideo", "-"];
  const light = new Float32Array(new Deno.Command("ffmpeg", { args }).outputSync().stdout.buffer);
  let highest = 0;
  for (let frame = 0; frame < light.length; frame += 3 * pixels) {
    let sum = 0;
    for (let at = frame; at < frame + pixels; at++) {
      sum += Math.min(1, Math.max(0, light[at], light[at + pixels], light[at + 2 * pixels]));
    }
    highest = Math.max(highest, 10000 * sum / pixels);
  }
  return highest;
}

async function checkLight(name: string, path: string): Promise<void> {
  let expected: number | undefined;
  await check(`MaxFALL of ${name}`, async (decoder) => {
    const bytes = Deno.readFileSync(path);
    const { maxFALL, withoutOutliers, width, height, activeArea: { left, right, top, bottom } } = await measure(bytes, {
      decoder,
    });
    const [across, down] = [width - left - right, height - top - bottom];
    expected ??= zscaleMaxFall(path, `${across}:${down}:${left}:${top}`, across * down);
    const sampled = (await decode(bytes, decoder)).streams[0].pixels!.maxFALL!;
    console.log(`${name}: MaxFALL ${maxFALL}, by zscale ${expected.toPrecision(4)}, on a grid ${sampled}`);
    assertWithin(maxFALL, expected, 0.01);
    assertWithin(sampled, withoutOutliers.maxFALL, 0.05);
  });
}

async function checkFolder(folder: string, encodes: Encodes): Promise<void> {
  for (const path of filesUnder(folder)) {
    const bytes = Deno.readFileSync(path);
    const { streams: [stream] } = await validate(bytes);
    if (!stream?.video) continue;
    let hasLight = false;
    await check(path, async (decoder) => {
      const report = await decode(bytes, decoder);
      assert.notEqual(report.verdict, "unreadable", report.reason);
      assert.deepEqual(pixelFindings(report).filter(({ severity }) => severity === "error"), []);
      hasLight = report.streams[0].pixels!.maxFALL! > 1 && !report.notChecked.some(({ code }) => code === "encrypted");
    });
    if (!hasLight || stream.video.colour.transfer !== 16 || path.includes("encryption")) continue;
    await checkLight(path, encodes.ffmpeg(`-i ${path} -an -frames:v 24 -c copy`, "mkv"));
  }
}

/** The wrappers note their process id, which FFmpeg or `sleep` then takes over. */
async function checkProcesses(encodes: Encodes, folder: string): Promise<void> {
  const stream = await encodes.film({ looks });
  for (const name of ["-i.hevc", "concat:a|b.hevc", "pipe:0"]) Deno.writeFileSync(`${folder}/${name}`, stream);
  await check("file names that FFmpeg would misread", async (_, program) => {
    const args = ["validate", "--decode", "--ffmpeg", program, "--", "-i.hevc", "concat:a|b.hevc", "pipe:0"];
    assert.equal((await runCli(args, { cwd: folder })).stdout.match(/84 decoded/g)?.length, 3);
  });
  for (
    const [action, message] of [["exec sleep 600", /did nothing for 5 s/], [
      "kill -KILL $$",
      /ended by SIGKILL/,
    ]] as const
  ) {
    await check(`a decoder that does "${action}"`, async (_, program) => {
      const wrapper = encodes.path("sh");
      const script =
        `#!/bin/sh\ncase "$*" in *-decoders*) exec "${program}" "$@";; esac\necho $$ >"$0.pid"\n${action}\n`;
      Deno.writeTextFileSync(wrapper, script, { mode: 0o755 });
      const args = ["validate", "--decode", "--ffmpeg", wrapper, "--timeout", "5", "-"];
      const { status, stdout } = await runCli(args, { stdin: stream });
      assert.match(stdout, message);
      assert.equal(status, 2);
      assert.throws(() => Deno.kill(Number(Deno.readTextFileSync(`${wrapper}.pid`)), 0), Deno.errors.NotFound);
    });
  }
}

await withTempDir(async (folder) => {
  const encodes = new Encodes(folder);
  for (const step of [checkRules, checkHashes, checkPairing]) await step(encodes);
  await checkProcesses(encodes, folder);
  for (const path of positionals) await checkFolder(path, encodes);
});
console.log(`Pixel checks with ${values.ffmpeg.join(" and ")}: ${failures} failed.`);
Deno.exit(failures > 0 ? 1 : 0);

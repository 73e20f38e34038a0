// Compares the stream commands with hdr10plus_tool and dovi_tool, and decodes what they write in FFmpeg and dav1d.
//
//     deno run -A scripts/check_against_tools.ts [RAW_HEVC_FILE ...]
//
// Peers come from PATH; what needs a missing one is skipped. Without files, it makes its own encodes. With files, a
// failure may also be one of the differences in docs/migration.md.
import { hasPrefix, sameBytes } from "../lib/bits/bytes.ts";
import { writeHdr10PlusJson } from "../lib/hdr10plus/json/write.ts";
import { Nal } from "../lib/hevc/syntax/nal.ts";
import { collect, numberedFrames, numberedRpuFile, upTo } from "./fixtures/metadata.ts";
import { validate } from "../lib/validate/validate.ts";
import { type CliResult, runCli, withTempDir } from "./run_cli.ts";

const FRAMES = 40;
const PEER_TIMEOUT_MS = 20_000;
const X265 =
  "--preset ultrafast --rc-lookahead 10 --log-level error --no-progress --output-depth 10 --colorprim bt2020 " +
  "--transfer smpte2084 --colormatrix bt2020nc --range limited --repeat-headers --max-cll 1000,400 " +
  "--master-display G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,1)";
/** Encodes on which the output must equal the originals'. */
const ORDINARY = {
  "b-frames": "--bframes 7 --b-pyramid --b-adapt 0 --keyint 20 --no-open-gop",
  "open-gop": "--bframes 3 --b-adapt 0 --keyint 10 --min-keyint 10 --open-gop --aud",
  "slices": "--bframes 2 --slices 3 --ctu 16 --hash 1",
};
/** Encodes that the originals get wrong. */
const UNUSUAL = {
  "radl": "--bframes 3 --b-adapt 0 --keyint 12 --min-keyint 12 --no-open-gop --no-scenecut --radl 2",
  "sub-layers": "--bframes 3 --b-adapt 0 --temporal-layers",
};
const AOMENC = `--quiet --cpu-used=8 --passes=1 --lag-in-frames=19 --auto-alt-ref=1 --kf-max-dist=20 -b 10 ` +
  "--color-primaries=bt2020 --transfer-characteristics=smpte2084 --matrix-coefficients=bt2020ncl";

const tally = { passed: 0, failed: 0 };
const missing = new Set<string>();

function has(...peers: string[]): boolean {
  const isFile = (path: string): boolean => {
    try {
      return Deno.statSync(path).isFile;
    } catch {
      return false;
    }
  };
  const folders = (Deno.env.get("PATH") ?? "").split(":");
  const absent = peers.filter((peer) => !folders.some((folder) => isFile(`${folder}/${peer}`)));
  for (const peer of absent.filter((peer) => !missing.has(peer))) {
    missing.add(peer);
    console.log(`${peer} is not on PATH; skipping what needs it.`);
  }
  return absent.length === 0;
}

function expect(what: string, fault: string | false | undefined): void {
  if (fault) console.log(`FAIL ${what}: ${fault}`);
  tally[fault ? "failed" : "passed"]++;
}

async function peer([program, ...args]: string[], cwd: string): Promise<CliResult> {
  const { code, stdout, stderr } = await new Deno.Command(program, {
    args,
    cwd,
    stdin: "null",
    signal: AbortSignal.timeout(PEER_TIMEOUT_MS),
  }).output();
  const decoder = new TextDecoder();
  return { status: code, stdout: decoder.decode(stdout), stdoutBytes: stdout, stderr: decoder.decode(stderr) };
}

/** Runs a command line that must succeed, and gives its output. */
async function run(line: string, cwd: string): Promise<string> {
  const words = line.split(" ");
  const result = await (words[0] === "codeclint" ? runCli(words.slice(1), { cwd }) : peer(words, cwd));
  if (result.status !== 0) throw new Error(`${line}: ${result.stderr}`);
  return result.stdout;
}

/** Whether two outputs are equal, but for the TemporalId of new delimiters and SEI units, which the originals leave 0. */
function sameStream(ours: Uint8Array, theirs: Uint8Array): boolean {
  const isTemporalId = (at: number): boolean =>
    theirs[at] === 1 && [Nal.AUD, Nal.PREFIX_SEI].some((type) => hasPrefix(ours, [0, 0, 1, type << 1], at - 4));
  return ours.length === theirs.length && ours.every((byte, at) => byte === theirs[at] || isTemporalId(at));
}

/** Runs a command in both programs, each in an empty folder inside `folder`. Gives whether the original succeeded. */
async function compare(name: string, folder: string, line: string, keepAs?: Record<string, string>): Promise<boolean> {
  const [group, ...args] = line.split(" ");
  if (!has(`${group}_tool`)) return false;
  const [ours, theirs] = [0, 1].map(() => Deno.makeTempDirSync({ dir: folder }));
  const [mine, original] = await Promise.all([
    runCli([group, ...args], { cwd: ours }),
    peer([`${group}_tool`, ...args], theirs),
  ]);
  const files = (path: string): string[] => [...Deno.readDirSync(path)].map((entry) => entry.name).sort();
  const read = (path: string): Uint8Array[] => files(path).map((file) => Deno.readFileSync(`${path}/${file}`));
  const [made, expected] = [read(ours), read(theirs)];
  // We read more than the originals do, and refuse to write an empty file.
  const empty = expected.some((bytes) => bytes.length === 0);
  if (original.status === 0 && empty) expect(`${name}: ${line}`, mine.status === 0 && "an empty result is no error");
  else if (original.status === 0) {
    expect(
      `${name}: ${line}`,
      mine.status !== 0 && `exit status ${mine.status}: ${mine.stderr.trim()}` ||
        files(ours).join() !== files(theirs).join() && `it writes ${files(ours)}, not ${files(theirs)}` ||
        made.some((bytes, i) => !sameStream(bytes, expected[i])) && "the output differs" ||
        mine.stdout !== original.stdout && `it prints ${JSON.stringify(mine.stdout)}`,
    );
  }
  const usable = original.status === 0 && !empty;
  for (const [from, to] of Object.entries(usable ? keepAs ?? {} : {})) {
    Deno.renameSync(`${theirs}/${from}`, `${folder}/${to}`);
  }
  for (const path of [ours, theirs]) Deno.removeSync(path, { recursive: true });
  return usable;
}

async function writeMetadata(folder: string, frames: number): Promise<void> {
  Deno.writeFileSync(`${folder}/m.json`, await collect((sink) => writeHdr10PlusJson(numberedFrames(frames), sink)));
  Deno.writeFileSync(`${folder}/m.bin`, numberedRpuFile(frames));
}

/** Compares every command, from in.hevc on. Each works on what the original made of the step before. */
async function compareCommands(name: string, folder: string, everyFlag: boolean): Promise<void> {
  const same = (line: string, keepAs?: Record<string, string>): Promise<boolean> => compare(name, folder, line, keepAs);
  const injected = "injected_output.hevc";
  if (await same("hdr10plus inject ../in.hevc -j ../m.json", { [injected]: "plus.hevc" })) {
    await same("hdr10plus extract ../plus.hevc -o out.json");
    await same("hdr10plus remove ../plus.hevc");
  } else Deno.copyFileSync(`${folder}/in.hevc`, `${folder}/plus.hevc`);
  if (!await same("dovi inject-rpu ../plus.hevc -r ../m.bin", { [injected]: "both.hevc" })) return;
  await same("dovi -m 1 extract-rpu ../both.hevc");
  if (!await same("dovi mux --bl ../plus.hevc --el ../both.hevc", { "BL_EL_RPU.hevc": "dual.hevc" })) return;
  await same("dovi --start-code annex-b demux ../dual.hevc");
  await same("dovi -m 2 --drop-hdr10plus convert --discard ../dual.hevc");
  if (!everyFlag) return;

  Deno.writeTextFileSync(`${folder}/edit.json`, '{ "mode": 1, "remove_cmv4": true, "max_pq": 3696 }');
  const lines = [
    "hdr10plus --verify extract ../plus.hevc",
    "hdr10plus --skip-validation extract --skip-reorder -i ../plus.hevc -o out.json",
    "hdr10plus inject ../dual.hevc -j ../m.json",
    "dovi --start-code annex-b --drop-hdr10plus inject-rpu ../dual.hevc -r ../m.bin --no-add-aud",
    "dovi --start-code annex-b inject-rpu ../in.hevc -r ../m.bin",
    "dovi --start-code annex-b --drop-hdr10plus -m 4 mux -b ../dual.hevc -e ../both.hevc --no-add-aud --remove-eos",
    "dovi mux -b ../in.hevc -e ../both.hevc --discard --eos-before-el",
    "dovi --crop demux --el-only ../dual.hevc",
    "dovi --edit-config ../edit.json --start-code annex-b convert ../dual.hevc",
    "dovi --drop-hdr10plus remove ../dual.hevc",
  ];
  if (has("mkvmerge")) {
    await run("mkvmerge -q -o both.mkv both.hevc", folder);
    lines.push("hdr10plus extract ../both.mkv -o out.json", "dovi extract-rpu ../both.mkv --limit 7");
  }
  for (const line of lines) await same(line);
}

/** Injects both kinds of metadata. The result must validate, decode as its input does, and give the metadata back. */
async function checkInjection(
  name: string,
  folder: string,
  input: string,
  decode: (file: string) => string,
): Promise<void> {
  const extension = input.split(".")[1];
  await run(`codeclint hdr10plus inject ${input} -j m.json -o a.${extension}`, folder);
  await run(`codeclint dovi inject-rpu a.${extension} -r m.bin -o b.${extension}`, folder);
  const errors = async (file: string): Promise<string[]> =>
    (await validate(Deno.readFileSync(`${folder}/${file}`))).findings
      .filter(({ severity }) => severity === "error").map(({ rule }) => rule);
  const before = await errors(input);
  const added = (await errors(`b.${extension}`)).filter((rule) => !before.includes(rule));
  expect(`${name}: validate`, added.join(", "));
  const [original, rewritten] = await Promise.all([input, `b.${extension}`].map((file) => run(decode(file), folder)));
  expect(`${name}: frame checksums`, (original === "" || original !== rewritten) && "they differ from the input's");
  await checkExtraction(name, folder, `b.${extension}`);
}

async function checkExtraction(name: string, folder: string, file: string): Promise<void> {
  await Promise.all([["hdr10plus extract", "m.json"], ["dovi extract-rpu", "m.bin"]].map(async ([command, given]) => {
    const { stdoutBytes } = await runCli([...command.split(" "), file, "-o", "-"], { cwd: folder });
    const same = sameBytes(stdoutBytes, Deno.readFileSync(`${folder}/${given}`));
    expect(`${name}: ${command} ${file}`, !same && "it is not what was injected");
  }));
}

/** Puts b.EXTENSION in containers. Each must give the metadata, and an elementary stream with the same pictures. */
async function checkContainers(
  name: string,
  folder: string,
  raw: string,
  decode: (file: string) => string,
): Promise<void> {
  const hevc = raw.endsWith(".hevc");
  const expected = await run(decode(raw), folder);
  const copy = `ffmpeg -v fatal -y -i ${raw} -c copy`;
  const muxers = hevc ? [`${copy} -tag:v hvc1 c.mp4`, "ffmpeg -v fatal -y -i c.mp4 -c copy c.ts"] : [`${copy} c.mp4`];
  if (has("mkvmerge")) muxers.push(`mkvmerge -q ${raw} -o c.mkv`);
  for (const muxer of muxers) {
    await run(muxer, folder);
    const file = muxer.split(" ").at(-1)!;
    await checkExtraction(name, folder, file);
    const output = hevc ? "d.hevc" : "d.obu";
    await run(`codeclint dovi -m 0 convert ${file} -o ${output}`, folder);
    expect(`${name}: convert ${file}`, await run(decode(output), folder) !== expected && "its pictures differ");
  }
}

async function checkHevc(name: string, folder: string, settings: string): Promise<void> {
  await run(`x265 --input in.y4m ${X265} ${settings} -o in.hevc`, folder);
  if (name in ORDINARY) await compareCommands(name, folder, name === "open-gop");
  const decode = (file: string): string => `ffmpeg -v error -i ${file} -vsync passthrough -f framecrc -`;
  await checkInjection(name, folder, "in.hevc", decode);
  if (name === "open-gop") await checkContainers(name, folder, "b.hevc", decode);
  if (!has("ffprobe")) return;
  const shown = (await run("ffprobe -v error -show_frames b.hevc", folder)).matchAll(/^average_maxrgb=(\d+)/gm);
  const numbers = Array.from(shown, (match) => match[1]).join();
  expect(`${name}: display order`, numbers !== upTo(FRAMES).join() && `FFmpeg shows the frames ${numbers}`);
}

async function checkAv1(folder: string): Promise<void> {
  const decode = (file: string): string => `dav1d -q -i ${file} --muxer md5 -o -`;
  const framings = { ivf: "--ivf -o in.ivf", obu: "--obu -o in.obu", "annex-b": "--obu --annexb=1 -o in.obu" };
  for (const [name, framing] of Object.entries(framings)) {
    await run(`aomenc ${AOMENC} in.y4m ${framing}`, folder);
    const input = framing.split(" ").at(-1)!;
    await checkInjection(`av1 ${name}`, folder, input, decode);
    const rewritten = input.replace("in", "b");
    const { stdoutBytes } = await runCli(["dovi", "--drop-hdr10plus", "remove", rewritten, "-o", "-"], { cwd: folder });
    const same = sameBytes(stdoutBytes, Deno.readFileSync(`${folder}/${input}`));
    expect(`av1 ${name}: remove`, !same && "it does not give the input back");
    if (name === "ivf") await checkContainers("av1", folder, rewritten, decode);
  }
}

await withTempDir(async (folder) => {
  // Longer than any given file, since the originals pad short metadata wrongly.
  await writeMetadata(folder, Deno.args.length > 0 ? 3000 : FRAMES);
  for (const file of Deno.args) {
    Deno.copyFileSync(file, `${folder}/in.hevc`);
    await compare(file, folder, "hdr10plus --skip-validation extract ../in.hevc -o out.json");
    await compare(file, folder, "dovi extract-rpu ../in.hevc");
    await compareCommands(file, folder, false);
  }
  if (Deno.args.length > 0 || !has("ffmpeg")) return;
  const pattern = `-f lavfi -i testsrc2=size=128x96:rate=25 -frames:v ${FRAMES} -pix_fmt yuv420p`;
  await run(`ffmpeg -v error ${pattern} in.y4m`, folder);
  for (const [name, settings] of has("x265") ? Object.entries({ ...ORDINARY, ...UNUSUAL }) : []) {
    await checkHevc(name, folder, settings);
  }
  if (has("aomenc", "dav1d")) await checkAv1(folder);
});
console.log(`${tally.passed} passed, ${tally.failed} failed`);
Deno.exit(tally.failed > 0 ? 1 : 0);

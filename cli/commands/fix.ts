import { FixJob, readRequest } from "../../lib/fix/job.ts";
import { type FixOptions, TAGS } from "../../lib/fix/options.ts";
import { type FixedFile, fixedFileText, fixSummaryText } from "../../lib/report/fix_text.ts";
import { safeJson } from "../../lib/report/json.ts";
import { InputError } from "../../lib/rule/input_error.ts";
import { type Arguments, type Command, exitStatus, UsageError } from "../command.ts";
import { withInput } from "../host/input.ts";
import { print, progress, terminalStyle } from "../host/terminal.ts";
import { warn } from "../video_job.ts";
import { type FixTarget, isNotOurs, listFiles, readTarget, writeFixed } from "./fix/files.ts";
import { findConfig, readCheckOptions } from "./validate/setup.ts";

const PASS_NAMES = { reading: "Reading", writing: "Writing", checking: "Checking" };

export const fixCommand: Command = {
  summary: "Repair what validate finds, without encoding again.",
  operands: "FILE|DIR ...",
  maxOperands: Infinity,
  options: {
    output: { short: "o", value: "FILE", help: "Write the fixed file here. It has the input's format." },
    "in-place": { help: "Replace each input, after the new file has been written and checked." },
    "dry-run": { help: "Show what would change, and write nothing." },
    unsafe: { help: "Also apply the fixes that have to guess the right value." },
    only: { value: "RULES", help: "Fix only these rules, such as hevc/sei-order,dovi/*. Repeatable." },
    skip: { value: "RULES", help: "Do not fix these rules. Repeatable." },
    require: { value: "TARGET", help: "Also make the changes that a target needs, such as apple-hls. Repeatable." },
    "master-display": { value: "VALUES", help: "Set the mastering display: G(x,y)B(x,y)R(x,y)WP(x,y)L(max,min)." },
    "max-cll": {
      value: "CLL,FALL",
      help: 'Set MaxCLL and MaxFALL in cd/m², such as 1000,400. "measured" computes them from the pictures.',
    },
    ffmpeg: { value: "PROGRAM", help: "The FFmpeg program for --max-cll measured. Default: ffmpeg on PATH." },
    timeout: { value: "SECONDS", help: "How long to wait for output from FFmpeg. Default: 30." },
    "hdr10-from": {
      value: "FILE",
      help: "Copy the mastering display, MaxCLL and MaxFALL from another video, and any missing colour value.",
    },
    colorprim: { value: "NAME", help: "Set the colour primaries, such as bt2020." },
    transfer: { value: "NAME", help: "Set the transfer, such as smpte2084." },
    colormatrix: { value: "NAME", help: "Set the matrix, such as bt2020nc." },
    range: { value: "RANGE", choices: ["limited", "full"], help: "Set the range." },
    level: { value: "LEVEL", help: "Declare a level that the stream fits, such as 5.1." },
    tag: { value: "TYPE", choices: TAGS, help: "Set the sample entry type of HEVC in MP4." },
    format: { short: "f", value: "FORMAT", choices: ["text", "json"], help: "The report format. Default: text." },
    strict: { help: 'Report every broken "shall" that remains as an error.' },
    "frame-rate": { value: "RATE", help: "The frame rate, if the stream has none. It is needed to choose a level." },
    track: { value: "ID", help: "Fix only the track with this id." },
    config: { value: "FILE", help: "The config file. Default: ./codeclint.json." },
  },
  details: `
It takes raw HEVC, AV1, MP4, MOV, Matroska and WebM. The decoded pictures never change. Write values in
the syntax of x265, also for AV1. They are set in both the bitstream and the container. A note (severity
info) is fixed only if --only names its rule. The new file is validated first: if it has a new error,
nothing is written.

Exit status: 0 if no error remains, 1 if one does, 2 if it could not run.

Examples:
  codeclint fix film.mkv -o fixed.mkv
  codeclint fix --dry-run library/
  codeclint fix --tag hvc1 --max-cll 1000,400 film.mp4 -o out.mp4
  codeclint fix --max-cll measured film.mkv -o out.mkv`,

  async run(args: Arguments): Promise<number> {
    const target = readTarget(args);
    const options = await readOptions(args);
    const other = args.text("hdr10-from");
    const measures = options.maxCll?.toLowerCase() === "measured";
    if (args.has("ffmpeg") && !measures) throw new UsageError("--ffmpeg has no effect without --max-cll measured.");
    const requestFor = (maxCll: string | undefined): ReturnType<typeof readRequest> =>
      (other === undefined
        ? readRequest({ ...options, maxCll })
        : withInput(other, (hdr10From) => readRequest({ ...options, maxCll, hdr10From }))).catch((error) => {
          throw error instanceof InputError && error.code === "wrong-argument" ? new UsageError(error.message) : error;
        });
    const request = await requestFor(measures ? undefined : options.maxCll);
    const isJson = args.text("format") === "json";
    const style = terminalStyle();
    const files: FixedFile[] = [];
    const skipped: { path: string; reason: string }[] = [];
    for (const { path, inFolder, fault, leftAlone } of listFiles(args.operands)) {
      if (leftAlone) {
        skipped.push({ path, reason: leftAlone });
        continue;
      }
      try {
        if (fault) throw fault;
        // A file that can't be fixed is refused before the long wait for its pictures.
        if (measures) await withInput(path, (source) => FixJob.open(source, request, { ...options, onWarning() {} }));
        const measured = measures && await (await import("./fix/measured.ts")).measuredMaxCll(path, options, args);
        files.push(await fixFile(path, target, measured ? await requestFor(measured) : request, options));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        if (inFolder && !fault && await isNotOurs(path, error)) {
          skipped.push({ path, reason: error.message });
          continue;
        }
        files.push({ path, verdict: "unreadable", reason: error.message, code: error.code });
      }
      if (!isJson) print((files.length > 1 ? "\n" : "") + fixedFileText(files.at(-1)!, style));
    }
    if (files.length === 0) {
      const example = skipped.length > 0 ? ` ${skipped[0].path} was skipped: ${skipped[0].reason}` : "";
      throw new InputError(`Found no video to fix in ${args.operands.join(", ")}.${example}`);
    }
    if (isJson) print(`${safeJson({ schemaVersion: 1, files, skipped }, 2)}\n`);
    else if (files.length + skipped.length > 1) print(fixSummaryText(files, skipped, style));
    return exitStatus(files);
  },
};

async function readOptions(args: Arguments): Promise<FixOptions> {
  const { require, strict, rules, frameRate, track } = await readCheckOptions(args, await findConfig(args));
  const ids = (name: string): string[] => {
    const keys = args.all(name).flatMap((list) => list.split(/[\s,]+/)).filter(Boolean);
    if (args.has(name) && keys.length === 0) throw new UsageError(`--${name} names no rule.`);
    return keys;
  };
  return {
    ...{ require, strict, rules, frameRate, track },
    crc32: (await import("node:zlib")).crc32,
    unsafe: args.has("unsafe"),
    only: ids("only"),
    skip: ids("skip"),
    masterDisplay: args.text("master-display"),
    maxCll: args.text("max-cll"),
    colorprim: args.text("colorprim"),
    transfer: args.text("transfer"),
    colormatrix: args.text("colormatrix"),
    range: args.text("range") as FixOptions["range"],
    level: args.text("level"),
    tag: args.text("tag") as FixOptions["tag"],
  };
}

function fixFile(
  path: string,
  target: FixTarget,
  request: Parameters<typeof FixJob.open>[1],
  options: FixOptions,
): Promise<FixedFile> {
  return withInput(path, async (source) => {
    let shown = { pass: "", position: 0, show: (_: number): void => {} };
    const onProgress: FixOptions["onProgress"] = (position, pass) => {
      const isNew = pass !== shown.pass || position < shown.position;
      shown = { pass, position, show: isNew ? progress(`${PASS_NAMES[pass]} ${path}`, source.size) : shown.show };
      shown.show(position);
    };
    const onWarning = (message: string): void => warn(`${path}: ${message}`);
    const job = await FixJob.open(source, request, { ...options, onProgress, onWarning });
    return { path, ...await writeFixed(job, path, source.size, target) };
  });
}

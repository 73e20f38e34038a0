import { type CheckedFile, judged, type ReportOptions, type SkippedFile } from "../../lib/report/checked_file.ts";
import { InputError } from "../../lib/rule/input_error.ts";
import type { Severity } from "../../lib/rule/rule.ts";
import { TARGETS } from "../../lib/validate/targets/list.ts";
import { type Arguments, type Command, exitStatus, UsageError } from "../command.ts";
import { IS_OUTPUT } from "../host/resources.ts";
import { runtime } from "../host/runtime.ts";
import { print, terminalStyle } from "../host/terminal.ts";
import { VERSION } from "../version.ts";
import { checkInput, type CheckOptions, type InputSpec, type Outcome } from "./validate/check_input.ts";
import { findConfig, findInputs, readCheckOptions } from "./validate/setup.ts";

type Renderer = (files: CheckedFile[], options: ReportOptions) => string;

const RENDERERS: Readonly<Record<string, () => Promise<Renderer>>> = {
  text: async () => (await import("../../lib/report/text.ts")).renderText,
  json: async () => (await import("../../lib/report/json.ts")).renderJson,
  junit: async () => (await import("../../lib/report/junit.ts")).renderJunit,
  sarif: async () => (await import("../../lib/report/sarif.ts")).renderSarif,
  github: async () => (await import("../../lib/report/github.ts")).renderGithub,
  html: async () => (await import("../../lib/report/html/mod.ts")).renderHtml,
};

const MAX_JOBS = 64;

export const validateCommand: Command = {
  summary: "Check video files, HLS and DASH packages, HDR metadata and structs against their standards.",
  operands: "FILE|DIR|URL|- ...",
  maxOperands: Infinity,
  options: {
    format: { short: "f", value: "FORMAT", choices: Object.keys(RENDERERS), help: "The report format. Default: text." },
    output: { short: "o", value: "FILE", help: "Write the report to a file." },
    require: {
      value: "TARGET",
      help: "Also check the input against a target, such as hevc:main10@5.1, hdr10 or dovi:8.1. Repeatable.",
    },
    strict: { help: 'Report every broken "shall" as an error, even if decoders accept it.' },
    "frame-rate": { value: "RATE", help: "The frame rate, if the stream has none: 25, 23.976 or 24000/1001." },
    track: { value: "ID", help: "Check only the track with this id." },
    deep: { help: "In MP4 and Matroska, also search the picture data for forbidden byte patterns." },
    decode: { help: "Also decode the pictures with FFmpeg, and compare the HDR metadata with them." },
    ffmpeg: { value: "PROGRAM", help: "The FFmpeg program for --decode. Default: ffmpeg on PATH." },
    header: {
      value: "NAME:VALUE",
      help: "Send this HTTP header, only to the server of each URL that you name. Repeatable.",
    },
    network: { help: "Also download the URLs that a local manifest refers to." },
    timeout: { value: "SECONDS", help: "How long to wait for data from a server or FFmpeg. Default: 30." },
    "fail-on": {
      value: "LEVEL",
      choices: ["error", "warning", "info"],
      help: "The lowest severity that fails a file. Default: error.",
    },
    config: { value: "FILE", help: "The config file. Default: ./codeclint.json." },
    baseline: { value: "FILE", help: "Ignore the known findings that this file lists. Repeatable." },
    "write-baseline": { value: "FILE", help: "Save all findings as a baseline, and do not fail on them." },
    jobs: { short: "j", value: "N", help: "Check N files at once. 0 means one for each core. Default: 1." },
    shard: { value: "I/N", help: "Check only part I of N of the inputs, counting from 1." },
  },
  details: `
It reads HEVC and AV1 (raw, IVF, MP4, Matroska or MPEG-TS), Dolby Vision RPU files, HDR10+ JSON and
structs in JSON, and detects the format from the content. "-" is standard input. Folders are searched
recursively, and files of other formats in them are skipped. An MP4 init segment and its media
segments are one input. So is an HLS playlist or a DASH MPD, with all the files that it refers to.

Targets:
${TARGETS.map(({ form, summary }) => `  ${form.padEnd(30)}${summary}`).join("\n")}

Exit status: 0 if every input passes, 1 if one fails, 2 if one could not be checked.

Examples:
  codeclint validate film.mkv
  codeclint validate --require hevc:main10@5.1 --require hdr10 film.hevc
  codeclint validate init.mp4 segment-*.m4s
  codeclint validate --require apple-hls out/master.m3u8
  codeclint validate https://example.com/film/manifest.mpd
  codeclint validate --jobs 4 --format junit --output report.xml library/
  ffmpeg -i film.mov -c:v copy -f hevc - | codeclint validate -`,

  async run(args: Arguments): Promise<number> {
    if (args.operands.length === 0) throw new UsageError('Name a file or a folder, or "-" for standard input.');
    if (args.has("ffmpeg") && !args.has("decode")) throw new UsageError("--ffmpeg has no effect without --decode.");
    const jobs = args.integer("jobs", 0, MAX_JOBS) ?? 1;
    const format = args.text("format") ?? "text";
    const config = await findConfig(args);
    const options = await readCheckOptions(args, config);
    const failOn = args.text("fail-on") as Severity | undefined ?? config.failOn;
    const baselines = args.has("baseline") || args.has("write-baseline")
      ? await (await import("./validate/baselines.ts")).Baselines.open(
        args.all("baseline"),
        args.text("write-baseline"),
      )
      : undefined;
    const inputs = await findInputs(args);

    const files: CheckedFile[] = [];
    const skipped: SkippedFile[] = [];
    const output = args.text("output") ?? "-";
    const style = { ...(output === "-" && terminalStyle()), skipped, failOn, version: VERSION };
    // Text for a person appears file by file.
    const live = format === "text" && output === "-" ? await import("../../lib/report/text.ts") : undefined;
    const checkAndRender = async (): Promise<string> => {
      for await (const outcome of checkAll(inputs, options, jobs || Math.min(runtime.cores(), MAX_JOBS))) {
        if ("skipped" in outcome) {
          skipped.push(outcome.skipped);
          continue;
        }
        if (outcome.code === IS_OUTPUT) throw new InputError(outcome.reason);
        const file = judged(baselines?.apply(outcome) ?? outcome, failOn);
        if (live) print((files.length > 0 ? "\n" : "") + live.fileText(file, style));
        files.push(file);
      }
      if (files.length === 0 && !args.has("shard")) {
        const manifest = skipped.find(({ manifest }) => manifest);
        const advice = manifest ? ` To check a manifest, name it: ${manifest.path}.` : "";
        throw new InputError(`Found no HEVC, AV1 or HDR metadata to check in ${args.operands.join(", ")}.${advice}`);
      }
      return live ? live.closingText(files, style) : (await RENDERERS[format]())(files, style);
    };

    if (output === "-" && !args.has("write-baseline")) print(await checkAndRender());
    else {
      // The outputs are opened first, so that a wrong path shows before a long run and not after it.
      const { withOutputs } = await import("../host/output.ts");
      const paths = [output, ...args.all("write-baseline").slice(-1)];
      // The operands include the files of other shards.
      const read = [...args.operands, ...inputs.flatMap(({ path, segments = [] }) => [path, ...segments])];
      const kept = args.all("baseline").filter((path) => path !== args.text("write-baseline"));
      await withOutputs(paths, [...read, ...kept, ...args.all("config")], async ([report, baseline]) => {
        const encoder = new TextEncoder();
        await report.write(encoder.encode(await checkAndRender()));
        await baseline?.write(encoder.encode(baselines!.text(files)));
      });
    }
    return exitStatus(files);
  },
};

/** The outcomes in the order of `inputs`. */
async function* checkAll(inputs: InputSpec[], options: CheckOptions, jobs: number): AsyncGenerator<Outcome> {
  if (jobs > 1 && inputs.length > 1) yield* (await import("./validate/pool.ts")).checkInWorkers(inputs, options, jobs);
  else for (const input of inputs) yield await checkInput(input, options);
}

import {
  type KnownFailure,
  knownFailuresText,
  markKnownFailures,
  parseKnownFailures,
} from "../../conformance/known_failures.ts";
import { failed, type Run } from "../../conformance/results.ts";
import { runText } from "../../conformance/report/text.ts";
import { CODECLINT, type Implementation, runVectors } from "../../conformance/run.ts";
import { PROTOCOL_VERSION } from "../../conformance/suite.ts";
import { Layout } from "../../lib/report/layout.ts";
import { InputError } from "../../lib/rule/input_error.ts";
import { parseJson } from "../../lib/text/json.ts";
import { type Arguments, type Command, UsageError } from "../command.ts";
import { readDocument } from "../host/input.ts";
import { runtime } from "../host/runtime.ts";
import { allowSignals, onInterrupt } from "../host/signals.ts";
import { print, printMessage, progress, terminalStyle } from "../host/terminal.ts";
import { VERSION } from "../version.ts";
import { type Selection, selectVectors } from "./conformance/select.ts";

const DEFAULT_SECONDS = 10;
const DEFAULT_SECONDS_FOR_STREAMS = 300;
const MAX_JOBS = 64;
/** What only a run uses. */
const RUN_OPTIONS = ["adapter", "format", "output", "known-failures", "write-known-failures"];

const RENDERERS: Readonly<Record<string, () => Promise<(run: Run) => string>>> = {
  json: async () => (await import("../../conformance/report/json.ts")).runJson,
  junit: async () => (await import("../../conformance/report/junit.ts")).runJunit,
  markdown: async () => (await import("../../conformance/report/markdown.ts")).runMarkdown,
  html: async () => (await import("../../conformance/report/html.ts")).runHtml,
};

export const conformanceCommand: Command = {
  summary: "Run golden vectors or official suites against codeclint or another implementation.",
  operands: "[DIR]",
  maxOperands: 1,
  options: {
    adapter: {
      value: "COMMAND",
      help: "What to test instead of codeclint: a built-in adapter, or a shell command that uses the adapter " +
        "protocol. Repeatable.",
    },
    protocol: { value: "N", help: "The protocol version that your adapter commands use. Default: 1." },
    streams: { value: "DIR", help: "The folder that contains the streams of Fluster's suites." },
    only: { value: "PREFIX", help: "Run only this standard, or the vectors whose id starts with PREFIX. Repeatable." },
    shard: { value: "I/N", help: "Run only part I of N of the vectors, counting from 1." },
    "known-failures": { value: "FILE", help: "Exit 1 only for a failure that this file does not list. Repeatable." },
    "write-known-failures": { value: "FILE", help: "Save all failures as known failures, and exit 0." },
    timeout: {
      value: "SECONDS",
      help: `How long an adapter has for one vector; ${DEFAULT_SECONDS} by default, and ` +
        `${DEFAULT_SECONDS_FOR_STREAMS} in a run with official streams.`,
    },
    jobs: { short: "j", value: "N", help: "Run N adapter processes at once; one for each core by default." },
    format: {
      short: "f",
      value: "FORMAT",
      choices: ["text", ...Object.keys(RENDERERS)],
      help: "The report format. Default: text.",
    },
    output: { short: "o", value: "FILE", help: "Write the report to a file, and print the text report." },
    verbose: { short: "v", help: "List every failure and missing stream, not only the first few." },
    export: { value: "DIR", help: "Run nothing. Write each vector as a plain file, with its expected result." },
  },
  details: `
Without DIR it runs the vectors that come with codeclint. DIR is a folder or one file of suites, in
codeclint's format or Fluster's, or a folder of JCT-VC or AOM streams with their MD5 files. Nothing
is downloaded.

Built-in adapters:
  codeclint, ffmpeg, hdr10plus_tool, dovi_tool    read headers and metadata
  ffmpeg-decode, dav1d-decode, aomdec-decode      decode, and compare the MD5 of the pictures

Any other adapter is run once for each vector. It reads a JSON request with the "path" of the input
from standard input, and prints JSON such as { "verdict": "pass" } or { "md5": "..." }.
docs/adapters.md has the protocol, and docs/vectors.md the format of a suite.

Exit status: 0 if no vector fails, 1 if one does, 2 if they could not be run.

Examples:
  codeclint conformance
  codeclint conformance my-vectors/
  codeclint conformance --only hevc --adapter codeclint --adapter ffmpeg
  codeclint conformance --adapter "python3 my_adapter.py"
  codeclint conformance HEVC_v1/ --adapter ffmpeg-decode --known-failures known.json -f junit -o out.xml
  codeclint conformance --only av1 --export testdata/`,

  async run(args: Arguments): Promise<number> {
    const exportTo = args.text("export");
    const clash = RUN_OPTIONS.find((name) => exportTo !== undefined && args.has(name));
    if (clash) throw new UsageError(`--export runs nothing, so it can't be used with --${clash}.`);
    const listed = await readKnownFailures(args);
    const selection = await selectVectors(args);
    const text = (run: Run, style = terminalStyle()): string => runText(run, new Layout(style), args.has("verbose"));
    // One shard of many may well be empty.
    if (selection.vectors.length === 0 && !args.has("shard")) {
      const reasons = text({ results: [], implementations: [], leftOut: selection.leftOut }, { colour: false });
      reasons.trimEnd().split("\n").forEach((line) => printMessage(line));
      throw new InputError(`Found no vectors in ${args.operands[0]} that can be run.`);
    }
    if (exportTo !== undefined) {
      await (await import("./conformance/export.ts")).exportVectors(exportTo, selection);
      return 0;
    }

    const [output = "-", knownOutput] = [args.text("output"), args.text("write-known-failures")];
    const render = await RENDERERS[args.text("format") ?? "text"]?.() ??
      ((run: Run): string => text(run, output === "-" ? undefined : { colour: false }));
    const runAll = async (): Promise<Run> => {
      const run = await runSelection(selection, args);
      markKnownFailures(run.results, run.implementations, listed);
      return run;
    };
    if (output === "-" && knownOutput === undefined) {
      const run = await runAll();
      print(render(run));
      return status(run);
    }
    // The outputs are opened first, so that a wrong path shows before a long run and not after it.
    const { isStandardOutput, withOutputs } = await import("../host/output.ts");
    const paths = knownOutput === undefined ? [output] : [output, knownOutput];
    const inputs = [...selection.read, ...args.all("known-failures").filter((path) => path !== knownOutput)];
    const run = await withOutputs(paths, inputs, async ([report, knownFile]) => {
      const [run, encoder] = [await runAll(), new TextEncoder()];
      await report.write(encoder.encode(render(run)));
      await knownFile?.write(encoder.encode(knownFailuresText(run, listed)));
      return run;
    });
    if (!paths.some(isStandardOutput)) print(text(run));
    return knownOutput === undefined ? status(run) : 0;
  },
};

/** A file that is about to be written again is read too, so that its reasons are kept. */
async function readKnownFailures(args: Arguments): Promise<KnownFailure[]> {
  const rewritten = args.all("write-known-failures").slice(-1)
    .filter((path) => runtime.visible(path) && runtime.stat(path).kind === "file" && runtime.stat(path).size > 0);
  const files: KnownFailure[][] = [];
  for (const path of new Set([...args.all("known-failures"), ...rewritten])) {
    files.push(await readDocument(path, (text) => parseKnownFailures(parseJson(text))));
  }
  return files.flat();
}

function status({ results }: Run): number {
  return results.some(({ outcomes }) => outcomes.some(failed)) ? 1 : 0;
}

async function runSelection({ vectors, leftOut }: Selection, args: Arguments): Promise<Run> {
  const seconds = args.integer("timeout", 1, 86400) ??
    (vectors.some(({ official }) => official) ? DEFAULT_SECONDS_FOR_STREAMS : DEFAULT_SECONDS);
  const jobs = args.integer("jobs", 0, MAX_JOBS) || Math.min(runtime.cores(), MAX_JOBS);
  const protocol = args.integer("protocol", 1, PROTOCOL_VERSION);
  const implementations: Implementation[] = [];
  for (const name of args.has("adapter") ? args.all("adapter") : ["codeclint"]) {
    implementations.push(await implementation(name, seconds, protocol));
  }
  const show = progress("vectors", vectors.length);
  const onProgress = (done: number): Promise<void> | undefined => (show(done), allowSignals());
  return { results: await runVectors(vectors, implementations, { jobs, onProgress }), implementations, leftOut };
}

async function implementation(name: string, seconds: number, protocol?: number): Promise<Implementation> {
  if (name === "codeclint") return { ...CODECLINT, version: VERSION };
  if (name.trim() === "") throw new UsageError("--adapter needs a command.");
  const { abandonProcesses, openAdapter } = await import("../../conformance/adapters/mod.ts");
  onInterrupt(abandonProcesses);
  return await openAdapter(name, seconds, protocol);
}

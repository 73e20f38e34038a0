import { markKnownFailures, parseKnownFailures } from "../../conformance/known_failures.ts";
import { loadVectors, type VectorFiles } from "../../conformance/load.ts";
import { failed, resultsJson, resultsText } from "../../conformance/results.ts";
import { CODECLINT, type Implementation, runVectors } from "../../conformance/run.ts";
import { PROTOCOL_VERSION } from "../../conformance/suite.ts";
import { readFully } from "../../lib/media/source.ts";
import { Layout } from "../../lib/report/layout.ts";
import { InputError, suggestion } from "../../lib/rule/input_error.ts";
import { readText } from "../../lib/text/decode.ts";
import { parseJson } from "../../lib/text/json.ts";
import { type Arguments, type Command, UsageError } from "../command.ts";
import { filesBelow, isFolder, withInput } from "../host/input.ts";
import { folderOf } from "../host/paths.ts";
import { runtime } from "../host/runtime.ts";
import { allowSignals, onInterrupt } from "../host/signals.ts";
import { print, progress, terminalStyle } from "../host/terminal.ts";
import { VERSION } from "../version.ts";

const DEFAULT_SECONDS = 10;
const MAX_JOBS = 64;
const MAX_INPUT_SIZE = 64 << 20;

export const conformanceCommand: Command = {
  summary: "Run golden vectors against codeclint or another implementation.",
  operands: "[DIR]",
  maxOperands: 1,
  options: {
    adapter: {
      value: "COMMAND",
      help: "Test this instead of codeclint: ffmpeg, hdr10plus_tool, dovi_tool, ffmpeg-decode, dav1d-decode, " +
        "aomdec-decode, codeclint, or a shell command that speaks the adapter protocol. Repeatable.",
    },
    only: { value: "PREFIX", help: "Run only this standard, or the vectors whose id starts with PREFIX. Repeatable." },
    "known-failures": { value: "FILE", help: "Exit 1 only for a failure that FILE does not list." },
    protocol: { value: "N", help: "The version of the protocol that the shell commands speak; 1 by default." },
    timeout: { value: "SECONDS", help: `How long an adapter has for one vector; ${DEFAULT_SECONDS} by default.` },
    jobs: { short: "j", value: "N", help: "Run N adapter processes at once; one for each core by default." },
    format: { short: "f", value: "FORMAT", choices: ["text", "json"], help: "The output; text by default." },
    verbose: { short: "v", help: "List every failure, not only the first few." },
  },
  details: `
Without DIR it runs the vectors that come with codeclint. DIR may also be one suite file.

An adapter is run once for each vector. It reads a JSON request with the "path" of the input from
standard input, and prints JSON such as { "verdict": "pass" }. docs/vectors.md has the protocol and
the format of a suite.

Exit status: 0 if no vector fails, 1 if one does, 2 if they could not be run.

Examples:
  codeclint conformance
  codeclint conformance my-vectors/
  codeclint conformance --only hevc --adapter codeclint --adapter ffmpeg
  codeclint conformance --adapter "python3 my_adapter.py"`,

  async run(args: Arguments): Promise<number> {
    const [folder] = args.operands;
    const seconds = args.integer("timeout", 1, 86400) ?? DEFAULT_SECONDS;
    const jobs = args.integer("jobs", 0, MAX_JOBS) || Math.min(runtime.cores(), MAX_JOBS);
    const all = await loadVectors(
      folder === undefined
        ? await (await import("../../conformance/builtin_vectors.ts")).builtInVectors()
        : localFiles(folder),
    );
    if (all.length === 0) throw new InputError(`Found no vectors in ${folder ?? "this installation"}.`);
    const picked = new Set(
      args.all("only").flatMap((prefix) => {
        const standards = all.map(({ standard }) => standard);
        const found = all.filter((v) => standards.includes(prefix) ? v.standard === prefix : v.id.startsWith(prefix));
        if (found.length === 0) throw new UsageError(`No vector matches "${prefix}".${suggestion(prefix, standards)}`);
        return found;
      }),
    );
    const vectors = picked.size > 0 ? all.filter((vector) => picked.has(vector)) : all;

    const knownPath = args.text("known-failures");
    const known = knownPath === undefined
      ? []
      : await withInput(knownPath, async (source) => parseKnownFailures(parseJson(await readText(source))));

    const implementations: Implementation[] = [];
    for (const name of args.has("adapter") ? args.all("adapter") : ["codeclint"]) {
      implementations.push(await implementation(name, seconds, args.integer("protocol", 1, PROTOCOL_VERSION)));
    }
    const show = progress("vectors", vectors.length);
    const onProgress = (done: number): Promise<void> | undefined => (show(done), allowSignals());
    const results = await runVectors(vectors, implementations, { jobs, onProgress });
    markKnownFailures(results, implementations, known);
    print(
      args.text("format") === "json"
        ? resultsJson(results, implementations)
        : resultsText(results, implementations, new Layout(terminalStyle()), args.has("verbose")),
    );
    return results.some(({ outcomes }) => outcomes.some(failed)) ? 1 : 0;
  },
};

async function implementation(name: string, seconds: number, protocol?: number): Promise<Implementation> {
  if (name === "codeclint") return { ...CODECLINT, version: VERSION };
  if (name.trim() === "") throw new UsageError("--adapter needs a command.");
  const { abandonProcesses, openAdapter } = await import("../../conformance/adapters/mod.ts");
  onInterrupt(abandonProcesses);
  return await openAdapter(name, seconds, protocol);
}

function localFiles(path: string): VectorFiles {
  const root = isFolder(path) ? path.replace(/[/\\]?$/, "/") : folderOf(path);
  const paths = /\.json$/i.test(path) && !isFolder(path) ? [path] : filesBelow(path);
  return {
    list: () => Promise.resolve(paths.map((file) => file.slice(root.length))),
    read: (file) =>
      withInput(`${root || "./"}${file}`, async (source) => {
        if (source.size === undefined || source.size > MAX_INPUT_SIZE) {
          throw new InputError(`${root}${file} must be a file within the limit of ${MAX_INPUT_SIZE >> 20} MiB.`);
        }
        const bytes = new Uint8Array(source.size);
        return bytes.subarray(0, await readFully(source, bytes, 0));
      }),
  };
}

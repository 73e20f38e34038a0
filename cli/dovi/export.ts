import { exportRpus } from "../../lib/dovi/export/export.ts";
import { suggestion } from "../../lib/rule/input_error.ts";
import { type Arguments, type Command, UsageError } from "../command.ts";
import { naming, withInput } from "../host/input.ts";
import { withOutputs } from "../host/output.ts";
import { narrator } from "../host/terminal.ts";
import { RPU_INPUT, showingProgress } from "./rpu_job.ts";

const KINDS = {
  all: { file: "RPU_export.json", line: "Exporting serialized RPU list..." },
  scenes: { file: "RPU_scenes.txt", line: "Exporting scenes list..." },
  level5: { file: "RPU_L5_edit_config.json", line: "Exporting L5 metadata config..." },
};

type Kind = keyof typeof KINDS;

export const exportCommand: Command = {
  summary: "Export an RPU file as JSON, its scene cuts, or its active areas.",
  operands: "[FILE|-]",
  maxOperands: 1,
  options: {
    input: RPU_INPUT,
    data: {
      short: "d",
      value: "KIND[=FILE],...",
      help: "What to export, and to which file (- for a pipe). Default: all.",
    },
    output: { short: "o", value: "FILE", help: "The same as --data all=FILE." },
  },
  details: `Kinds, with their default files:
  all     Every RPU as JSON                             ${KINDS.all.file}
  scenes  The frames that start a scene                 ${KINDS.scenes.file}
  level5  The active areas, for a config of the editor  ${KINDS.level5.file}`,
  async run(args): Promise<void> {
    const input = args.input();
    const wanted = wantedFiles(args);
    const [kinds, paths] = [[...wanted.keys()], [...wanted.values()]];
    const say = narrator(paths);
    say("Parsing RPU file...");
    await withInput(input, (source) =>
      withOutputs(paths, [input], (sinks) => {
        const outputs = Object.fromEntries(kinds.map((kind, i) => [kind, sinks[i]]));
        return naming(input, () => exportRpus(source, outputs, showingProgress("Exporting")));
      }));
    for (const kind of kinds) say(KINDS[kind].line);
    say("Done.");
  },
};

/** A kind that is named twice goes to its first file. */
function wantedFiles(args: Arguments): Map<Kind, string> {
  if (!args.has("data")) return new Map([["all", args.text("output") ?? KINDS.all.file]]);
  if (args.has("output")) throw new UsageError("--output can't be used with --data. Write --data KIND=FILE.");
  const wanted = new Map<Kind, string>();
  for (const entry of args.all("data").flatMap((list) => list.split(","))) {
    const [kind, path] = entry.split(/=(.*)/s) as [Kind, string?];
    if (!Object.hasOwn(KINDS, kind)) {
      const help = suggestion(kind, Object.keys(KINDS));
      throw new UsageError(`--data names "${kind}"; it must be all, scenes or level5.${help}`);
    }
    if (path === "") throw new UsageError(`--data has no file after "${kind}=".`);
    if (!wanted.has(kind)) wanted.set(kind, path ?? KINDS[kind].file);
  }
  return wanted;
}

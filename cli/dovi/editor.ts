import { MAX_CONFIG_SIZE } from "../../lib/dovi/config_shapes.ts";
import { parseRpuEditorConfig, type RpuEditorConfig } from "../../lib/dovi/edit/config.ts";
import { editRpus, type RpuEditorResult } from "../../lib/dovi/edit/editor.ts";
import type { ByteSource } from "../../lib/media/source.ts";
import type { Command } from "../command.ts";
import { naming, readDocument, withInput } from "../host/input.ts";
import { withOutputs } from "../host/output.ts";
import { narrator } from "../host/terminal.ts";
import { refuseSharedStdin, RPU_INPUT, showingProgress, warningAbout } from "./rpu_job.ts";

export const editorCommand: Command = {
  summary: "Edit an RPU file with a JSON config.",
  operands: "[FILE|-]",
  maxOperands: 1,
  options: {
    input: RPU_INPUT,
    json: { short: "j", value: "FILE", help: "The config. Required." },
    "rpu-out": { short: "o", value: "FILE", help: "Where to write, or - for a pipe. Default: NAME_modified.bin." },
  },
  details: `Frames count from 0, and a range includes both ends. docs/dovi-configs.md lists every key. For example:

  { "mode": 2, "active_area": { "crop": true }, "remove": ["0-39"] }`,
  async run(args): Promise<void> {
    const input = args.input();
    const configPath = args.required("json");
    refuseSharedStdin([input, configPath]);
    const output = args.text("rpu-out") ?? defaultOutput(input);
    const say = narrator([output]);
    const config = await readDocument(
      configPath,
      (text) => parseRpuEditorConfig(text, warningAbout(configPath)),
      MAX_CONFIG_SIZE,
    );
    const inputs = [input, configPath, config.source_rpu].filter((path) => path !== undefined);
    refuseSharedStdin(inputs);

    say(`EditConfig ${JSON.stringify(config, null, 2)}`);
    say("Parsing RPU file...");
    const edit = (sourceRpu?: ByteSource): Promise<RpuEditorResult> =>
      withInput(
        input,
        (source) =>
          withOutputs([output], inputs, ([sink]) =>
            naming(input, () =>
              editRpus(source, sink, config, { sourceRpu, ...showingProgress("Editing") }))),
      );
    const result = await (config.source_rpu === undefined ? edit() : withInput(config.source_rpu, edit));
    say(describeEdits(config, result));
  },
};

/** The input's name without its folder and extension, in the current folder. */
function defaultOutput(input: string): string {
  return `${input === "-" ? "RPU" : input.replace(/^.*[/\\]/s, "").replace(/(?<=.)\.[^.]*$/s, "")}_modified.bin`;
}

function describeEdits(config: RpuEditorConfig, { read, removed, written }: RpuEditorResult): string {
  const area = config.active_area;
  return [
    config.remove && `Removed ${removed} metadata frames.`,
    config.remove_cmv4 && "Removing CMv4.0 metadata...",
    config.mode && `Converting with mode ${config.mode}...`,
    config.remove_mapping && "Removing polynomial/MMR mapping...",
    area?.crop && "Cropping...",
    area?.drop_l5 && `Dropping L5 metadata with opt '${area.drop_l5.toLowerCase()}'`,
    config.scene_cuts && "Editing scene cuts...",
    Object.keys(area?.edits ?? {}).length && "Editing active area offsets...",
    config.source_rpu && "Replacing metadata levels from second RPU...",
    config.duplicate && `Duplicating metadata. Initial metadata len ${read - removed}`,
    `Final metadata length: ${written}`,
    "Writing RPU file...",
  ].filter(Boolean).join("\n");
}

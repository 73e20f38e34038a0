import {
  editHdr10Plus,
  type Hdr10PlusEdits,
  inOrderOfUse,
  parseHdr10PlusEdits,
  removedCount,
} from "../../lib/hdr10plus/edit.ts";
import { readHdr10PlusJson } from "../../lib/hdr10plus/json/read.ts";
import { writeHdr10PlusJson } from "../../lib/hdr10plus/json/write.ts";
import { InputError } from "../../lib/rule/input_error.ts";
import { parseJson, refuseRepeatedKey } from "../../lib/text/json.ts";
import { type Command, UsageError } from "../command.ts";
import { naming, readDocument, withInput } from "../host/input.ts";
import { withOutputs } from "../host/output.ts";
import { print, printMessage, progress } from "../host/terminal.ts";

export const editorCommand: Command = {
  summary: "Remove and duplicate frames of an HDR10+ JSON file.",
  operands: "[FILE|-]",
  maxOperands: 1,
  options: {
    input: { short: "i", value: "FILE", help: "The HDR10+ JSON to edit. It can also be given without --input." },
    json: { short: "j", value: "FILE", help: "The edits. Required." },
    "json-out": { short: "o", value: "FILE", help: "Where to write, or - for a pipe. Default: NAME_modified.json." },
  },
  details: `The edits are JSON:

  { "remove": ["0-39", "100"], "duplicate": [{ "source": 0, "offset": 0, "length": 24 }] }

Ranges include both ends. The entries of "remove" apply one after the other, and frames are renumbered after each.
So ["0", "0"] removes the first two frames. Duplicates are inserted afterwards, from the highest offset down.`,
  async run(args): Promise<void> {
    const input = args.input();
    const config = args.required("json");
    if (input === "-" && config === "-") throw new UsageError("Only one of the two files can be standard input.");
    const output = args.text("json-out") ?? defaultOutput(input);
    const say = output === "-" ? (): void => {} : print;
    const edits = await readDocument(
      config,
      (text) => parseHdr10PlusEdits(parseJson(text, { onRepeatedKey: refuseRepeatedKey })),
    );

    await withOutputs([output], [input, config], async ([sink]) => {
      say("Parsing JSON file...\n");
      const { frames, misspeltKeys } = await withInput(
        input,
        (source) => naming(input, () => readHdr10PlusJson(source, { onProgress: progress("Reading", source.size) })),
      );
      for (const { path, meant } of misspeltKeys) printMessage(`Warning: ${path} is ignored. Did you mean "${meant}"?`);
      const edited = await naming(config, () => Promise.resolve(editHdr10Plus(frames, edits)));
      if (edited.length === 0) throw new InputError(`The edits remove all ${frames.length} frames.`);
      say(describeEdits(edits, frames.length, edited.length));
      await writeHdr10PlusJson(edited, sink, progress("Writing", edited.length));
    });
    say("Generating and writing metadata to JSON file... Done.\n");
  },
};

/** The input's name without its folder and extension, in the current folder. */
function defaultOutput(input: string): string {
  return `${input === "-" ? "metadata" : input.replace(/^.*[/\\]/s, "").replace(/(?<=.)\.[^.]*$/s, "")}_modified.json`;
}

/** The lines that hdr10plus_tool prints, since scripts may read them. */
function describeEdits(edits: Hdr10PlusEdits, before: number, after: number): string {
  const duplicate = edits.duplicate && inOrderOfUse(edits.duplicate).map(([, entry]) => entry);
  const removed = removedCount(edits);
  const lines = [`EditConfig ${JSON.stringify({ remove: edits.remove, duplicate }, null, 2)}`];
  if (edits.remove) lines.push(`Removed ${removed} metadata frames.`);
  if (duplicate) {
    lines.push(`Duplicating metadata. Initial metadata len ${before - removed}`, `Final metadata length: ${after}`);
  }
  return `${lines.join("\n")}\n`;
}

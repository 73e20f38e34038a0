import { Layout } from "../../lib/report/layout.ts";
import { structJson, structText } from "../../lib/report/structs.ts";
import { plural } from "../../lib/report/words.ts";
import { inspect } from "../../lib/validate/inspect.ts";
import { type Arguments, type Command, UsageError } from "../command.ts";
import { naming, withInput } from "../host/input.ts";
import { print, printMessage, terminalStyle } from "../host/terminal.ts";

/** Output is written in pieces of about this many characters. */
const PIECE_LENGTH = 1 << 15;
const JSON_OPENING = '{"schemaVersion":1,"structs":[';

export const inspectCommand: Command = {
  summary: "Print the parsed structures of a file, or every field with its bit position.",
  operands: "FILE|-",
  maxOperands: 1,
  options: {
    format: {
      short: "f",
      value: "FORMAT",
      choices: ["text", "json", "jsonl"],
      help: "The output format. Default: text.",
    },
    fields: { help: "Print each field as it is coded, with its bit position and width." },
    struct: { value: "NAME", help: "Print only structures whose name contains NAME. Repeatable." },
    field: { value: "NAME", help: "Print only fields whose name contains NAME. Implies --fields. Repeatable." },
    "from-byte": { value: "OFFSET", help: "Start printing at this byte offset, such as that of a finding." },
    limit: { short: "n", value: "N", help: "Stop after N structures." },
    track: { value: "ID", help: "Read only the track with this id." },
  },
  details: `
A field's line has its first bit, its width, its name and its value. Bits count from the start of
the structure, after emulation prevention is removed. "jsonl" is one JSON object on each line.

Exit status: 0 if the file was read, whether or not it conforms, and 2 if it could not be.

Examples:
  codeclint inspect --struct seq_parameter_set --limit 1 film.mkv
  codeclint inspect --fields --from-byte 41 --limit 1 film.hevc
  codeclint inspect --field maxscl --format jsonl film.mp4`,

  async run(args: Arguments): Promise<void> {
    const [path] = args.operands;
    if (path === undefined) throw new UsageError('Name a file, or "-" for standard input.');
    const options = {
      structs: args.all("struct"),
      fields: args.all("field"),
      fromByte: args.integer("from-byte"),
      limit: args.integer("limit", 1),
      track: args.integer("track"),
    };
    const format = args.text("format") ?? "text";
    const withFields = args.has("fields") || args.has("field");
    const layout = new Layout(terminalStyle());
    let [pending, count] = [format === "json" ? JSON_OPENING : "", 0];

    const report = await withInput(path, (source) =>
      naming(path, () =>
        inspect(source, (struct) => {
          if (format === "text") pending += structText(struct, withFields, layout);
          else if (format === "jsonl") pending += `${structJson(struct, withFields)}\n`;
          else pending += `${count > 0 ? "," : ""}\n${structJson(struct, withFields)}`;
          count++;
          if (pending.length < PIECE_LENGTH) return;
          print(pending);
          pending = "";
        }, options)));
    print(format === "json" ? `${pending}\n]}\n` : pending);

    const errors = report?.findings.filter(({ severity }) => severity === "error").length;
    if (count === 0) printMessage("note: No structure matches.");
    if (errors) printMessage(`note: The input has ${plural(errors, "error")}; see "codeclint validate".`);
  },
};

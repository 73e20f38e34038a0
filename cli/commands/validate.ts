import { InputError } from "../../lib/rule/input_error.ts";
import { type FileReport, unreadable } from "../../lib/validate/report.ts";
import { validate } from "../../lib/validate/validate.ts";
import { type Command, UsageError } from "../command.ts";
import { withInput } from "../host/input.ts";
import { print } from "../host/terminal.ts";

// SKELETON
export const validateCommand: Command = {
  summary: "Check files against their standards.",
  operands: "FILE|DIR|- ...",
  maxOperands: Infinity,
  options: {
    format: { value: "FORMAT", choices: ["json"], help: "The report format." },
    require: { value: "TARGET", help: "Make a target binding." },
    "frame-rate": { value: "RATE", help: "The rate of a stream that has none." },
    track: { value: "ID", help: "Check only this track." },
    deep: { help: "Read all picture data." },
  },
  async run(args): Promise<number> {
    if (args.operands.length === 0) throw new UsageError("Name a file.");
    const options = {
      require: args.all("require"),
      frameRate: args.text("frame-rate"),
      track: args.integer("track"),
      deep: args.has("deep"),
    };
    const files: FileReport[] = [];
    for (const path of args.operands) {
      const report = await withInput(path, (source) => validate(source, options)).catch((error) => {
        if (error instanceof InputError) return unreadable(error.message);
        throw error;
      });
      files.push({ path, ...report });
    }
    print(`${JSON.stringify({ schemaVersion: 1, files }, null, 2)}\n`);
    return Math.max(...files.map(({ verdict }) => ({ pass: 0, fail: 1, unreadable: 2 })[verdict]));
  },
};

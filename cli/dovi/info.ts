import { formatRpu } from "../../lib/dovi/export/json.ts";
import { formatRpuSummary, RpuTally } from "../../lib/dovi/export/summary.ts";
import { IntactRpuFile } from "../../lib/dovi/intact.ts";
import type { Rpu } from "../../lib/dovi/syntax/rpu.ts";
import { InputError } from "../../lib/rule/input_error.ts";
import type { Command } from "../command.ts";
import { naming, withInput } from "../host/input.ts";
import { print } from "../host/terminal.ts";
import { RPU_INPUT, showingProgress } from "./rpu_job.ts";

export const infoCommand: Command = {
  summary: "Print a summary of an RPU file, or one of its frames as JSON.",
  operands: "[FILE|-]",
  maxOperands: 1,
  options: {
    input: RPU_INPUT,
    frame: { short: "f", value: "N", help: "Print this frame, counted from 0." },
    summary: { short: "s", help: "Print the summary." },
  },
  async run(args): Promise<void> {
    const input = args.input();
    const frame = args.integer("frame");
    const tally = args.has("summary") ? new RpuTally() : undefined;
    if (frame === undefined && !tally) throw new InputError("No frame number to look up. Give --frame or --summary.");

    print("Parsing RPU file...\n");
    const chosen = await withInput(input, (source) =>
      naming(input, async () => {
        const file = new IntactRpuFile(source, showingProgress("Reading"));
        let found: Rpu | undefined;
        while (await file.fill()) {
          while (file.next()) {
            const rpu = file.rpu();
            tally?.add(rpu);
            if (file.index === frame) found = rpu;
          }
        }
        if (frame === undefined || found) return found;
        throw new InputError(`Frame ${frame} is out of range: the frames are 0 to ${file.index}.`);
      }));
    if (chosen) print(`${formatRpu(chosen)}\n`);
    if (tally) print(`\n${formatRpuSummary(tally.summary())}\n`);
  },
};

import { plotDovi } from "../../lib/plot/dovi.ts";
import { type DoviPlotTrim, type DoviPlotType, LEVEL_2_TRIMS, PLOT_TYPES, TRIMS } from "../../lib/plot/dovi_trims.ts";
import { listOr } from "../../lib/rule/expect.ts";
import { suggestion } from "../../lib/rule/input_error.ts";
import { type Arguments, type Command, UsageError } from "../command.ts";
import { printMessage } from "../host/terminal.ts";
import { PLOT_OPTIONS, writePlot } from "../plot_command.ts";

const FILE_NAMES: Readonly<Record<DoviPlotType, string>> = {
  l1: "L1_plot",
  l2: "L2_plot",
  l8: "L8-trims_plot",
  "l8-saturation": "L8-saturation_plot",
  "l8-hue": "L8-hue_plot",
};

export const plotCommand: Command = {
  summary: "Plot the brightness or the trims of an RPU file, as PNG or SVG.",
  details: `Plot types, with their default outputs:
  l1             Brightness                     L1_plot.png
  l2             CM v2.9 trims                  L2_plot-NITS.png
  l8             CM v4.0 trims                  L8-trims_plot-NITS.png
  l8-saturation  CM v4.0 saturation vectors     L8-saturation_plot-NITS.png
  l8-hue         CM v4.0 hue vectors            L8-hue_plot-NITS.png

Trims: ${LEVEL_2_TRIMS.join(", ")}, and for l8 also mid and clip.`,
  operands: "RPU|-",
  maxOperands: 1,
  options: {
    ...PLOT_OPTIONS,
    "plot-type": { short: "p", value: "TYPE", choices: PLOT_TYPES, help: "What to plot. Default: l1." },
    "target-nits": { value: "NITS", help: "The peak of the display whose trims are plotted. Default: 100." },
    trims: { value: "LIST", help: "The trims of an l2 or l8 plot, with commas between them. Default: all." },
  },
  run(args: Arguments): Promise<void> {
    const type = (args.text("plot-type") ?? "l1") as DoviPlotType;
    const targetNits = args.integer("target-nits", 1, 10000) ?? 100;
    const trims = args.all("trims").flatMap((list) => list.split(",")).map(parseTrim);
    for (const trim of type === "l2" ? new Set(trims) : []) {
      if (!LEVEL_2_TRIMS.includes(trim)) printMessage(`warning: Level 2 has no trim "${trim}", so it is left out.`);
    }
    const name = type === "l1" ? FILE_NAMES.l1 : `${FILE_NAMES[type]}-${targetNits}`;
    return writePlot(args, "RPU", name, (source, options) => plotDovi(source, { ...options, type, targetNits, trims }));
  },
};

function parseTrim(word: string): DoviPlotTrim {
  const trim = TRIMS.find((known) => known === word);
  if (trim) return trim;
  throw new UsageError(`--trims has "${word}"; each must be ${listOr(TRIMS)}.${suggestion(word, TRIMS)}`);
}

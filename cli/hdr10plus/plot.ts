import { type Hdr10PlusPeakSource, PEAK_SOURCES } from "../../lib/hdr10plus/peak.ts";
import { plotHdr10Plus } from "../../lib/plot/hdr10plus.ts";
import type { Arguments, Command } from "../command.ts";
import { PLOT_OPTIONS, writePlot } from "../plot_command.ts";

export const plotCommand: Command = {
  summary: "Plot the brightness of each frame of HDR10+ JSON, as PNG or SVG.",
  details: `The default output is hdr10plus_plot.png.

Peak sources:
  histogram          The greatest value of the histogram
  histogram99        The last percentile of the histogram, usually 99.98%
  max-scl            The greatest component of MaxSCL
  max-scl-luminance  The luminance of MaxSCL, for BT.2020 primaries`,
  operands: "JSON|-",
  maxOperands: 1,
  options: {
    ...PLOT_OPTIONS,
    "peak-source": {
      short: "p",
      value: "SOURCE",
      choices: PEAK_SOURCES,
      help: "Which value is used as each frame's peak. Default: histogram.",
    },
  },
  run(args: Arguments): Promise<void> {
    const peakSource = args.text("peak-source") as Hdr10PlusPeakSource | undefined;
    return writePlot(
      args,
      "JSON",
      "hdr10plus_plot",
      (source, options) => plotHdr10Plus(source, { ...options, peakSource }),
    );
  },
};

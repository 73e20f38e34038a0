export { type DoviPlotOptions, plotDovi } from "./dovi.ts";
export type { DoviPlotTrim, DoviPlotType } from "./dovi_trims.ts";
export { type Hdr10PlusPlotOptions, plotHdr10Plus } from "./hdr10plus.ts";
export { plotMeasurement } from "./light.ts";
export type { PlotOptions } from "./options.ts";
export { plotToPng } from "./png.ts";

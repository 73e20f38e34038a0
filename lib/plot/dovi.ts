import { RpuTally } from "../dovi/export/summary.ts";
import { IntactRpuFile } from "../dovi/intact.ts";
import { MAX_PQ_CODE } from "../media/pq.ts";
import { findBlock, newBlock, type Rpu } from "../dovi/syntax/mod.ts";
import type { Input } from "../media/source.ts";
import { InputError } from "../rule/input_error.ts";
import { checkOptions } from "../text/options.ts";
import { list, number, text } from "../text/shape.ts";
import { grouped, linearAxis } from "./axis.ts";
import type { Chart } from "./chart.ts";
import { doviNotes } from "./dovi_notes.ts";
import { TrimTargets } from "./dovi_targets.ts";
import {
  type Control,
  type DoviPlotTrim,
  type DoviPlotType,
  LEVEL_2_TRIMS,
  PLOT_NAMES,
  PLOT_TYPES,
  TRIM_CONTROLS,
  TRIMS,
  vectorControls,
} from "./dovi_trims.ts";
import { figureSvg, type Note } from "./figure.ts";
import { brightnessChart, codeChart, framesNote, type Span } from "./frame_charts.ts";
import { chosen, FrameRange, PLOT_OPTIONS, type PlotOptions } from "./options.ts";
import { Trace } from "./trace.ts";

/** How to plot Dolby Vision metadata. */
export interface DoviPlotOptions extends PlotOptions {
  /** What to plot. The default is "l1". */
  type?: DoviPlotType;
  /** The peak, in cd/m², of the target display whose trims are plotted. The default is 100. */
  targetNits?: number;
  /** The controls of an "l2" or "l8" plot. The default is all that the level has. */
  trims?: readonly DoviPlotTrim[];
}

/** Gathers the values of one kind of plot. */
interface Collector {
  add(rpu: Rpu): void;
  /** Throws if there is nothing to plot. */
  finish(span: Span): { chart: Chart; notes: Note[] };
}

/**
 * Plots the brightness or the trims of an RPU file, and gives the picture as SVG. A damaged RPU, a range that the file
 * does not have, and a range without the metadata that was asked for each throw an `InputError`.
 *
 * @example
 * ```ts
 * import { defaultRpu, plotDovi, encodeRpu } from "../../mod.ts";
 *
 * const rpuFile = Uint8Array.of(0, 0, 0, 1, ...encodeRpu(defaultRpu(), "escaped"));
 * const svg = await plotDovi(rpuFile, { type: "l1", title: "Reel 1" });
 * console.log(svg.includes("MaxCLL 100.10 nits"));
 * ```
 */
export async function plotDovi(rpuFile: Input, options: DoviPlotOptions = {}): Promise<string> {
  checkOptions(options, { ...PLOT_OPTIONS, type: text, targetNits: number, trims: list(text) });
  const type = chosen("plot type", options.type ?? "l1", PLOT_TYPES);
  const { targetNits = 100, trims = [] } = options;
  const range = new FrameRange(options);
  const tally = new RpuTally();
  const targets = new TrimTargets();
  const collector = type === "l1" ? brightness() : trimValues(type, controlsOf(type, trims), targetNits, targets);
  const file = new IntactRpuFile(rpuFile, options);
  while (await file.fill()) {
    while (file.next()) {
      const rpu = file.rpu();
      targets.learn(rpu.dm);
      if (!range.includes(file.index)) continue;
      tally.add(rpu);
      targets.add(rpu.dm);
      collector.add(rpu);
    }
  }

  const total = file.index + 1;
  const span = { first: range.start, count: range.countWithin(total) };
  const { chart, notes } = collector.finish(span);
  const title = options.title ?? `Dolby Vision ${PLOT_NAMES[type]}${type === "l1" ? "" : ` (${targetNits} nits)`}`;
  return figureSvg({
    title,
    notes: [framesNote(span, total), ...doviNotes(tally.summary(), targets), ...notes],
    chart,
  });
}

function controlsOf(type: DoviPlotType, trims: readonly DoviPlotTrim[]): Control[] {
  if (type === "l8-saturation" || type === "l8-hue") return vectorControls(type === "l8-hue" ? "hue" : "saturation");
  const offered = type === "l2" ? LEVEL_2_TRIMS : TRIMS;
  const wanted = new Set(trims.map((trim) => chosen("trim", trim, TRIMS)).filter((trim) => offered.includes(trim)));
  return [...(wanted.size > 0 ? wanted : offered)].map((trim) => TRIM_CONTROLS[trim]);
}

function frames({ first, count }: Span): string {
  return count === 1 ? `frame ${first}` : `frames ${first} to ${first + count - 1}`;
}

function brightness(): Collector {
  const [peak, average, minimum] = [new Trace(), new Trace(), new Trace()];
  return {
    add({ dm }: Rpu): void {
      const block = findBlock(dm, 1);
      peak.push(block ? block.max_pq / MAX_PQ_CODE : NaN);
      average.push(block ? block.avg_pq / MAX_PQ_CODE : NaN);
      minimum.push(block ? block.min_pq / MAX_PQ_CODE : NaN);
    },
    finish(span: Span): ReturnType<Collector["finish"]> {
      if (peak.known === 0) throw new InputError(`There is no level 1 metadata in ${frames(span)}.`);
      const missing = span.count - peak.known;
      const notes: Note[] = missing > 0 ? [["Frames without L1, left blank", grouped(missing)]] : [];
      return { chart: brightnessChart({ peak, average, minimum }, span), notes };
    },
  };
}

function trimValues(
  type: DoviPlotType,
  controls: readonly Control[],
  targetNits: number,
  targets: TrimTargets,
): Collector {
  const level = type === "l2" ? 2 : 8;
  const neutral = newBlock(8);
  const traces = controls.map((control) => ({ ...control, trace: new Trace() }));
  let trimmed = 0;
  return {
    add({ dm }: Rpu): void {
      const blocks = (level === 2 ? dm?.cmv29 : dm?.cmv40)?.blocks;
      const block = blocks?.find((one) => one.level === level && targets.peakOf(one) === targetNits);
      if (block) trimmed++;
      // The controls of level 2 have the same names in level 8.
      for (const { trace, field } of traces) trace.push((block as typeof neutral ?? neutral)[field]);
    },
    finish(span: Span): ReturnType<Collector["finish"]> {
      if (trimmed === 0) {
        const others = targets.listed(level);
        const hint = others !== ""
          ? `There are trims for ${others}.`
          : `There are none for any target${level === 8 ? "; only CM v4.0 RPUs can have them" : ""}.`;
        throw new InputError(`There is no level ${level} trim for ${targetNits} nits in ${frames(span)}. ${hint}`);
      }
      const centre = neutral[controls[0].field];
      const y = linearAxis(`Coded value (${centre} is neutral)`, 0, 2 * centre, centre / 4);
      const missing = span.count - trimmed;
      const notes: Note[] = missing > 0 ? [["Frames without this trim, drawn as neutral", grouped(missing)]] : [];
      return { chart: codeChart(traces, y, span), notes };
    },
  };
}

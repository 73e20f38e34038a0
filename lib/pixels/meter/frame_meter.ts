import { HLG } from "../../hdr10/rules/signalling.ts";
import { pqToNits } from "../../media/pq.ts";
import { InputError } from "../../rule/input_error.ts";
import { type PictureLayout, pictureSize, type Plane, planesOf } from "../decoder.ts";
import { type ActiveArea, DARK, describeArea, findMargins, type Lines, type Margins, WHOLE_PICTURE } from "./bars.ts";
import { ROW_STATISTICS_WASM } from "./row_statistics_wasm.ts";
import { chromaWeights, hasLight, hlgGain, hlgToScene, IDENTITY_MATRIX, type Signal } from "./signal.ts";

/** The light of one frame: the greatest of linear R, G and B at each pixel, in cd/m². */
export interface FrameLight {
  peak: number;
  /** The 99.99th percentile. */
  highlights: number;
  /** The 99th percentile. */
  bright: number;
  /** Over the whole frame, with any bars. */
  mean: number;
}

/** All that is kept of a frame. */
export interface FrameSummary {
  /** Undefined unless it is PQ or HLG. */
  light: FrameLight | undefined;
  margins: Margins | undefined;
  /** Luma, Cb and Cr of each cell of a coarse grid, in 10 bits. */
  thumbnail: Uint16Array;
}

/** The part of a picture that is measured. */
export interface Window {
  left: number;
  top: number;
  width: number;
  height: number;
}

/** The most samples in a row or a column. */
const MAX_DIMENSION = 16888;
/** The most samples in a plane: four times those of 8K. */
const MAX_SAMPLES = 4 * 8192 * 4352;
const [GRID_COLUMNS, GRID_ROWS] = [32, 18];
export const GRID_CELLS: number = GRID_COLUMNS * GRID_ROWS;

const BINS = 8192;
/** The top bits of the float 2^-21. From there, 256 bins to the octave reach 2048 cd/m². */
const FIRST_HLG_BIN = (127 - 21) * 256;
/** One more than the top 16 bits of the float 1, with room for rounding. */
const HLG_GAINS = 0x3f90;
const PAGE = 65536;
const LINE = MAX_DIMENSION + 8;

// Addresses in Wasm memory, after the two histograms.
const HLG_SCENE = 2 * 4 * BINS;
const HLG_GAIN = HLG_SCENE + 4 * BINS;
const CODES = HLG_GAIN + 4 * HLG_GAINS;
const ROWS = CODES + 3 * 2 * LINE;
const COLUMN_SUMS = ROWS + 8 * LINE;
const COLUMN_LIT = COLUMN_SUMS + 4 * LINE;
const PICTURE = Math.ceil((COLUMN_LIT + 2 * LINE) / PAGE) * PAGE;

interface Kernels {
  convert(y: number, cb: number, cr: number, count: number, all: number): void;
  hlgLight(count: number, firstBin: number): void;
  count(count: number): void;
  profile(y: number, count: number, dark: number, row: number, sums: number, lit: number): void;
}

export function canMeasure({ width, height }: { width: number; height: number }): boolean {
  return Math.min(width, height) > 0 && Math.max(width, height) <= MAX_DIMENSION && width * height <= MAX_SAMPLES;
}

/** The part of a picture that lies inside `area`. */
export function windowOf({ width, height }: PictureLayout, area: ActiveArea = WHOLE_PICTURE): Window {
  const { left, right, top, bottom } = area;
  if (left + right >= width || top + bottom >= height) {
    throw new InputError(`The active area, ${describeArea(area)}, leaves nothing of a ${width}×${height} picture.`);
  }
  return { left, top, width: width - left - right, height: height - top - bottom };
}

let compiled: WebAssembly.Module | undefined;

/** Measures frames with Wasm SIMD, in memory for one frame. */
export class FrameMeter {
  /** Put a picture here, then call `measure`. `configure` replaces it. */
  picture: Uint8Array = new Uint8Array(0);
  private readonly memory = new WebAssembly.Memory({ initial: PICTURE / PAGE });
  private readonly exports: WebAssembly.Exports;
  private readonly nitsOfBin = new Float32Array(BINS);
  private layout!: PictureLayout;
  private planes!: Plane[];
  private window!: Window;
  private transfer: number | undefined;
  private rows!: Lines;
  private columns!: Lines;

  constructor() {
    compiled ??= new WebAssembly.Module(ROW_STATISTICS_WASM);
    const env = { memory: this.memory, codes: CODES, hlgScene: HLG_SCENE, hlgGain: HLG_GAIN, codeRow: 2 * LINE };
    this.exports = new WebAssembly.Instance(compiled, { env }).exports;
  }

  configure(layout: PictureLayout, signal: Signal, window: Window): void {
    const { memory, exports } = this;
    const size = pictureSize(layout);
    // The kernels read a little past the last row.
    memory.grow(Math.max(0, Math.ceil((PICTURE + size + 32 - memory.buffer.byteLength) / PAGE)));
    this.picture = new Uint8Array(memory.buffer, PICTURE, size);
    this.layout = layout;
    this.planes = planesOf(layout);
    this.window = window;
    this.transfer = hasLight(signal) ? signal.transfer : undefined;
    const lines = (count: number): Lines => ({ means: new Float32Array(count), lit: new Float32Array(count) });
    [this.rows, this.columns] = [lines(window.height), lines(window.width)];

    const { bitDepth, chroma } = layout;
    const white = signal.fullRange ? Math.floor(BINS - BINS / 2 ** bitDepth) : 219 * 32;
    const settings: Record<string, number> = {
      wide: Number(bitDepth > 8),
      shift: 16 - bitDepth,
      subsampled: Number(chroma === "4:2:0" || chroma === "4:2:2"),
      identity: Number(signal.matrix === IDENTITY_MATRIX && chroma === "4:4:4"),
      black: signal.fullRange ? 0 : 16 * 32,
      white,
    };
    const scale = chroma === "4:0:0" ? 0 : 4096 * (signal.fullRange ? 1 : 219 / 224);
    for (const [name, weight] of Object.entries(chromaWeights(signal.matrix))) {
      settings[name] = Math.round(weight * scale);
    }
    for (const [name, value] of Object.entries(settings)) (exports[name] as WebAssembly.Global).value = value;
    if (this.transfer === HLG) this.tabulateHlg(white);
    else if (this.transfer) this.nitsOfBin.forEach((_, bin, nits) => nits[bin] = pqToNits(Math.min(1, bin / white)));
  }

  measure(): FrameSummary {
    const { window: { width, height }, rows, columns, memory: { buffer }, transfer } = this;
    const { convert, hlgLight, count, profile } = this.exports as unknown as Kernels;
    const sums = new Uint32Array(buffer, COLUMN_SUMS, width + 8).fill(0);
    const lit = new Uint16Array(buffer, COLUMN_LIT, width + 8).fill(0);
    const thumbnail = new Uint16Array(3 * GRID_CELLS);
    const lastPlane = this.planes.length - 1;
    columns.means.fill(0);
    for (let band = 0, y = 0; band < GRID_ROWS; band++) {
      const [from, to] = [y, Math.floor((band + 1) * height / GRID_ROWS)];
      for (; y < to; y++) {
        const luma = this.address(0, 0, y);
        profile(luma, width, DARK, ROWS + 8 * y, COLUMN_SUMS, COLUMN_LIT);
        if (!transfer) continue;
        convert(
          luma,
          this.address(lastPlane >> 1, 0, y),
          this.address(lastPlane, 0, y),
          width,
          Number(transfer === HLG),
        );
        if (transfer === HLG) hlgLight(width, FIRST_HLG_BIN);
        count(width);
      }
      if (to > from) this.closeBand(sums, thumbnail, band, from, to);
    }
    const rowTotals = new Uint32Array(buffer, ROWS, 2 * height);
    for (let y = 0; y < height; y++) {
      rows.means[y] = rowTotals[2 * y] / width;
      rows.lit[y] = rowTotals[2 * y + 1];
    }
    columns.lit.set(lit.subarray(0, width));
    return { light: transfer ? this.takeHistogram() : undefined, margins: findMargins(rows, columns), thumbnail };
  }

  /** Where a plane has the sample for a place in the window. */
  private address(index: number, x: number, y: number): number {
    const { window, layout: { bitDepth, chroma } } = this;
    const { start, width } = this.planes[index];
    const row = window.top + y >> Number(index > 0 && chroma === "4:2:0");
    const column = window.left + x >> Number(index > 0 && chroma !== "4:4:4");
    return PICTURE + start + (row * width + column << Number(bitDepth > 8));
  }

  /** Moves the column sums of the rows `from` to `to` into the thumbnail and the column means. */
  private closeBand(sums: Uint32Array, thumbnail: Uint16Array, band: number, from: number, to: number): void {
    const { window: { width, height }, columns: { means }, picture, layout: { bitDepth } } = this;
    const toTenBits = 2 ** (10 - bitDepth);
    for (let column = 0, x = 0; column < GRID_COLUMNS; column++) {
      const [left, right] = [x, Math.floor((column + 1) * width / GRID_COLUMNS)];
      if (left === right) continue;
      let sum = 0;
      for (; x < right; x++) {
        sum += sums[x];
        means[x] += sums[x] / height;
      }
      const cell = band * GRID_COLUMNS + column;
      thumbnail[cell] = sum / ((right - left) * (to - from)) + 0.5;
      for (let plane = 1; plane < this.planes.length; plane++) {
        const at = this.address(plane, left + right >> 1, from + to >> 1) - PICTURE;
        thumbnail[plane * GRID_CELLS + cell] = (bitDepth > 8 ? picture[at] | picture[at + 1] << 8 : picture[at]) *
          toTenBits;
      }
    }
    sums.fill(0);
  }

  private takeHistogram(): FrameLight {
    const { nitsOfBin, window: { width, height } } = this;
    const histograms = new Uint32Array(this.memory.buffer, 0, 2 * BINS);
    const pixels = width * height;
    let [peak, highlights, bright, sum, above] = [0, 0, 0, 0, 0];
    for (let bin = BINS - 1; bin > 0; bin--) {
      const count = histograms[bin] + histograms[BINS + bin];
      if (count === 0) continue;
      const nits = nitsOfBin[bin];
      if (above === 0) peak = nits;
      if (above <= pixels * 0.0001) highlights = nits;
      if (above <= pixels * 0.01) bright = nits;
      above += count;
      sum += count * nits;
    }
    histograms.fill(0);
    return { peak, highlights, bright, mean: sum / pixels };
  }

  private tabulateHlg(white: number): void {
    const { buffer } = this.memory;
    new Float32Array(buffer, HLG_SCENE, white + 1).forEach((_, code, scene) => scene[code] = hlgToScene(code / white));
    new Uint32Array(buffer, HLG_GAIN, HLG_GAINS).forEach((_, top, bits) => bits[top] = top << 16);
    new Float32Array(buffer, HLG_GAIN, HLG_GAINS).forEach((luminance, top, gains) => gains[top] = hlgGain(luminance));
    new Uint32Array(this.nitsOfBin.buffer).forEach((_, bin, bits) => bits[bin] = FIRST_HLG_BIN + bin << 15);
  }
}

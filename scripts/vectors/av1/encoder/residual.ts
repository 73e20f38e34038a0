// The residual of a flat block: one DC coefficient in each plane.
import type { ColorConfig } from "../../../../lib/av1/syntax/color_config.ts";
import type { SymbolWriter } from "./symbol_writer.ts";

/** The one quantizer index that residuals are written for. */
export const BASE_Q_IDX = 100;
/** dc_q(BASE_Q_IDX) by bit depth, 7.12.2 */
const DC_Q: Readonly<Record<number, number>> = { 8: 93, 10: 369, 12: 1469 };
/** Transform_Row_Shift by log2W + log2H, from 4×4 on. */
const ROW_SHIFT = [0, 0, 1, 1, 2, 1, 2, 1, 2];
const NUM_BASE_LEVELS = 2;
const COEFF_BASE_RANGE = 12;

/** The transform blocks of one plane of a block. */
interface Transforms {
  log2W: number;
  log2H: number;
  across: number;
  down: number;
}

/** get_tx_size(), 5.11.37, for a square block with the largest transform. */
function transformsOf(blockLog2: number, plane: number, colour: ColorConfig): Transforms {
  if (plane === 0) return { log2W: blockLog2, log2H: blockLog2, across: 1, down: 1 };
  const [width, height] = [blockLog2 - colour.subsampling_x, blockLog2 - colour.subsampling_y];
  const [log2W, log2H] = [Math.min(width, 5), Math.min(height, 5)];
  return { log2W, log2H, across: 1 << width - log2W, down: 1 << height - log2H };
}

const round2 = (x: number, n: number): number => Math.floor(x / 2 ** n + 0.5);
const overRoot2 = (x: number): number => round2(x * 2896, 12);

/** What a DC coefficient adds to every sample: 7.12.3 and 7.13.3, where each inverse DCT is one butterfly. */
function residualOf(level: number, { log2W, log2H }: Transforms, bitDepth: number): number {
  const area = log2W + log2H;
  const dequantized = Math.trunc(level * DC_Q[bitDepth] / (area > 10 ? 4 : area > 8 ? 2 : 1));
  const row = overRoot2(log2W === log2H ? dequantized : overRoot2(dequantized));
  return round2(overRoot2(round2(row, ROW_SHIFT[area - 4])), 4);
}

/** The smallest DC coefficient that gives a plane of a block exactly this residual, if one does. */
export function levelFor(residual: number, blockLog2: number, plane: number, colour: ColorConfig): number | undefined {
  const transforms = transformsOf(blockLog2, plane, colour);
  for (let level = 0;; level += Math.sign(residual)) {
    const reached = residualOf(level, transforms, colour.BitDepth);
    if (Math.abs(reached) >= Math.abs(residual)) return reached === residual ? level : undefined;
  }
}

/**
 * residual(), 5.11.34, of the first block of a tile, which has no neighbours. In each plane the first transform block
 * has the coefficient, and the others are predicted from it.
 */
export function writeResidual(out: SymbolWriter, residuals: number[], blockLog2: number, colour: ColorConfig): void {
  residuals.forEach((residual, plane) => {
    const transforms = transformsOf(blockLog2, plane, colour);
    const { log2W, log2H, across, down } = transforms;
    const level = levelFor(residual, blockLog2, plane, colour)!;
    const txSzCtx = log2W + log2H - 3 >> 1;
    const context = plane === 0 ? 0 : across * down > 1 ? 10 : 7;
    for (let y = 0; y < down; y++) {
      for (let x = 0; x < across; x++) {
        const [coded, besideCoded] = [level !== 0 && x + y === 0, level !== 0 && x + y === 1];
        out.symbol(`Txb_Skip[${txSzCtx}][${context + Number(besideCoded)}]`, Number(!coded));
        if (coded) writeDc(out, level, Math.min(plane, 1), txSzCtx, transforms);
      }
    }
  });
}

/** coeffs(), 5.11.39, after all_zero, with DCT_DCT and an eob of 1. */
function writeDc(out: SymbolWriter, level: number, ptype: number, txSzCtx: number, { log2W, log2H }: Transforms): void {
  if (ptype === 0 && log2W < 5) out.symbol(`Intra_Tx_Type_Set${log2W === 3 ? 1 : 2}[${txSzCtx}][0]`, 1);
  const coefficients = 1 << Math.min(log2W, 5) + Math.min(log2H, 5);
  out.symbol(`Eob_Pt_${coefficients}[${ptype}]${coefficients < 512 ? "[0]" : ""}`, 0);
  const excess = Math.abs(level) - 1;
  out.symbol(`Coeff_Base_Eob[${txSzCtx}][${ptype}][0]`, Math.min(excess, NUM_BASE_LEVELS));
  const range = excess - NUM_BASE_LEVELS;
  for (let done = 0; done <= range && done < COEFF_BASE_RANGE; done += 3) {
    out.symbol(`Coeff_Br[${Math.min(txSzCtx, 3)}][${ptype}][0]`, Math.min(range - done, 3));
  }
  out.symbol(`Dc_Sign[${ptype}][0]`, Number(level < 0));
  const golomb = range - COEFF_BASE_RANGE + 1;
  if (golomb > 0) out.literal(2 * (31 - Math.clz32(golomb)) + 1, golomb);
}

// The syntax of one coding tree unit of a flat picture (H.265 7.3.8.2 to 7.3.8.15).
import { SliceType } from "../../../../lib/hevc/syntax/slice_header.ts";
import type { Sps } from "../../../../lib/hevc/syntax/sps.ts";
import type { CabacWriter } from "./cabac.ts";
import { clip, type Colour, dcSample, type Slice } from "./colour.ts";

/** "skip" copies the reference pictures. Numbers are the DC levels of Y, Cb and Cr that colour intra blocks. */
export type Coding = "skip" | readonly number[];

/** Which coding tree blocks around the current one are available (6.4.1). */
export interface Neighbours {
  left: boolean;
  above: boolean;
  aboveRight: boolean;
}

const NO_LEVELS = [0, 0, 0];

/** MaxTbLog2SizeY, kept in its legal range so that a faulty SPS gets slice data too. */
export function maxTransformLog2Size(sps: Sps): number {
  return clip(2, 5, sps.MinTbLog2SizeY + sps.log2_diff_max_min_luma_transform_block_size);
}

/**
 * Writes the blocks of one slice, each as large as it can be. An intra block predicts its colour from its neighbours,
 * so only one that has none needs coefficients.
 */
export class BlockWriter {
  /** The colour of each intra block without neighbours. The slice is flat if all are equal. */
  readonly colours: Colour[] = [];
  private cabac!: CabacWriter;
  private neighbours!: Neighbours;
  private readonly sps: Sps;
  private readonly maxTransform: number;

  constructor(private readonly slice: Slice, private readonly coding: Coding) {
    this.sps = slice.sps;
    this.maxTransform = maxTransformLog2Size(slice.sps);
  }

  codingTreeUnit(cabac: CabacWriter, x: number, y: number, neighbours: Neighbours): void {
    [this.cabac, this.neighbours] = [cabac, neighbours];
    const { slice_sao_luma_flag: luma, slice_sao_chroma_flag: chroma } = this.slice.header;
    if (luma || chroma) {
      if (neighbours.left || neighbours.above) cabac.decision("sao_merge_flag", 1);
      else for (let i = 0; i < luma + chroma; i++) cabac.decision("sao_type_idx", 0);
    }
    this.codingQuadtree(x, y, this.sps.CtbLog2SizeY);
  }

  private codingQuadtree(x: number, y: number, log2Size: number): void {
    const { pic_width_in_luma_samples: width, pic_height_in_luma_samples: height, MinCbLog2SizeY } = this.sps;
    if (x >= width || y >= height) return;
    const size = 1 << log2Size;
    if (log2Size > MinCbLog2SizeY) {
      if (x + size > width || y + size > height) {
        for (let i = 0; i < 4; i++) this.codingQuadtree(x + (i & 1) * size / 2, y + (i >> 1) * size / 2, log2Size - 1);
        return;
      }
      // Only the picture's edge splits a block, so no block to the left or above is deeper, and ctxInc is 0.
      this.cabac.decision("split_cu_flag", 0);
    }
    this.codingUnit(x, y, log2Size);
  }

  private codingUnit(x: number, y: number, log2Size: number): void {
    const { cabac, coding, sps, neighbours, slice: { pps, header } } = this;
    const left = neighbours.left || x % sps.CtbSizeY > 0;
    const above = neighbours.above || y % sps.CtbSizeY > 0;
    if (pps.transquant_bypass_enabled_flag) cabac.decision("cu_transquant_bypass_flag", 0);
    if (coding === "skip") {
      cabac.decision("cu_skip_flag", 1, Number(left) + Number(above));
      // Every merging candidate is the first picture of each list, without motion.
      if (header.five_minus_max_num_merge_cand < 4) cabac.decision("merge_idx", 0);
      return;
    }
    if (header.slice_type < SliceType.I) {
      cabac.decision("cu_skip_flag", 0);
      cabac.decision("pred_mode_flag", 1);
    }
    if (sps.scc.palette_mode_enabled_flag && log2Size <= this.maxTransform) cabac.decision("palette_mode_flag", 0);
    if (log2Size === sps.MinCbLog2SizeY) cabac.decision("part_mode", 1);
    const pcmStep = log2Size - 3 - sps.log2_min_pcm_luma_coding_block_size_minus3;
    if (sps.pcm_enabled_flag && pcmStep >= 0 && pcmStep <= sps.log2_diff_max_min_pcm_luma_coding_block_size) {
      cabac.goOn();
    }
    // The first candidate mode, for chroma too. On flat neighbours every mode predicts the same.
    cabac.decision("prev_intra_luma_pred_flag", 1);
    cabac.bypass(0);
    if (sps.ChromaArrayType !== 0) cabac.decision("intra_chroma_pred_mode", 0);

    const firstTransform = Math.min(log2Size, this.maxTransform);
    if (left || above || (neighbours.aboveRight && firstTransform === sps.CtbLog2SizeY)) {
      return this.transformTree(log2Size, 0, NO_LEVELS, NO_LEVELS);
    }
    const levels = sps.ChromaArrayType === 0 ? [coding[header.colour_plane_id] ?? 0] : coding;
    this.colours.push(levels.map((level, cIdx) => dcSample(this.slice, cIdx, this.sized(firstTransform, cIdx), level)));
    this.transformTree(log2Size, 0, NO_LEVELS.map((_, cIdx) => levels[cIdx] ?? 0), NO_LEVELS);
  }

  /** `levels` are those of the first transform block in it, and `parent` those of the block that it is a part of. */
  private transformTree(log2Size: number, depth: number, levels: readonly number[], parent: readonly number[]): void {
    const { cabac, sps } = this;
    const split = log2Size > this.maxTransform;
    if (!split && log2Size > sps.MinTbLog2SizeY && depth < sps.max_transform_hierarchy_depth_intra) {
      cabac.decision("split_transform_flag", 0, 5 - log2Size);
    }
    const hasChroma = (log2Size > 2 && sps.ChromaArrayType !== 0) || sps.ChromaArrayType === 3;
    for (let cIdx = 1; hasChroma && cIdx <= 2; cIdx++) {
      if (depth > 0 && parent[cIdx] === 0) continue;
      cabac.decision("cbf_chroma", Number(levels[cIdx] !== 0), depth);
      // The lower of the two blocks of 4:2:2 predicts from the upper.
      if (sps.ChromaArrayType === 2 && (!split || log2Size === 3)) cabac.decision("cbf_chroma", 0, depth);
    }
    if (split) {
      for (let i = 0; i < 4; i++) this.transformTree(log2Size - 1, depth + 1, i === 0 ? levels : NO_LEVELS, levels);
    } else {
      cabac.decision("cbf_luma", Number(levels[0] !== 0), Number(depth === 0));
      if (levels.some((level) => level !== 0)) this.transformUnit(log2Size, levels);
    }
  }

  /** Only the first unit of a coding tree block has coefficients, so it starts a quantization group. */
  private transformUnit(log2Size: number, levels: readonly number[]): void {
    const { cabac, sps, slice: { pps, header } } = this;
    if (pps.cu_qp_delta_enabled_flag) cabac.decision("cu_qp_delta_abs", 0);
    if (header.cu_chroma_qp_offset_enabled_flag && (levels[1] || levels[2])) {
      cabac.decision("cu_chroma_qp_offset_flag", 0);
    }
    const crossComponent = pps.range.cross_component_prediction_enabled_flag && sps.ChromaArrayType !== 0 && levels[0];
    levels.forEach((level, cIdx) => {
      if (cIdx > 0 && crossComponent) cabac.decision("log2_res_scale_abs_plus1", 0, cIdx - 1);
      if (level !== 0) this.dcCoefficient(this.sized(log2Size, cIdx), Number(cIdx > 0), level);
    });
  }

  private sized(log2LumaSize: number, cIdx: number): number {
    return cIdx === 0 || this.sps.ChromaArrayType === 3 ? log2LumaSize : log2LumaSize - 1;
  }

  /** residual_coding() of a block with one coefficient, at (0, 0). */
  private dcCoefficient(log2Size: number, chroma: number, level: number): void {
    const { cabac, slice: { pps } } = this;
    const magnitude = Math.abs(level);
    if (pps.transform_skip_enabled_flag && log2Size <= pps.range.log2_max_transform_skip_block_size_minus2 + 2) {
      cabac.decision("transform_skip_flag", 0, chroma);
    }
    cabac.decision("last_sig_coeff_x_prefix", 0, chroma ? 3 : log2Size - 3);
    cabac.decision("last_sig_coeff_y_prefix", 0, chroma ? 3 : log2Size - 3);
    cabac.decision("coeff_abs_level_greater1_flag", Number(magnitude > 1), chroma);
    if (magnitude > 1) cabac.decision("coeff_abs_level_greater2_flag", Number(magnitude > 2), chroma);
    cabac.bypass(Number(level < 0));
    if (magnitude > 2) this.levelRemaining(magnitude - 3, chroma);
  }

  /** 9.3.3.11 */
  private levelRemaining(value: number, chroma: number): void {
    const { cabac, cabac: { contexts: { statCoeff } } } = this;
    const rice = statCoeff[chroma] >> 2;
    if (this.sps.range.persistent_rice_adaptation_enabled_flag) {
      if (value >= 3 << rice) statCoeff[chroma]++;
      else if (2 * value < 1 << rice && statCoeff[chroma] > 0) statCoeff[chroma]--;
    }
    let [bits, rest] = [rice, value];
    for (let ones = 1; rest >= 1 << bits; ones++) {
      cabac.bypass(1);
      rest -= 1 << bits;
      // After four ones, the Rice code goes on as an Exp-Golomb code.
      if (ones >= 4) bits++;
    }
    cabac.bypass(0);
    cabac.bypass(rest, bits);
  }
}

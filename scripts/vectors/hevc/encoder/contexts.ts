// The context variables of H.265 9.3.2.2, for the elements that flat pictures need.
import { type SliceHeader, SliceType } from "../../../../lib/hevc/syntax/slice_header.ts";
import { clip } from "./colour.ts";

/** An element that I slices don't have. */
const NONE = 154;
const SAME_154 = [[154], [154], [154]];
/** The first bin only: of luma blocks of 8, 16 and 32 samples (ctxInc 3, 6 and 10), and of chroma blocks (15). */
const LAST_PREFIX = [[125, 125, 111, 108], [110, 125, 110, 108], [110, 125, 125, 108]];

/** Tables 9-5 to 9-39: initValue by initType and ctxInc. */
const INIT_VALUES = {
  sao_merge_flag: [[153], [153], [153]],
  sao_type_idx: [[200], [185], [160]],
  split_cu_flag: [[139], [107], [107]],
  cu_transquant_bypass_flag: SAME_154,
  cu_skip_flag: [[NONE, NONE, NONE], [197, 185, 201], [197, 185, 201]],
  palette_mode_flag: SAME_154,
  pred_mode_flag: [[NONE], [149], [134]],
  part_mode: [[184], [154], [154]],
  prev_intra_luma_pred_flag: [[184], [154], [183]],
  intra_chroma_pred_mode: [[63], [152], [152]],
  merge_idx: [[NONE], [122], [137]],
  split_transform_flag: [[153, 138, 138], [124, 138, 94], [224, 167, 122]],
  cbf_luma: [[111, 141], [153, 111], [153, 111]],
  cbf_chroma: [[94, 138, 182, 154, 154], [149, 107, 167, 154, 154], [149, 92, 167, 154, 154]],
  cu_qp_delta_abs: SAME_154,
  cu_chroma_qp_offset_flag: SAME_154,
  /** The first bin only, of Cb and of Cr. */
  log2_res_scale_abs_plus1: [[154, 154], [154, 154], [154, 154]],
  /** These three: of luma and of chroma. A block's only coefficient has ctxSet 0 and greater1Ctx 1. */
  transform_skip_flag: [[139, 139], [139, 139], [139, 139]],
  coeff_abs_level_greater1_flag: [[92, 179], [196, 194], [196, 208]],
  coeff_abs_level_greater2_flag: [[138, 152], [107, 107], [107, 107]],
  last_sig_coeff_x_prefix: LAST_PREFIX,
  last_sig_coeff_y_prefix: LAST_PREFIX,
};

export type Element = keyof typeof INIT_VALUES;

const ELEMENTS = Object.keys(INIT_VALUES) as Element[];
const BY_INIT_TYPE = [0, 1, 2].map((initType) => ELEMENTS.flatMap((element) => INIT_VALUES[element][initType]));
const FIRST_INDEX = new Map<Element, number>();
ELEMENTS.reduce((index, element) => (FIRST_INDEX.set(element, index), index + INIT_VALUES[element][0].length), 0);

export const contextIndex = (element: Element, ctxInc: number): number => FIRST_INDEX.get(element)! + ctxInc;

/** All that a wavefront row or a dependent slice segment takes over (9.3.2.4). */
export interface Contexts {
  /** pStateIdx << 1 | valMps, by `contextIndex`. */
  states: number[];
  /** StatCoeff of transformed luma and chroma blocks. */
  statCoeff: number[];
}

export function initialContexts({ slice_type, cabac_init_flag }: SliceHeader, sliceQp: number): Contexts {
  const initType = slice_type >= SliceType.I ? 0 : (slice_type === SliceType.P) === !cabac_init_flag ? 1 : 2;
  const states = BY_INIT_TYPE[initType].map((initValue) => {
    const [m, n] = [(initValue >> 4) * 5 - 45, ((initValue & 15) << 3) - 16];
    const preCtxState = clip(1, 126, (m * clip(0, 51, sliceQp) >> 4) + n);
    return preCtxState <= 63 ? (63 - preCtxState) << 1 : (preCtxState - 64) << 1 | 1;
  });
  return { states, statCoeff: [0, 0] };
}

export function copyOf({ states, statCoeff }: Contexts): Contexts {
  return { states: [...states], statCoeff: [...statCoeff] };
}

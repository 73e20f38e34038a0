import type { Coder } from "../../bits/coder.ts";

export class ScalingList {
  readonly sizeId: number;
  readonly matrixId: number;
  scaling_list_pred_mode_flag = 0;
  scaling_list_pred_matrix_id_delta = 0;
  scaling_list_dc_coef_minus8 = 8;
  scaling_list_delta_coef: number[] = [];

  constructor(sizeId: number, matrixId: number) {
    this.sizeId = sizeId;
    this.matrixId = matrixId;
  }
}

/** 7.3.4. `lists` holds the 20 lists in coding order. */
export function scalingListData(io: Coder, lists: ScalingList[]): void {
  let k = 0;
  for (let sizeId = 0; sizeId < 4; sizeId++) {
    for (let matrixId = 0; matrixId < 6; matrixId += sizeId === 3 ? 3 : 1) {
      const list = lists[k++] ??= new ScalingList(sizeId, matrixId);
      list.scaling_list_pred_mode_flag = io.flag(
        "scaling_list_pred_mode_flag",
        list.scaling_list_pred_mode_flag,
        sizeId,
        matrixId,
      );
      if (!list.scaling_list_pred_mode_flag) {
        list.scaling_list_pred_matrix_id_delta = io.ue(
          "scaling_list_pred_matrix_id_delta",
          list.scaling_list_pred_matrix_id_delta,
          sizeId,
          matrixId,
        );
        continue;
      }
      if (sizeId > 1) {
        const dc = list.scaling_list_dc_coef_minus8;
        list.scaling_list_dc_coef_minus8 = io.se("scaling_list_dc_coef_minus8", dc, sizeId - 2, matrixId);
      }
      const deltas = list.scaling_list_delta_coef;
      for (let i = 0; i < (sizeId === 0 ? 16 : 64); i++) deltas[i] = io.se("scaling_list_delta_coef", deltas[i]);
    }
  }
}

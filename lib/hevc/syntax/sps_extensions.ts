import { boundedCount, type Coder } from "../../bits/coder.ts";

/** Above the legal 128, so that a value just past it reaches its rule. */
const MAX_READABLE_PALETTE_SIZE = 256;
const MAX_READABLE_BIT_DEPTH = 32;

export class SpsRangeExtension {
  transform_skip_rotation_enabled_flag = 0;
  transform_skip_context_enabled_flag = 0;
  implicit_rdpcm_enabled_flag = 0;
  explicit_rdpcm_enabled_flag = 0;
  extended_precision_processing_flag = 0;
  intra_smoothing_disabled_flag = 0;
  high_precision_offsets_enabled_flag = 0;
  persistent_rice_adaptation_enabled_flag = 0;
  cabac_bypass_alignment_enabled_flag = 0;
}

/** 7.3.2.2.2 */
export function spsRangeExtension(io: Coder, range: SpsRangeExtension): void {
  range.transform_skip_rotation_enabled_flag = io.flag(
    "transform_skip_rotation_enabled_flag",
    range.transform_skip_rotation_enabled_flag,
  );
  range.transform_skip_context_enabled_flag = io.flag(
    "transform_skip_context_enabled_flag",
    range.transform_skip_context_enabled_flag,
  );
  range.implicit_rdpcm_enabled_flag = io.flag("implicit_rdpcm_enabled_flag", range.implicit_rdpcm_enabled_flag);
  range.explicit_rdpcm_enabled_flag = io.flag("explicit_rdpcm_enabled_flag", range.explicit_rdpcm_enabled_flag);
  range.extended_precision_processing_flag = io.flag(
    "extended_precision_processing_flag",
    range.extended_precision_processing_flag,
  );
  range.intra_smoothing_disabled_flag = io.flag("intra_smoothing_disabled_flag", range.intra_smoothing_disabled_flag);
  range.high_precision_offsets_enabled_flag = io.flag(
    "high_precision_offsets_enabled_flag",
    range.high_precision_offsets_enabled_flag,
  );
  range.persistent_rice_adaptation_enabled_flag = io.flag(
    "persistent_rice_adaptation_enabled_flag",
    range.persistent_rice_adaptation_enabled_flag,
  );
  range.cabac_bypass_alignment_enabled_flag = io.flag(
    "cabac_bypass_alignment_enabled_flag",
    range.cabac_bypass_alignment_enabled_flag,
  );
}

export class SpsSccExtension {
  sps_curr_pic_ref_enabled_flag = 0;
  palette_mode_enabled_flag = 0;
  palette_max_size = 0;
  delta_palette_max_predictor_size = 0;
  sps_palette_predictor_initializers_present_flag = 0;
  sps_num_palette_predictor_initializers_minus1 = 0;
  sps_palette_predictor_initializer: number[][] = [];
  motion_vector_resolution_control_idc = 0;
  intra_boundary_filtering_disabled_flag = 0;
}

/** 7.3.2.2.3. `depths` has the bit depth of each colour component. */
export function spsSccExtension(io: Coder, scc: SpsSccExtension, depths: number[]): void {
  scc.sps_curr_pic_ref_enabled_flag = io.flag("sps_curr_pic_ref_enabled_flag", scc.sps_curr_pic_ref_enabled_flag);
  scc.palette_mode_enabled_flag = io.flag("palette_mode_enabled_flag", scc.palette_mode_enabled_flag);
  if (scc.palette_mode_enabled_flag) {
    scc.palette_max_size = io.ue("palette_max_size", scc.palette_max_size);
    scc.delta_palette_max_predictor_size = io.ue(
      "delta_palette_max_predictor_size",
      scc.delta_palette_max_predictor_size,
    );
    scc.sps_palette_predictor_initializers_present_flag = io.flag(
      "sps_palette_predictor_initializers_present_flag",
      scc.sps_palette_predictor_initializers_present_flag,
    );
    if (scc.sps_palette_predictor_initializers_present_flag) {
      scc.sps_num_palette_predictor_initializers_minus1 = io.ue(
        "sps_num_palette_predictor_initializers_minus1",
        scc.sps_num_palette_predictor_initializers_minus1,
      );
      const count = scc.sps_num_palette_predictor_initializers_minus1 + 1;
      paletteInitializers(
        io,
        "sps_palette_predictor_initializer",
        scc.sps_palette_predictor_initializer,
        count,
        depths,
      );
    }
  }
  scc.motion_vector_resolution_control_idc = io.u(
    "motion_vector_resolution_control_idc",
    2,
    scc.motion_vector_resolution_control_idc,
  );
  scc.intra_boundary_filtering_disabled_flag = io.flag(
    "intra_boundary_filtering_disabled_flag",
    scc.intra_boundary_filtering_disabled_flag,
  );
}

/** The palette entries of an SPS or a PPS, component by component. */
export function paletteInitializers(
  io: Coder,
  name: string,
  palette: number[][],
  count: number,
  depths: number[],
): void {
  boundedCount(io, "The palette predictor's size", count, MAX_READABLE_PALETTE_SIZE);
  depths.forEach((depth, comp) => {
    boundedCount(io, "The palette's bit depth", depth, MAX_READABLE_BIT_DEPTH);
    const entries = palette[comp] ??= [];
    for (let i = 0; i < count; i++) entries[i] = io.u(name, depth, entries[i] ?? 0, comp, i);
  });
}

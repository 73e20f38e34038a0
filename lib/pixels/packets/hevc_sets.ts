// The parameter sets that a decoder is given. They are written anew with only what decoding needs, since FFmpeg, when
// it is told to stop at every fault, also stops at a VUI, a VPS or a buffer size that it would otherwise put up with.
import { Nal } from "../../hevc/syntax/nal.ts";
import { OrderingInfo } from "../../hevc/syntax/ordering_info.ts";
import { pictureParameterSet, Pps } from "../../hevc/syntax/pps.ts";
import { writeNalUnit } from "../../hevc/syntax/rbsp.ts";
import { sequenceParameterSet, Sps } from "../../hevc/syntax/sps.ts";
import { videoParameterSet, Vps } from "../../hevc/syntax/vps.ts";
import { Vui } from "../../hevc/syntax/vui.ts";

const MAX_DPB_SIZE = 16;

/** A VPS and an SPS. */
export function sequenceUnits(given: Sps): Uint8Array[] {
  const ordering = Object.assign(new OrderingInfo("sps_"), given.ordering);
  const reorder = ordering.max_num_reorder_pics = ordering.max_num_reorder_pics.map((n) =>
    Math.min(n, MAX_DPB_SIZE - 1)
  );
  ordering.max_dec_pic_buffering_minus1 = ordering.max_dec_pic_buffering_minus1
    .map((size, layer) => Math.min(Math.max(size, reorder[layer]), MAX_DPB_SIZE - 1));
  const nesting = Number(given.sps_max_sub_layers_minus1 === 0) || given.sps_temporal_id_nesting_flag;
  const sps: Sps = Object.assign(new Sps(), given, {
    sps_temporal_id_nesting_flag: nesting,
    ordering,
    vui_parameters_present_flag: 0,
    vui: new Vui(),
  });
  const vps: Vps = Object.assign(new Vps(), {
    vps_video_parameter_set_id: sps.sps_video_parameter_set_id,
    vps_max_sub_layers_minus1: sps.sps_max_sub_layers_minus1,
    vps_temporal_id_nesting_flag: nesting,
    profile_tier_level: sps.profile_tier_level,
    ordering,
  });
  return [
    writeNalUnit(Nal.VPS, (io) => videoParameterSet(io, vps)),
    writeNalUnit(Nal.SPS, (io) => sequenceParameterSet(io, sps)),
  ];
}

/** The extensions for other layers are left out: FFmpeg 8 reads them, and refuses their drafts. */
export function pictureUnit(given: Pps): Uint8Array {
  const extensions = { pps_multilayer_extension_flag: 0, pps_3d_extension_flag: 0, pps_extension_4bits: 0 };
  const pps: Pps = Object.assign(new Pps(), given, extensions);
  return writeNalUnit(Nal.PPS, (io) => pictureParameterSet(io, pps));
}

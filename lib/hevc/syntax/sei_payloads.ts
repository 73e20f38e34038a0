// The other SEI messages of HEVC itself. Mastering display, content light level and T.35 payloads are read by the
// standards that define them, in lib/hdr10 and lib/hdr10plus.
import { boundedCount, type Coder } from "../../bits/coder.ts";
import { type SeiMessage, seiMessages } from "./sei.ts";
import type { Sps } from "./sps.ts";

const MAX_READABLE_ENTRIES = 1024;

export class RecoveryPoint {
  recovery_poc_cnt = 0;
  exact_match_flag = 0;
  broken_link_flag = 0;
}

/** D.2.8 */
export function recoveryPoint(io: Coder, point: RecoveryPoint): void {
  point.recovery_poc_cnt = io.se("recovery_poc_cnt", point.recovery_poc_cnt);
  point.exact_match_flag = io.flag("exact_match_flag", point.exact_match_flag);
  point.broken_link_flag = io.flag("broken_link_flag", point.broken_link_flag);
}

export class DecodedPictureHash {
  hash_type = 0;
  /** One entry for each colour component. */
  picture_md5: number[][] = [];
  picture_crc: number[] = [];
  picture_checksum: number[] = [];
}

/** The bytes of one component's hash, by hash_type. */
const HASH_SIZES: readonly number[] = [16, 2, 4];

function componentsOf(sps: Sps): number {
  return sps.chroma_format_idc === 0 ? 1 : 3;
}

/** The size of a whole payload. Undefined for a reserved hash_type. */
export function pictureHashSize(hashType: number, sps: Sps): number | undefined {
  return hashType < HASH_SIZES.length ? 1 + componentsOf(sps) * HASH_SIZES[hashType] : undefined;
}

/** D.2.20 */
export function decodedPictureHash(io: Coder, hash: DecodedPictureHash, sps: Sps): void {
  const type = hash.hash_type = io.u("hash_type", 8, hash.hash_type);
  for (let c = 0; c < componentsOf(sps); c++) {
    if (type === 0) {
      const md5 = hash.picture_md5[c] ??= [];
      for (let i = 0; i < HASH_SIZES[0]; i++) md5[i] = io.u("picture_md5", 8, md5[i] ?? 0, c, i);
    } else if (type === 1) hash.picture_crc[c] = io.u("picture_crc", 16, hash.picture_crc[c] ?? 0, c);
    else if (type === 2) hash.picture_checksum[c] = io.u("picture_checksum", 32, hash.picture_checksum[c] ?? 0, c);
  }
}

export class ActiveParameterSets {
  active_video_parameter_set_id = 0;
  self_contained_cvs_flag = 0;
  no_parameter_set_update_flag = 0;
  num_sps_ids_minus1 = 0;
  active_seq_parameter_set_id: number[] = [];
}

/** D.2.21, as far as it concerns the base layer. */
export function activeParameterSets(io: Coder, sets: ActiveParameterSets): void {
  sets.active_video_parameter_set_id = io.u("active_video_parameter_set_id", 4, sets.active_video_parameter_set_id);
  sets.self_contained_cvs_flag = io.flag("self_contained_cvs_flag", sets.self_contained_cvs_flag);
  sets.no_parameter_set_update_flag = io.flag("no_parameter_set_update_flag", sets.no_parameter_set_update_flag);
  sets.num_sps_ids_minus1 = io.ue("num_sps_ids_minus1", sets.num_sps_ids_minus1);
  boundedCount(io, "num_sps_ids_minus1", sets.num_sps_ids_minus1, MAX_READABLE_ENTRIES);
  for (let i = 0; i <= sets.num_sps_ids_minus1; i++) {
    sets.active_seq_parameter_set_id[i] = io.ue("active_seq_parameter_set_id", sets.active_seq_parameter_set_id[i], i);
  }
}

export class AlternativeTransfer {
  preferred_transfer_characteristics = 0;
}

export function alternativeTransfer(io: Coder, transfer: AlternativeTransfer): void {
  transfer.preferred_transfer_characteristics = io.u(
    "preferred_transfer_characteristics",
    8,
    transfer.preferred_transfer_characteristics,
  );
}

export class ScalableNesting {
  bitstream_subset_flag = 0;
  nesting_op_flag = 0;
  default_op_flag = 0;
  nesting_num_ops_minus1 = 0;
  nesting_max_temporal_id_plus1: number[] = [];
  nesting_op_idx: number[] = [];
  all_layers_flag = 0;
  nesting_no_op_max_temporal_id_plus1 = 0;
  nesting_num_layers_minus1 = 0;
  nesting_layer_id: number[] = [];
  /** 1 if any of them is. */
  nesting_zero_bit = 0;
  messages: SeiMessage[] = [];
}

/** D.2.24. It carries the timing messages of the lower sub-layers. */
export function scalableNesting(io: Coder, nesting: ScalableNesting): void {
  nesting.bitstream_subset_flag = io.flag("bitstream_subset_flag", nesting.bitstream_subset_flag);
  nesting.nesting_op_flag = io.flag("nesting_op_flag", nesting.nesting_op_flag);
  if (nesting.nesting_op_flag) {
    nesting.default_op_flag = io.flag("default_op_flag", nesting.default_op_flag);
    nesting.nesting_num_ops_minus1 = io.ue("nesting_num_ops_minus1", nesting.nesting_num_ops_minus1);
    boundedCount(io, "nesting_num_ops_minus1", nesting.nesting_num_ops_minus1, MAX_READABLE_ENTRIES);
    for (let i = nesting.default_op_flag; i <= nesting.nesting_num_ops_minus1; i++) {
      nesting.nesting_max_temporal_id_plus1[i] = io.u(
        "nesting_max_temporal_id_plus1",
        3,
        nesting.nesting_max_temporal_id_plus1[i],
        i,
      );
      nesting.nesting_op_idx[i] = io.ue("nesting_op_idx", nesting.nesting_op_idx[i], i);
    }
  } else {
    nesting.all_layers_flag = io.flag("all_layers_flag", nesting.all_layers_flag);
    if (!nesting.all_layers_flag) {
      nesting.nesting_no_op_max_temporal_id_plus1 = io.u(
        "nesting_no_op_max_temporal_id_plus1",
        3,
        nesting.nesting_no_op_max_temporal_id_plus1,
      );
      nesting.nesting_num_layers_minus1 = io.ue("nesting_num_layers_minus1", nesting.nesting_num_layers_minus1);
      boundedCount(io, "nesting_num_layers_minus1", nesting.nesting_num_layers_minus1, MAX_READABLE_ENTRIES);
      for (let i = 0; i <= nesting.nesting_num_layers_minus1; i++) {
        nesting.nesting_layer_id[i] = io.u("nesting_layer_id", 6, nesting.nesting_layer_id[i], i);
      }
    }
  }
  while (io.position & 7) nesting.nesting_zero_bit |= io.flag("nesting_zero_bit", nesting.nesting_zero_bit);
  seiMessages(io, nesting.messages);
}

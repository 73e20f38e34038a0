// Random streams over all that the encoder writes. Most conform; the rest break a rule on headers.
import { FilmGrain } from "../../../lib/av1/syntax/film_grain.ts";
import { Cdef, LoopFilter } from "../../../lib/av1/syntax/filters.ts";
import {
  type FrameHeader,
  INTER_FRAME,
  INTRA_ONLY_FRAME,
  KEY_FRAME,
  SWITCH_FRAME,
} from "../../../lib/av1/syntax/frame.ts";
import type { SequenceHeader } from "../../../lib/av1/syntax/sequence_header.ts";
import { tileCount } from "../../../lib/av1/syntax/tile_info.ts";
import type { Random } from "../../fuzz/random.ts";
import { type FrameOptions, setSize, StreamWriter, TEMPORAL_DELIMITER, type TemporalUnit } from "./build.ts";

const SEQUENCE_FLAGS = [
  "enable_intra_edge_filter",
  "enable_masked_compound",
  "enable_warped_motion",
  "enable_dual_filter",
  "enable_superres",
  "enable_cdef",
  "enable_restoration",
  "film_grain_params_present",
] as const;
const FRAME_FLAGS = [
  "error_resilient_mode",
  "disable_cdf_update",
  "disable_frame_end_update_cdf",
  "is_filter_switchable",
  "reduced_tx_set",
  "allow_high_precision_mv",
  "allow_warped_motion",
] as const;

export function randomStream(random: Random): TemporalUnit[] {
  const writer = new StreamWriter((header) => randomSequence(header, random));
  const units = [[
    TEMPORAL_DELIMITER,
    writer.sequenceHeader(),
    ...randomFrame(writer, random, { frame_type: KEY_FRAME }),
  ]];
  for (let count = random.below(6); count > 0; count--) {
    const frame_type = random.pick([INTER_FRAME, INTER_FRAME, INTER_FRAME, INTRA_ONLY_FRAME, KEY_FRAME, SWITCH_FRAME]);
    const [slot, hidden] = [random.below(8), random.oneIn(4)];
    const options = { frame_type, refresh_frame_flags: 1 << slot | random.below(128), show_frame: Number(!hidden) };
    const frame = randomFrame(writer, random, { ...options, showable_frame: 1 });
    units.push([TEMPORAL_DELIMITER, ...frame, ...hidden ? [writer.showExisting(slot)] : []]);
  }
  return units;
}

function randomSequence(s: SequenceHeader, random: Random): void {
  setSize(s, 32 + random.below(240), 16 + random.below(200));
  // Not 31: libaom holds tiles to the least widths of Annex A even there.
  s.operating_points[0].seq_level_idx = 19;
  s.seq_profile = random.below(3);
  s.enable_order_hint = Number(!random.oneIn(4));
  for (const flag of SEQUENCE_FLAGS) s[flag] = random.below(2);
  for (const flag of ["high_bitdepth", "twelve_bit", "subsampling_x", "subsampling_y"] as const) {
    s.color_config[flag] = random.below(2);
  }
  s.color_config.mono_chrome = Number(random.oneIn(6));
}

/** One OBU_FRAME, or a frame header and a tile group for each tile. */
function randomFrame(writer: StreamWriter, random: Random, options: FrameOptions): Uint8Array[] {
  let header!: FrameHeader;
  const edit = (h: FrameHeader): void => randomTools(header = h, writer.sequence, random);
  if (!random.oneIn(4)) return [writer.frame({ ...options, edit })];
  const first = writer.frameHeader({ ...options, edit });
  return [
    first,
    ...Array.from({ length: tileCount(header.tile_info) }, (_, n) => writer.tileGroup({ tg_start: n, tg_end: n })),
  ];
}

function randomTools(h: FrameHeader, s: SequenceHeader, random: Random): void {
  for (const flag of FRAME_FLAGS) h[flag] = Number(random.oneIn(4));
  h.primary_ref_frame = random.below(8);
  h.ref_frame_idx = h.ref_frame_idx.map(() => random.below(8));
  h.use_superres = Number(s.enable_superres && random.oneIn(6));
  h.coded_denom = random.below(8);
  h.frame_size_override_flag = Number(random.oneIn(4));
  h.frame_width_minus_1 = Math.max(31, s.max_frame_width_minus_1 - random.below(40));
  h.frame_height_minus_1 = Math.max(15, s.max_frame_height_minus_1 - random.below(40));
  h.tile_info.uniform_tile_spacing_flag = Number(!random.oneIn(4));
  h.tile_info.columns.log2 = random.below(3);
  h.tile_info.rows.log2 = random.below(2);
  h.tile_info.context_update_tile_id = random.below(2);
  h.tile_info.tile_size_bytes_minus_1 = random.below(4);
  if (random.oneIn(4)) h.quantization_params.base_q_idx = random.pick([0, 1, 255]);
  h.segmentation_enabled = Number(random.oneIn(8));
  h.loop_filter_params = Object.assign(new LoopFilter(), {
    loop_filter_level: [0, 0, 0, 0].map(() => random.below(64)),
  });
  h.cdef_params = Object.assign(new Cdef(), { cdef_y_pri_strength: [random.below(16)] });
  h.film_grain_params = random.maybe(new FilmGrain());
}

// Messages about tile sets and other parts of a picture.
import { toHex } from "../../bits/bytes.ts";
import { ceilLog2 } from "../../bits/coder.ts";
import type { Pps } from "../syntax/pps.ts";
import { Sei } from "../syntax/sei.ts";
import { croppedSize, type Sps } from "../syntax/sps.ts";
import type { TileGrid } from "../tiles.ts";
import type { FieldCoder, Fields } from "./fields.ts";
import { type MessageKind, messageKind, type MessageSubject, type Must } from "./kind.ts";

const LEVEL_4 = 120;
const REGION_NESTABLE: readonly number[] = [
  Sei.T35,
  Sei.UNREGISTERED,
  Sei.FILM_GRAIN,
  Sei.POST_FILTER_HINT,
  Sei.TONE_MAPPING,
  Sei.CHROMA_RESAMPLING,
  Sei.KNEE_FUNCTION,
  Sei.COLOUR_REMAPPING,
  Sei.CONTENT_COLOUR_VOLUME,
];

/** D.2.30 */
function motionConstrainedTileSets(io: FieldCoder): void {
  const exact = io.flag("mc_all_tiles_exact_sample_value_match_flag");
  if (io.flag("each_tile_one_tile_set_flag")) {
    if (!io.flag("mcts_max_tier_level_idc_present_flag")) return;
    io.flag("mcts_max_tier_flag");
    return void io.u("mcts_max_level_idc", 8);
  }
  const limited = io.flag("limited_tile_set_display_flag");
  for (let i = 0, last = io.ue("num_sets_in_message_minus1"); i <= last; i++) {
    io.ue("mcts_id", i);
    if (limited) io.flag("display_tile_set_flag", i);
    for (let j = 0, lastRectangle = io.ue("num_tile_rects_in_set_minus1", i); j <= lastRectangle; j++) {
      io.ue("top_left_tile_idx", i, j);
      io.ue("bottom_right_tile_idx", i, j);
    }
    if (!exact) io.flag("mc_exact_sample_value_match_flag", i);
    if (io.flag("mcts_tier_level_idc_present_flag", i)) {
      io.flag("mcts_tier_flag", i);
      io.u("mcts_level_idc", 8, i);
    }
  }
}

/** D.2.42 */
function regionalNesting(io: FieldCoder): void {
  io.u("regional_nesting_id", 16);
  for (let i = 0, count = io.u("regional_nesting_num_rect_regions", 8); i < count; i++) {
    io.u("regional_nesting_rect_region_id", 8, i);
    io.u("regional_nesting_rect_left_offset", 16, i);
    io.u("regional_nesting_rect_right_offset", 16, i);
    io.u("regional_nesting_rect_top_offset", 16, i);
    io.u("regional_nesting_rect_bottom_offset", 16, i);
  }
  for (let i = 0, last = io.u("num_sei_messages_in_regional_nesting_minus1", 8); i <= last; i++) {
    for (let j = 0, count = io.u("num_regions_for_sei_message", 8, i); j < count; j++) {
      io.u("regional_nesting_sei_region_idx", 8, i, j);
    }
    io.message(i);
  }
}

/** D.2.43 */
function mctsExtractionInfoSets(io: FieldCoder, sps: Sps): void {
  for (let i = 0, last = io.ue("num_info_sets_minus1"); i <= last; i++) {
    for (let j = 0, lastSet = io.ue("num_mcts_sets_minus1", i); j <= lastSet; j++) {
      for (let k = 0, lastMcts = io.ue("num_mcts_in_set_minus1", i, j); k <= lastMcts; k++) {
        io.ue("idx_of_mcts_in_set", i, j, k);
      }
    }
    if (io.flag("slice_reordering_enabled_flag", i)) {
      const lastSegment = io.ue("num_slice_segments_minus1", i);
      if (lastSegment > 1024) return io.stop();
      const bits = Math.min(32, ceilLog2(sps.PicSizeInCtbsY));
      for (let j = 0; j <= lastSegment; j++) io.u("output_slice_segment_address", bits, i, j);
    }
    const sizes = ["vps", "sps", "pps"].map((set) => {
      let size = 0;
      for (let j = 0, lastSet = io.ue(`num_${set}_in_info_set_minus1`, i); j <= lastSet; j++) {
        if (set === "pps") io.u("pps_nuh_temporal_id_plus1", 3, i, j);
        size += io.ue(`${set}_rbsp_data_length`, i, j);
      }
      return [`${set}_rbsp_data_byte`, size] as const;
    });
    io.align("mcts_alignment_bit_equal_to_zero");
    for (const [name, size] of sizes) io.bytes(name, size);
  }
}

/** D.2.44 */
function mctsExtractionInfoNesting(io: FieldCoder): void {
  if (!io.flag("all_mcts_flag")) {
    for (let i = 0, last = io.ue("num_associated_mcts_minus1"); i <= last; i++) io.ue("idx_of_associated_mcts", i);
  }
  const last = io.ue("num_sei_messages_in_mcts_extraction_nesting_minus1");
  io.align("mcts_nesting_zero_bit");
  for (let i = 0; i <= last; i++) io.message(i);
}

/** D.2.47. The subscript is that of the update, not of the label or object that it names. */
function annotatedRegions(io: FieldCoder): void {
  if (io.flag("ar_cancel_flag")) return;
  io.flag("ar_not_optimized_for_viewing_flag");
  io.flag("ar_true_motion_flag");
  io.flag("ar_occluded_object_flag");
  const partial = io.flag("ar_partial_object_flag_present_flag");
  const labelled = io.flag("ar_object_label_present_flag");
  const confident = io.flag("ar_object_confidence_info_present_flag");
  const confidenceBits = confident && io.u("ar_object_confidence_length_minus1", 4) + 1;
  if (labelled) {
    if (io.flag("ar_object_label_language_present_flag")) {
      io.align("ar_bit_equal_to_zero");
      io.text("ar_object_label_language", 0);
    }
    for (let i = 0, count = io.ue("ar_num_label_updates"); i < count; i++) {
      io.ue("ar_label_idx", i);
      if (io.flag("ar_label_cancel_flag", i)) continue;
      io.align("ar_bit_equal_to_zero");
      io.text("ar_label", i);
    }
  }
  for (let i = 0, count = io.ue("ar_num_object_updates"); i < count; i++) {
    io.ue("ar_object_idx", i);
    if (io.flag("ar_object_cancel_flag", i)) continue;
    if (labelled && io.flag("ar_object_label_update_flag", i)) io.ue("ar_object_label_idx", i);
    if (!io.flag("ar_bounding_box_update_flag", i) || io.flag("ar_bounding_box_cancel_flag", i)) continue;
    io.u("ar_bounding_box_top", 16, i);
    io.u("ar_bounding_box_left", 16, i);
    io.u("ar_bounding_box_width", 16, i);
    io.u("ar_bounding_box_height", 16, i);
    if (partial) io.flag("ar_partial_object_flag", i);
    if (confident) io.u("ar_object_confidence", confidenceBits, i);
  }
}

/** No level allows more tiles. */
const MAX_TILES = 440;
const MAX_TILE_SETS = 256;

/** The index of the tile that holds a block, and whether the block is its first. */
function tileAt({ columns, rows }: TileGrid, width: number, address: number): { tile: number; starts: boolean } {
  let [x, y, column, row] = [address % width, Math.floor(address / width), 0, 0];
  while (column < columns.length - 1 && x >= columns[column]) x -= columns[column++];
  while (row < rows.length - 1 && y >= rows[row]) y -= rows[row++];
  return { tile: row * columns.length + column, starts: x === 0 && y === 0 };
}

/** For each tile set: its tiles, and whether it has a level of its own. */
function tileSetsOf(fields: Fields, { columns: { length: across }, rows }: TileGrid): [Set<number>, boolean][] {
  const all = Array.from({ length: across * rows.length }, (_, tile) => tile);
  if (!fields.has("mcts_id")) return all.map((tile) => [new Set([tile]), fields.has("mcts_max_level_idc")]);
  return fields.list("mcts_id").slice(0, MAX_TILE_SETS).map((_, i) => {
    const [firsts, lasts] = [fields.list("top_left_tile_idx", i), fields.list("bottom_right_tile_idx", i)];
    const inRectangle = (tile: number, first: number, last: number): boolean =>
      tile >= first && tile <= last && tile % across >= first % across && tile % across <= last % across;
    const tiles = all.filter((tile) => firsts.some((first, j) => inRectangle(tile, first, lasts[j])));
    return [new Set(tiles), fields.has("mcts_level_idc", i)];
  });
}

const tileSetCache = new WeakMap<Fields, [Set<number>, boolean][]>();

/** Slice segments don't reach across the border of a tile set that must stand alone. */
function expectSlicesInSets(must: Must, fields: Fields, subject: MessageSubject): void {
  const { sets: { sps, tiles }, segments, history } = subject;
  const count = tiles.columns.length * tiles.rows.length;
  if (count === 1 || count > MAX_TILES || sps.separate_colour_plane_flag) return;
  if (!tileSetCache.has(fields)) tileSetCache.set(fields, tileSetsOf(fields, tiles));
  const starts = segments.map(({ address }) => tileAt(tiles, sps.PicWidthInCtbsY, address));
  const covered = starts.map(({ tile }, k) => {
    const next = starts[k + 1] ?? { tile: count, starts: true };
    return Array.from({ length: next.tile - tile + Number(!next.starts) }, (_, n) => tile + n);
  });
  const extraction = history.last(Sei.MCTS_EXTRACTION_SETS)?.pictures ?? -1;
  const extracted = subject.origin
    ? extraction >= subject.origin.pictures
    : history.ofPicture(Sei.MCTS_EXTRACTION_SETS).length > 0;
  for (const [set, hasLevel] of tileSetCache.get(fields)!) {
    let independent: number[] = [];
    for (const [k, own] of covered.entries()) {
      if (!segments[k].dependent) independent = own;
      if (!own.some((tile) => set.has(tile))) continue;
      const bound = [...(hasLevel || extracted ? own : []), ...(segments[k].dependent ? independent : [])];
      if (bound.every((tile) => set.has(tile))) continue;
      const fault = "holds or depends on tiles both inside and outside a motion-constrained tile set";
      return must.fail("slice_segment_address", `The slice segment at ${segments[k].address} ${fault}.`);
    }
  }
}

function tileLayout(pps: Pps): string {
  const { num_tile_columns_minus1: columns, num_tile_rows_minus1: rows, uniform_spacing_flag: uniform } = pps;
  return JSON.stringify([columns, rows, uniform, pps.column_width_minus1, pps.row_height_minus1]);
}

/** Messages of these types start with an id, and count as different types where that differs. */
const TYPED_BY_ID: readonly number[] = [Sei.TONE_MAPPING, Sei.KNEE_FUNCTION, Sei.COLOUR_REMAPPING];

/** The bits of the ue(v) that starts a payload. */
function leadingId(payload: Uint8Array): string {
  const bits = Array.from(payload.subarray(0, 9), (byte) => byte.toString(2).padStart(8, "0")).join("");
  return bits.slice(0, 2 * bits.indexOf("1") + 1);
}

/** For each type of nested message and region id: the region and the message. */
function* regionalUses(fields: Fields): Generator<[key: string, content: string]> {
  for (const [i, { payloadType, payload }] of fields.nested.entries()) {
    if (payloadType === Sei.T35 || payloadType === Sei.UNREGISTERED) continue;
    const type = `${payloadType} ${TYPED_BY_ID.includes(payloadType) ? leadingId(payload) : ""}`;
    const content = toHex(payload);
    for (const region of fields.list("regional_nesting_sei_region_idx", i)) {
      const [id, ...offsets] = ["region_id", "left_offset", "right_offset", "top_offset", "bottom_offset"]
        .map((name) => fields.get(`regional_nesting_rect_${name}`, region));
      yield [`${type} ${id}`, `${offsets} ${content}`];
    }
  }
}

export const REGION_KINDS: readonly MessageKind[] = [
  messageKind(Sei.TILE_SETS, motionConstrainedTileSets, {
    id: "hevc/sei-tile-sets",
    clause: "D.3.30",
    summary: "Motion-constrained tile sets name only tiles that exist, and the tile layout does not change while " +
      "they apply. Slice segments cross the border of a set only where that is allowed. " +
      "No set has a higher level than the SPS.",
    later(must, fields, subject, origin): void {
      if (tileLayout(subject.sets.pps) === tileLayout(origin.au.sets!.pps)) expectSlicesInSets(must, fields, subject);
      else must.fail("num_tile_columns_minus1", "The tiles change while motion-constrained tile sets apply.");
    },
    check(must, fields, subject): void {
      const { sps, pps, tiles } = subject.sets;
      expectSlicesInSets(must, fields, subject);
      if (!pps.tiles_enabled_flag) {
        must.equal("mc_all_tiles_exact_sample_value_match_flag", 1, "without tiles");
        must.equal("each_tile_one_tile_set_flag", 1, "without tiles");
      }
      must.range("num_sets_in_message_minus1", 0, 255);
      must.hold("mcts_id", (id) => id < 256 || (id >= 512 && id < 2 ** 31), "a value that is not reserved");
      const lastTile = tiles.columns.length * tiles.rows.length - 1;
      must.range("num_tile_rects_in_set_minus1", 0, (_, i) => fields.has("mcts_level_idc", i) ? 0 : lastTile);
      must.range("top_left_tile_idx", 0, lastTile);
      must.range("bottom_right_tile_idx", 0, lastTile);
      for (const prefix of ["mcts", "mcts_max"]) {
        const level = `${prefix}_level_idc`;
        must.range(level, 0, sps.profile_tier_level.general_level_idc, "(the level of the SPS)");
        must.hold(`${prefix}_tier_flag`, (high, i) => !high || fields.get(level, i) >= LEVEL_4, "0 below level 4");
      }
    },
  }),
  messageKind(Sei.REGIONAL_NESTING, regionalNesting, {
    id: "hevc/sei-regional-nesting",
    clause: "D.3.42",
    summary: "In a regional nesting message, the regions have different ids and are not empty. " +
      "The nested messages are of types that may apply to a region.",
    check(must, fields, { message, sets: { sps }, history }): void {
      const count = fields.get("regional_nesting_num_rect_regions");
      must.range("regional_nesting_num_rect_regions", 1, 255);
      must.beUnique("regional_nesting_rect_region_id");
      const expectExtent = (near: string, far: string, size: number): void =>
        must.range(near, 0, (_, i) => Math.ceil(size) - fields.get(far, i) - 1, "so that the region is not empty");
      const offset = (side: string): string => `regional_nesting_rect_${side}_offset`;
      expectExtent(offset("left"), offset("right"), sps.pic_width_in_luma_samples / sps.SubWidthC);
      expectExtent(offset("top"), offset("bottom"), sps.pic_height_in_luma_samples / sps.SubHeightC);
      if (count > 0) must.range("num_regions_for_sei_message", 0, count);
      if (count > 0) must.range("regional_nesting_sei_region_idx", 0, count - 1);
      const foreign = fields.nested.find(({ payloadType }) => !REGION_NESTABLE.includes(payloadType));
      if (foreign) must.beAbsent(`with a message of type ${foreign.payloadType} in it`);
      const all = history.ofPicture(Sei.REGIONAL_NESTING);
      if (message !== all.at(-1)) return;
      const uses = new Map<string, string>();
      for (const [key, content] of all.flatMap((other) => other.fields ? [...regionalUses(other.fields)] : [])) {
        if (uses.set(key, uses.get(key) ?? content).get(key) === content) continue;
        return must.fail("regional_nesting_rect_region_id", "Two different messages of one type share a region id.");
      }
    },
  }),
  messageKind(Sei.MCTS_EXTRACTION_SETS, mctsExtractionInfoSets, {
    id: "hevc/sei-mcts-extraction-sets",
    clause: "D.3.43",
    summary: "Extraction information for motion-constrained tile sets (MCTS) is in the same access unit as the " +
      "message that defines the sets. Its counts and slice addresses are in range.",
    check(must, _, { au, sets: { sps }, history }): void {
      if (history.ofPicture(Sei.TILE_SETS).length === 0 && !au.picture.metadataHidden) {
        must.beAbsent("in an access unit without motion-constrained tile sets");
      }
      must.range("num_info_sets_minus1", 0, 2047);
      must.range("num_mcts_sets_minus1", 0, 2047);
      must.range("num_mcts_in_set_minus1", 0, 511);
      must.range("idx_of_mcts_in_set", 0, 511);
      must.range("num_slice_segments_minus1", 0, 1024);
      must.range("output_slice_segment_address", 0, sps.PicSizeInCtbsY - 1);
      must.beUnique("output_slice_segment_address");
      must.range("num_vps_in_info_set_minus1", 0, 15);
      must.range("num_sps_in_info_set_minus1", 0, 15);
      must.range("num_pps_in_info_set_minus1", 0, 63);
      must.equal("mcts_alignment_bit_equal_to_zero", 0);
    },
  }),
  messageKind(Sei.MCTS_NESTING, mctsExtractionInfoNesting, {
    id: "hevc/sei-mcts-nesting",
    clause: "D.3.44",
    summary: "An MCTS nesting message is used only if another message has defined " +
      "motion-constrained tile sets (MCTS). Its indexes are in range.",
    check(must, _, { history }): void {
      if (!history.has(Sei.TILE_SETS) && !history.incomplete) {
        must.beAbsent("without motion-constrained tile sets");
      }
      must.range("num_associated_mcts_minus1", 0, 511);
      must.range("idx_of_associated_mcts", 0, 511);
      must.equal("mcts_nesting_zero_bit", 0);
    },
  }),
  messageKind(Sei.ANNOTATED_REGIONS, annotatedRegions, {
    id: "hevc/sei-annotated-regions",
    clause: "D.3.47",
    summary: "In annotated regions messages, counts and indexes are in range, and bounding boxes are inside the " +
      "picture. The flags for occluded objects, partial objects and confidence don't change within a sequence.",
    check(must, fields, { sets: { sps }, history }): void {
      const previous = history.inSequence(Sei.ANNOTATED_REGIONS);
      must.stay("ar_occluded_object_flag", previous);
      must.stay("ar_partial_object_flag_present_flag", previous);
      must.stay("ar_object_confidence_info_present_flag", previous);
      must.stay("ar_object_confidence_length_minus1", previous);
      must.equal("ar_bit_equal_to_zero", 0);
      for (const name of ["ar_object_label_language", "ar_label"]) {
        must.hold(name, (byte, _, j) => j !== 255 || byte === 0, "0, which ends the text after at most 255 bytes");
      }
      for (const name of ["num_label_updates", "label_idx", "num_object_updates", "object_idx", "object_label_idx"]) {
        must.range(`ar_${name}`, 0, 255);
      }
      const expectInside = (start: string, extent: string, size: number): void => {
        must.range(start, 0, size - 1);
        must.range(extent, 0, (_, i) => Math.max(0, size - fields.get(start, i)));
      };
      const { width, height } = croppedSize(sps);
      expectInside("ar_bounding_box_left", "ar_bounding_box_width", width / sps.SubWidthC);
      expectInside("ar_bounding_box_top", "ar_bounding_box_height", height / sps.SubHeightC);
    },
  }),
];

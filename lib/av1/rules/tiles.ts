// Rules for tile groups and tile lists.
import { expectEqual, expectRange } from "../../rule/expect.ts";
import { detectedRule, type Rule, rule, type Violation } from "../../rule/rule.ts";
import { type FrameHeader, INTER_FRAME } from "../syntax/frame.ts";
import { OBU_FRAME } from "../syntax/obu.ts";
import type { SequenceHeader } from "../syntax/sequence_header.ts";
import type { TileGroupHeader, TileListEntry, TileListHeader } from "../syntax/tile_group.ts";
import { superblockLog2, type TileInfo } from "../syntax/tile_info.ts";
import { shall } from "./clause.ts";

export interface TileGroup {
  group: TileGroupHeader;
  obu_type: number;
  /** The next tile that the frame lacks. */
  TileNum: number;
  NumTiles: number;
}

export const TILE_GROUP_RULES: readonly Rule<TileGroup>[] = [
  rule<TileGroup>({
    id: "av1/frame-obu-tile-range",
    ...shall("6.10.1"),
    summary: "In an OBU_FRAME, tile_start_and_end_present_flag is 0, because this OBU holds all tiles of its frame.",
    hint: "Write a frame with several tile groups as an OBU_FRAME_HEADER and OBU_TILE_GROUPs.",
    check({ group, obu_type }, report): void {
      if (obu_type !== OBU_FRAME) return;
      expectEqual(
        report,
        "tile_start_and_end_present_flag",
        group.tile_start_and_end_present_flag,
        0,
        "in an OBU_FRAME",
      );
    },
  }),
  rule<TileGroup>({
    id: "av1/tile-group-range",
    ...shall("6.10.1"),
    summary: "The tile groups of a frame hold its tiles in order, each once.",
    hint: "A tile group was lost, repeated or moved.",
    check({ group, TileNum, NumTiles }, report): void {
      expectEqual(report, "tg_start", group.tg_start, TileNum, "since that tile is next");
      expectRange(report, "tg_end", group.tg_end, Math.min(group.tg_start, NumTiles - 1), NumTiles - 1);
    },
  }),
];

export const tileSize: Rule<Violation> = detectedRule({
  id: "av1/tile-size",
  ...shall("5.11.1, 8.2.4"),
  summary: "The tiles of a tile group fit its OBU, with at least one byte each.",
  hint: "The OBU is damaged or cut short.",
});

export const tileTrailingBit: Rule<Violation> = detectedRule({
  id: "av1/tile-trailing-bit",
  ...shall("8.2.4"),
  summary: "The data of a tile is not all zeros. Its trailing bits always contain a 1 bit.",
  hint: "An unfinished download or a disk failure often leaves such zeros. Copy the file from its source again.",
});

export interface TileList {
  list: TileListHeader;
  /** Undefined for the check of the list's header. */
  entry?: TileListEntry;
  tiles: TileInfo;
}

export const tileListRange: Rule<TileList> = rule({
  id: "av1/tile-list-range",
  ...shall("6.11, 7.3.1"),
  summary: "A tile list has at most 512 tiles, and no more than fit its output frame. " +
    "In each entry, anchor_frame_idx is at most 127, and the tile row and column exist.",
  hint: "The list is damaged, or was made for other frames. Build it again from the same encode as the frame header.",
  check({ list, entry, tiles }, report): void {
    if (entry) {
      expectRange(report, "anchor_frame_idx", entry.anchor_frame_idx, 0, 127);
      expectRange(report, "anchor_tile_row", entry.anchor_tile_row, 0, tiles.rows.count - 1);
      expectRange(report, "anchor_tile_col", entry.anchor_tile_col, 0, tiles.columns.count - 1);
    } else {
      const room = (list.output_frame_width_in_tiles_minus_1 + 1) * (list.output_frame_height_in_tiles_minus_1 + 1);
      expectRange(report, "tile_count_minus_1", list.tile_count_minus_1, 0, Math.min(512, room) - 1);
    }
  },
});

export const largeScaleTile: Rule<{ header: FrameHeader; sequence: SequenceHeader }> = rule({
  id: "av1/large-scale-tile",
  ...shall("7.3.1"),
  summary: "In a stream with a tile list, the sequence and frame headers use only the " +
    "features that large scale tile decoding allows.",
  hint: "Encode the frames in the encoder's large scale tile mode, or remove the tile list.",
  check({ header: h, sequence: s }, report): void {
    const side = 1 << superblockLog2(s);
    const { columns, rows } = h.tile_info;
    const { enable_superres, enable_order_hint, still_picture, film_grain_params_present, timing_info_present_flag } =
      s;
    const { initial_display_delay_present_flag, enable_restoration, enable_cdef, color_config: { mono_chrome } } = s;
    const { error_resilient_mode, delta_q_present, frame_size_override_flag, refresh_frame_flags } = h;
    const { segmentation_temporal_update, reference_select } = h;
    // The other elements that 7.3.1 lists follow from these.
    const zero = {
      ...{ enable_superres, enable_order_hint, still_picture, film_grain_params_present, timing_info_present_flag },
      ...{ initial_display_delay_present_flag, enable_restoration, enable_cdef, mono_chrome, error_resilient_mode },
      ...{
        delta_q_present,
        frame_size_override_flag,
        refresh_frame_flags,
        segmentation_temporal_update,
        reference_select,
      },
      "loop_filter_level[0]": h.loop_filter_params?.loop_filter_level[0] ?? 0,
      "loop_filter_level[1]": h.loop_filter_params?.loop_filter_level[1] ?? 0,
    };
    const because = "for a tile list";
    for (const [name, value] of Object.entries(zero)) expectEqual(report, name, value, 0, because);
    expectEqual(report, "frame_type", h.frame_type, INTER_FRAME, because);
    expectEqual(report, "show_frame", h.show_frame, 1, because);
    expectEqual(report, "disable_cdf_update", h.disable_cdf_update, 1, because);
    expectEqual(report, "FrameHeight", h.FrameHeight, rows.count * side, "so that each tile is one superblock high");
    const width = columns.smallest || Math.ceil(h.FrameWidth / side);
    expectEqual(report, "FrameWidth", h.FrameWidth, columns.count * width * side, "so that all tiles are equally wide");
    if (columns.largest !== columns.smallest) {
      report({ field: "TileWidth", message: "The tiles of a tile list differ in width." });
    }
  },
});

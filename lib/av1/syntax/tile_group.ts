import type { Coder } from "../../bits/coder.ts";
import { byteAlignment } from "./descriptors.ts";
import { tileCount, type TileInfo } from "./tile_info.ts";

/** The start of tile_group_obu(), up to the first tile. */
export class TileGroupHeader {
  tile_start_and_end_present_flag = 0;
  tg_start = 0;
  tg_end = 0;
  /** The alignment bits, as one number. */
  zero_bit = 0;
}

/** 5.11.1 */
export function tileGroupHeader(io: Coder, g: TileGroupHeader, tiles: TileInfo): void {
  const count = tileCount(tiles);
  g.tile_start_and_end_present_flag = count > 1
    ? io.flag("tile_start_and_end_present_flag", g.tile_start_and_end_present_flag)
    : 0;
  if (g.tile_start_and_end_present_flag) {
    const bits = tiles.columns.log2 + tiles.rows.log2;
    g.tg_start = io.u("tg_start", bits, g.tg_start);
    g.tg_end = io.u("tg_end", bits, g.tg_end);
  } else {
    g.tg_start = 0;
    g.tg_end = count - 1;
  }
  g.zero_bit = byteAlignment(io, g.zero_bit);
}

/** tile_size_minus_1, a little-endian number of TileSizeBytes bytes. */
export function tileSizeMinus1(io: Coder, tiles: TileInfo, value: number): number {
  return io.composite("tile_size_minus_1", value, (io, value) => {
    let sum = 0;
    for (let i = 0; i <= tiles.tile_size_bytes_minus_1; i++) sum += io.u("byte", 8, value >>> 8 * i & 255) * 256 ** i;
    return sum;
  });
}

/** The start of tile_list_obu(), up to the first entry. */
export class TileListHeader {
  output_frame_width_in_tiles_minus_1 = 0;
  output_frame_height_in_tiles_minus_1 = 0;
  tile_count_minus_1 = 0;
}

/** 5.12.1 */
export function tileListHeader(io: Coder, l: TileListHeader): void {
  l.output_frame_width_in_tiles_minus_1 = io.u(
    "output_frame_width_in_tiles_minus_1",
    8,
    l.output_frame_width_in_tiles_minus_1,
  );
  l.output_frame_height_in_tiles_minus_1 = io.u(
    "output_frame_height_in_tiles_minus_1",
    8,
    l.output_frame_height_in_tiles_minus_1,
  );
  l.tile_count_minus_1 = io.u("tile_count_minus_1", 16, l.tile_count_minus_1);
}

/** tile_list_entry(), up to its coded_tile_data. */
export class TileListEntry {
  anchor_frame_idx = 0;
  anchor_tile_row = 0;
  anchor_tile_col = 0;
  tile_data_size_minus_1 = 0;
}

/** 5.12.2 */
export function tileListEntry(io: Coder, e: TileListEntry): void {
  e.anchor_frame_idx = io.u("anchor_frame_idx", 8, e.anchor_frame_idx);
  e.anchor_tile_row = io.u("anchor_tile_row", 8, e.anchor_tile_row);
  e.anchor_tile_col = io.u("anchor_tile_col", 8, e.anchor_tile_col);
  e.tile_data_size_minus_1 = io.u("tile_data_size_minus_1", 16, e.tile_data_size_minus_1);
}

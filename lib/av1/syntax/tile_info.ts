import { ceilLog2, type Coder } from "../../bits/coder.ts";
import { ns } from "./descriptors.ts";
import type { SequenceHeader } from "./sequence_header.ts";

export const MAX_TILE_WIDTH = 4096;
export const MAX_TILE_AREA: number = 4096 * 2304;
export const MAX_TILE_COLS = 64;
export const MAX_TILE_ROWS = 64;

/** How a frame is cut along one axis. Sizes are in superblocks. */
export class TileAxis {
  /** TileCols or TileRows */
  count = 1;
  /** TileColsLog2 or TileRowsLog2. With uniform spacing, a writer increments up to it. */
  log2 = 0;
  /** width_in_sbs_minus_1 or height_in_sbs_minus_1 of each tile, where the spacing is not uniform. */
  sizes_minus_1: number[] | undefined = undefined;
  /** The largest and the smallest size of a tile before the last; 0 where there is one tile. */
  largest = 0;
  smallest = 0;
  /** Where the last tile starts. */
  lastStart = 0;
}

export class TileInfo {
  uniform_tile_spacing_flag = 1;
  columns: TileAxis = new TileAxis();
  rows: TileAxis = new TileAxis();
  context_update_tile_id = 0;
  tile_size_bytes_minus_1 = 0;
}

/** NumTiles */
export function tileCount(t: TileInfo): number {
  return t.columns.count * t.rows.count;
}

/** The base 2 logarithm of a superblock's side in luma samples. */
export function superblockLog2(s: SequenceHeader): number {
  return 6 + s.use_128x128_superblock;
}

/** 5.9.15 */
export function tileInfo(io: Coder, t: TileInfo, s: SequenceHeader, width: number, height: number): void {
  const { columns, rows } = t;
  const sbSize = superblockLog2(s);
  const sbCols = (width + (1 << sbSize) - 1) >> sbSize;
  const sbRows = (height + (1 << sbSize) - 1) >> sbSize;
  const maxTileWidthSb = MAX_TILE_WIDTH >> sbSize;
  const minLog2TileCols = tileLog2(maxTileWidthSb, sbCols);
  const minLog2Tiles = Math.max(minLog2TileCols, tileLog2(MAX_TILE_AREA >> 2 * sbSize, sbRows * sbCols));

  t.uniform_tile_spacing_flag = io.flag("uniform_tile_spacing_flag", t.uniform_tile_spacing_flag);
  if (t.uniform_tile_spacing_flag) {
    uniformAxis(io, columns, "increment_tile_cols_log2", sbCols, minLog2TileCols);
    uniformAxis(io, rows, "increment_tile_rows_log2", sbRows, Math.max(minLog2Tiles - columns.log2, 0));
  } else {
    explicitAxis(io, columns, "width_in_sbs_minus_1", sbCols, maxTileWidthSb);
    const widestTileSb = Math.max(columns.largest, sbCols - columns.lastStart);
    const maxTileAreaSb = (sbRows * sbCols) >> (minLog2Tiles > 0 ? minLog2Tiles + 1 : 0);
    explicitAxis(io, rows, "height_in_sbs_minus_1", sbRows, Math.max(maxTileAreaSb / widestTileSb | 0, 1));
  }
  if (columns.log2 + rows.log2 > 0) {
    t.context_update_tile_id = io.u("context_update_tile_id", columns.log2 + rows.log2, t.context_update_tile_id);
    t.tile_size_bytes_minus_1 = io.u("tile_size_bytes_minus_1", 2, t.tile_size_bytes_minus_1);
  }
}

function uniformAxis(io: Coder, axis: TileAxis, name: string, superblocks: number, minLog2: number): void {
  const maxLog2 = ceilLog2(Math.min(superblocks, MAX_TILE_COLS));
  let log2 = minLog2;
  while (log2 < maxLog2 && io.flag(name, log2 < axis.log2 ? 1 : 0)) log2++;
  const size = (superblocks + (1 << log2) - 1) >> log2;
  axis.log2 = log2;
  axis.count = (superblocks + size - 1) / size | 0;
  axis.largest = axis.smallest = axis.count > 1 ? size : 0;
  axis.lastStart = size * (axis.count - 1);
}

function explicitAxis(io: Coder, axis: TileAxis, name: string, superblocks: number, maxSize: number): void {
  const sizes = axis.sizes_minus_1 ??= [];
  let i = 0;
  for (let start = 0; start < superblocks; i++) {
    sizes[i] = ns(io, name, Math.min(superblocks - start, maxSize), sizes[i] ?? 0);
    const size = sizes[i] + 1;
    axis.lastStart = start;
    start += size;
    if (start === superblocks) continue;
    axis.largest = Math.max(axis.largest, size);
    axis.smallest = i === 0 ? size : Math.min(axis.smallest, size);
  }
  axis.count = i;
  axis.log2 = ceilLog2(i);
}

/** 5.9.16 */
function tileLog2(blockSize: number, target: number): number {
  let k = 0;
  while (blockSize << k < target) k++;
  return k;
}

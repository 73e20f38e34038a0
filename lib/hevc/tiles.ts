import type { Pps } from "./syntax/pps.ts";
import type { Sps } from "./syntax/sps.ts";

/** The widths of the tile columns and the heights of the tile rows, in coding tree blocks (6.5.1). */
export interface TileGrid {
  columns: number[];
  rows: number[];
  /** Each tile has at least one block. */
  fits: boolean;
  /** The place after the last block. */
  end: BlockPlace;
}

/** The last column or row is what is left, so it is 0 or less where the PPS doesn't fit the picture. */
export function tileGrid(sps: Sps, pps: Pps): TileGrid {
  const split = (total: number, count: number, coded: number[]): number[] => {
    const edge = (i: number): number => Math.floor(i * total / count);
    if (pps.uniform_spacing_flag) return Array.from({ length: count }, (_, i) => edge(i + 1) - edge(i));
    const sizes = coded.map((minus1) => minus1 + 1);
    return [...sizes, sizes.reduce((left, size) => left - size, total)];
  };
  const columns = split(sps.PicWidthInCtbsY, pps.num_tile_columns_minus1 + 1, pps.column_width_minus1);
  const rows = split(sps.PicHeightInCtbsY, pps.num_tile_rows_minus1 + 1, pps.row_height_minus1);
  const end = blockPlace({ columns, rows }, sps.PicWidthInCtbsY, sps.PicSizeInCtbsY);
  return { columns, rows, fits: [...columns, ...rows].every((size) => size > 0), end };
}

/** CtbAddrRsToTs: the place in decoding order of the block at a raster address. */
export function tileScanAddress({ columns, rows }: TileGrid, width: number, address: number): number {
  if (columns.length === 1) return address;
  const locate = (sizes: number[], position: number): [start: number, size: number] => {
    let [start, i] = [0, 0];
    while (i < sizes.length - 1 && position >= start + sizes[i]) start += sizes[i++];
    return [start, sizes[i]];
  };
  const [x, y] = [address % width, Math.floor(address / width)];
  const [left, tileWidth] = locate(columns, x);
  const [top, tileHeight] = locate(rows, y);
  return top * width + left * tileHeight + (y - top) * tileWidth + x - left;
}

/** Where a block lies among the tiles. */
export interface BlockPlace {
  tile: number;
  /** Counts the rows of blocks of every tile, in decoding order. */
  row: number;
  startsRow: boolean;
  startsTile: boolean;
}

export const FIRST_BLOCK: BlockPlace = { tile: 0, row: 0, startsRow: true, startsTile: true };

/** The place of the block at a tile scan address. The address after the last block starts a tile of its own. */
export function blockPlace(
  { columns, rows }: Pick<TileGrid, "columns" | "rows">,
  pictureWidth: number,
  address: number,
): BlockPlace {
  let tile = 0;
  let row = 0;
  for (let y = 0; y < rows.length; y++) {
    const height = rows[y];
    if (address >= pictureWidth * height) {
      address -= pictureWidth * height;
      row += height * columns.length;
      tile += columns.length;
      continue;
    }
    for (let x = 0; x < columns.length; x++) {
      const width = columns[x];
      if (address < width * height) {
        return {
          tile,
          row: row + Math.floor(address / width),
          startsRow: address % width === 0,
          startsTile: address === 0,
        };
      }
      address -= width * height;
      row += height;
      tile++;
    }
  }
  return { tile, row, startsRow: true, startsTile: true };
}

/** How many tiles the blocks from `first` to just before `next` lie in. */
export function tilesBetween(first: BlockPlace, next: BlockPlace): number {
  return next.tile - first.tile + (next.startsTile ? 0 : 1);
}

/** How many rows of blocks, within tiles, the blocks from `first` to just before `next` lie in. */
export function rowsBetween(first: BlockPlace, next: BlockPlace): number {
  return next.row - first.row + (next.startsRow ? 0 : 1);
}

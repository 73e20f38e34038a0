import type { Pps } from "./syntax/pps.ts";
import type { Sps } from "./syntax/sps.ts";

/** The widths of the tile columns and the heights of the tile rows, in coding tree blocks (6.5.1). */
export interface TileGrid {
  columns: number[];
  rows: number[];
}

/** The last column or row is what is left, so it is 0 or less where the PPS doesn't fit the picture. */
export function tileGrid(sps: Sps, pps: Pps): TileGrid {
  const split = (total: number, count: number, coded: number[]): number[] => {
    const edge = (i: number): number => Math.floor(i * total / count);
    if (pps.uniform_spacing_flag) return Array.from({ length: count }, (_, i) => edge(i + 1) - edge(i));
    const sizes = coded.map((minus1) => minus1 + 1);
    return [...sizes, sizes.reduce((left, size) => left - size, total)];
  };
  return {
    columns: split(sps.PicWidthInCtbsY, pps.num_tile_columns_minus1 + 1, pps.column_width_minus1),
    rows: split(sps.PicHeightInCtbsY, pps.num_tile_rows_minus1 + 1, pps.row_height_minus1),
  };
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

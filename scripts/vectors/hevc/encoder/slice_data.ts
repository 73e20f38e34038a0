// The slice segment data of one picture: its substreams, and the contexts that each starts with (H.265 7.3.8.1, 9.3.2).
import { addEmulationPrevention } from "../../../../lib/bits/emulation.ts";
import type { Pps } from "../../../../lib/hevc/syntax/pps.ts";
import type { SliceHeader } from "../../../../lib/hevc/syntax/slice_header.ts";
import type { Sps } from "../../../../lib/hevc/syntax/sps.ts";
import { tileGrid } from "../../../../lib/hevc/tiles.ts";
import { BlockWriter, type Coding } from "./blocks.ts";
import { CabacWriter } from "./cabac.ts";
import { type Colour, sliceQp } from "./colour.ts";
import { type Contexts, copyOf, initialContexts } from "./contexts.ts";

/** The substreams of a slice segment, with emulation prevention, which entry points count. */
export type SegmentData = Uint8Array[];

/** A coding tree block, by its raster address. */
interface Block {
  address: number;
  columnInTile: number;
  startsTile: boolean;
}

/** The blocks in decoding order (6.5.1). Tiles that don't fit the picture are left out of account. */
function tileScan(sps: Sps, pps: Pps): Block[] {
  const grid = tileGrid(sps, pps);
  const { columns, rows } = pps.tiles_enabled_flag && grid.fits
    ? grid
    : { columns: [sps.PicWidthInCtbsY], rows: [sps.PicHeightInCtbsY] };
  const blocks: Block[] = [];
  const stride = sps.PicWidthInCtbsY;
  for (let row = 0, top = 0; row < rows.length; top += rows[row++]) {
    for (let column = 0, left = 0; column < columns.length; left += columns[column++]) {
      for (let y = 0; y < rows[row]; y++) {
        for (let x = 0; x < columns[column]; x++) {
          blocks.push({ address: (top + y) * stride + left + x, columnInTile: x, startsTile: x + y === 0 });
        }
      }
    }
  }
  return blocks;
}

/**
 * Codes the segments of a picture, or of one of its separate colour planes. Each ends where the next starts, and has a
 * block even if the addresses are faulty. `colours` are those of the intra blocks without neighbours.
 */
export function sliceData(
  sps: Sps,
  pps: Pps,
  headers: SliceHeader[],
  coding: Coding,
): { segments: SegmentData[]; colours: Colour[] } {
  const { PicWidthInCtbsY: width, CtbSizeY: size } = sps;
  const blocks = tileScan(sps, pps);
  const places = new Int32Array(blocks.length);
  blocks.forEach(({ address }, place) => places[address] = place);
  const starts = headers.map((h) =>
    h.first_slice_segment_in_pic_flag ? 0 : places[h.slice_segment_address] ?? blocks.length - 1
  );
  /** Blocks are available to each other if they share a slice and a tile, which gives them the same number here. */
  const regions = new Int32Array(blocks.length);
  const writers: BlockWriter[] = [];
  let region = 0;
  let initial: Contexts;
  let contexts: Contexts;
  let rowAbove: Contexts;

  const segments = headers.map((header, k) => {
    if (k === 0 || !header.dependent_slice_segment_flag) {
      const slice = { sps, pps, header };
      writers.push(new BlockWriter(slice, coding));
      initial = initialContexts(header, sliceQp(slice));
      contexts = copyOf(initial);
      region++;
    }
    const substreams: Uint8Array[] = [];
    let cabac: CabacWriter | undefined;
    for (
      const { address, columnInTile, startsTile } of blocks.slice(
        starts[k],
        Math.max(starts[k] + 1, starts[k + 1] ?? Infinity),
      )
    ) {
      if (startsTile) region++;
      regions[address] = region;
      const [x, y] = [address % width, Math.floor(address / width)];
      const neighbours = {
        left: x > 0 && regions[address - 1] === region,
        above: y > 0 && regions[address - width] === region,
        aboveRight: y > 0 && x + 1 < width && regions[address - width + 1] === region,
      };
      cabac?.goOn();
      if (startsTile || (pps.entropy_coding_sync_enabled_flag && columnInTile === 0)) {
        if (cabac) substreams.push(cabac.end());
        cabac = undefined;
        contexts = copyOf(neighbours.aboveRight ? rowAbove : initial);
      }
      cabac ??= new CabacWriter(contexts);
      writers.at(-1)!.codingTreeUnit(cabac, x * size, y * size, neighbours);
      if (columnInTile === 1) rowAbove = copyOf(contexts);
    }
    return [...substreams, cabac!.end()].map(addEmulationPrevention);
  });
  return { segments, colours: writers.flatMap(({ colours }) => colours) };
}

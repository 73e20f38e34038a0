// decode_tile() of AV1 5.11 as a writer, for a tile of one colour.
import type { ColorConfig } from "../../../../lib/av1/syntax/color_config.ts";
import { writeResidual } from "./residual.ts";
import { type Cdfs, SymbolWriter } from "./symbol_writer.ts";

export const SUPERBLOCK_LOG2 = 6;
const DC_PRED = 0;
const PARTITION_NONE = 0;
/** The partitions whose probability goes to PARTITION_SPLIT in split_or_horz and in split_or_vert, 8.3.2. */
const CUT_VERTICALLY = [2, 3, 4, 6, 7, 9];
const CUT_HORIZONTALLY = [1, 3, 4, 5, 6, 8];

/** All that the data of a tile depends on, but for its CDFs. */
export interface Tile {
  /** In luma samples, rounded up to a multiple of 8. */
  width: number;
  height: number;
  colour: ColorConfig;
  intra: boolean;
  /** What the first block adds to mid grey in each plane. Empty if it is skipped like the others. */
  residuals: number[];
  lossless: boolean;
  adapts: boolean;
}

export interface CodedTile {
  data: Uint8Array;
  /** The CDFs at the end of the tile. */
  cdfs: Cdfs;
}

/** Blocks are square and as large as they can be. A block is split while at most half of it is in the frame. */
export function firstBlockLog2({ width, height }: Pick<Tile, "width" | "height">): number {
  return Math.min(Math.ceil(Math.log2(Math.min(width, height))), SUPERBLOCK_LOG2);
}

export function encodeTile(tile: Tile, cdfs: Cdfs): CodedTile {
  const out = new SymbolWriter(cdfs, tile.adapts);
  const writer = new BlockWriter(out, tile);
  for (let y = 0; y < tile.height; y += 1 << SUPERBLOCK_LOG2) {
    for (let x = 0; x < tile.width; x += 1 << SUPERBLOCK_LOG2) writer.partition(x, y, SUPERBLOCK_LOG2);
  }
  return { data: out.finish(), cdfs: out.cdfs };
}

interface Block {
  log2: number;
  skip: number;
}

class BlockWriter {
  /** The latest block in each column and each row of 8 samples. */
  private readonly above: (Block | undefined)[] = [];
  private readonly left: (Block | undefined)[] = [];

  constructor(private readonly out: SymbolWriter, private readonly tile: Tile) {}

  /** decode_partition(), 5.11.4 */
  partition(x: number, y: number, log2: number): void {
    const { out, tile } = this;
    if (x >= tile.width || y >= tile.height) return;
    const half = 1 << log2 - 1;
    const [hasCols, hasRows] = [x + half < tile.width, y + half < tile.height];
    const smaller = (block?: Block): number => Number(block !== undefined && block.log2 < log2);
    const name = `Partition_W${1 << log2}[${2 * smaller(this.left[y >> 3]) + smaller(this.above[x >> 3])}]`;
    if (hasCols && hasRows) {
      out.symbol(name, PARTITION_NONE);
      return this.block(x, y, log2);
    }
    if (hasCols || hasRows) {
      const cdf = [...out.cdf(name), 1 << 15];
      const psum = (hasCols ? CUT_VERTICALLY : CUT_HORIZONTALLY).reduce((sum, p) => sum + cdf[p] - cdf[p - 1], 0);
      out.fixed([(1 << 15) - psum], 1);
    }
    for (let i = 0; i < 4; i++) this.partition(x + half * (i & 1), y + half * (i >> 1), log2 - 1);
  }

  /** decode_block(), 5.11.5. A skipped block codes neither its segment nor its CDEF strength. */
  private block(x: number, y: number, log2: number): void {
    const { out, tile } = this;
    const neighbours = [this.above[x >> 3], this.left[y >> 3]].filter((block) => block !== undefined);
    const block = { log2, skip: Number(neighbours.length > 0 || tile.residuals.length === 0) };
    out.symbol(`Skip[${neighbours.filter(({ skip }) => skip).length}]`, block.skip);
    if (tile.intra) this.intraModes(log2);
    else this.interModes(neighbours.length);
    if (!block.skip) writeResidual(out, tile.residuals, log2, tile.colour);
    for (let i = 0; i < 1 << log2 - 3; i++) this.above[(x >> 3) + i] = this.left[(y >> 3) + i] = block;
  }

  /** DC_PRED, which continues the colour of the neighbours. */
  private intraModes(log2: number): void {
    const { colour, lossless } = this.tile;
    this.out.symbol("Intra_Frame_Y_Mode[0][0]", DC_PRED);
    if (colour.mono_chrome) return;
    const cflAllowed = lossless ? log2 === 3 && colour.subsampling_y === 1 : log2 <= 5;
    this.out.symbol(cflAllowed ? "Uv_Mode_Cfl_Allowed[0]" : "Uv_Mode_Cfl_Not_Allowed[0]", DC_PRED);
  }

  /** GLOBALMV from LAST_FRAME. Every neighbour is the same, so their number gives each context (7.10.2.14, 8.3.2). */
  private interModes(neighbours: number): void {
    this.out.symbol("Is_Inter[0]", 1);
    for (const step of [0, 2, 3]) this.out.symbol(`Single_Ref[${neighbours > 0 ? 2 : 1}][${step}]`, 0);
    this.out.symbol(`New_Mv[${[0, 3, 5][neighbours]}]`, 1);
    this.out.symbol("Zero_Mv[0]", 0);
  }
}

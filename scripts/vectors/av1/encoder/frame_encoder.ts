// Gives frame headers their tile data. Every picture has one colour, which scaling and the loop filters leave as it is.
import type { ColorConfig } from "../../../../lib/av1/syntax/color_config.ts";
import { type FrameHeader, isIntra, NUM_REF_FRAMES, PRIMARY_REF_NONE } from "../../../../lib/av1/syntax/frame.ts";
import type { SequenceHeader } from "../../../../lib/av1/syntax/sequence_header.ts";
import { superblockLog2, type TileAxis } from "../../../../lib/av1/syntax/tile_info.ts";
import { BASE_Q_IDX, levelFor } from "./residual.ts";
import type { Cdfs } from "./symbol_writer.ts";
import { type CodedTile, encodeTile, firstBlockLog2, type Tile } from "./tile.ts";
import { unsupportedTool } from "./tools.ts";

/** What a decoder makes of a frame. */
export interface FlatPicture {
  width: number;
  height: number;
  colour: ColorConfig;
  /** The value of all the samples of each plane. */
  samples: number[];
}

export interface CodedFrame {
  /** The data of each tile. There is none for show_existing_frame. */
  tiles: Uint8Array[];
  /** The reconstruction, or why the frame has none. */
  picture: FlatPicture | string;
}

interface Slot extends Pick<CodedFrame, "picture"> {
  cdfs: Cdfs;
}

const DEFAULTS: Cdfs = new Map();
const EMPTY: Slot = { cdfs: DEFAULTS, picture: "A frame refers to an empty reference slot." };

/** The result depends only on the headers, so the same headers always get the same tiles. */
export class FrameEncoder {
  private readonly slots: Slot[] = new Array(NUM_REF_FRAMES).fill(EMPTY);

  /** Takes a header that has been written or read, and so has its derived variables. */
  encode(h: FrameHeader, s: SequenceHeader): CodedFrame {
    const [tiles, slot] = h.show_existing_frame ? [[], this.slots[h.frame_to_show_map_idx]] : this.newFrame(h, s);
    for (let i = 0; i < NUM_REF_FRAMES; i++) if (h.refresh_frame_flags >> i & 1) this.slots[i] = slot;
    return { tiles, picture: slot.picture };
  }

  private newFrame(h: FrameHeader, s: SequenceHeader): [Uint8Array[], Slot] {
    const colour = { ...s.color_config };
    const widths = tileSizes(h.tile_info.columns, h.FrameWidth, s);
    const sizes = tileSizes(h.tile_info.rows, h.FrameHeight, s)
      .flatMap((height) => widths.map((width) => ({ width, height })));
    const intra = isIntra(h);
    const residuals = intra && hasPlainQuantizer(h) ? tint(h, colour, new Set(sizes.map(firstBlockLog2))) : [];
    const common = { colour, intra, residuals, lossless: h.CodedLossless === 1, adapts: !h.disable_cdf_update };
    const loaded = h.primary_ref_frame === PRIMARY_REF_NONE
      ? DEFAULTS
      : this.slots[h.ref_frame_idx[h.primary_ref_frame]].cdfs;
    const coded = sizes.map((size) => encodeOnce({ ...size, ...common }, loaded));
    const updateTile = coded.length > 1 ? h.tile_info.context_update_tile_id : 0;
    const saved = h.disable_frame_end_update_cdf ? undefined : coded[updateTile]?.cdfs;
    return [coded.map(({ data }) => data), { cdfs: saved ?? loaded, picture: this.reconstruct(h, s, residuals) }];
  }

  private reconstruct(h: FrameHeader, s: SequenceHeader, residuals: number[]): FlatPicture | string {
    const tool = unsupportedTool(h, s);
    if (tool) return `The tile data is not written for ${tool}.`;
    const format = { width: h.UpscaledWidth, height: h.FrameHeight, colour: { ...s.color_config } };
    if (isIntra(h)) {
      const grey = 1 << s.color_config.BitDepth - 1;
      return { ...format, samples: planesOf(s.color_config).map((plane) => grey + (residuals[plane] ?? 0)) };
    }
    const references = h.ref_frame_idx.map((slot) => this.slots[slot].picture);
    const reason = references.find((picture) => typeof picture === "string");
    return reason ?? { ...format, samples: (references[0] as FlatPicture).samples };
  }
}

function planesOf(colour: ColorConfig): number[] {
  return colour.mono_chrome ? [0] : [0, 1, 2];
}

/** The size of each tile along an axis. The frame ends at a multiple of 8 samples, as MiCols and MiRows do. */
function tileSizes(axis: TileAxis, samples: number, s: SequenceHeader): number[] {
  const log2 = superblockLog2(s);
  const superblocks = (i: number): number => axis.sizes_minus_1 ? axis.sizes_minus_1[i] + 1 : axis.largest;
  const last = (samples + 7 & ~7) - (axis.lastStart << log2);
  return [...Array.from({ length: axis.count - 1 }, (_, i) => superblocks(i) << log2), last];
}

/** Whether a block with a residual needs nothing but the coefficients. Other intra frames stay mid grey. */
function hasPlainQuantizer(h: FrameHeader): boolean {
  const q = h.quantization_params;
  const changed = q.DeltaQYDc || q.DeltaQUDc || q.DeltaQVDc || q.using_qmatrix || h.segmentation_enabled;
  return q.base_q_idx === BASE_Q_IDX && !changed && !h.reduced_tx_set && !h.cdef_params?.cdef_bits;
}

/**
 * The residual of each plane. They differ, and luma changes with the order hint, so that a hash shows a wrong plane or
 * a wrong reference. Each is cut back until blocks of all the given sizes can reach it exactly.
 */
function tint(h: FrameHeader, colour: ColorConfig, blockLog2s: Set<number>): number[] {
  const wanted = [2 + 2 * (h.order_hint % 8), -3, 6];
  return planesOf(colour).map((plane) => {
    let residual = wanted[plane] << colour.BitDepth - 8;
    const missed = (log2: number): boolean => levelFor(residual, log2, plane, colour) === undefined;
    while (blockLog2s.values().some(missed)) residual -= Math.sign(residual);
    return residual;
  });
}

const known = new WeakMap<Cdfs, Map<string, CodedTile>>();

/** The vectors have few different tiles, and some repeat a very large one. */
function encodeOnce(tile: Tile, cdfs: Cdfs): CodedTile {
  const tiles = known.get(cdfs) ?? new Map<string, CodedTile>();
  const key = JSON.stringify(tile);
  if (!tiles.has(key)) known.set(cdfs, tiles.set(key, encodeTile(tile, cdfs)));
  return tiles.get(key)!;
}

// What a stream asks of a decoder, in the quantities that the levels limit.
import { type FrameHeader, SUPERRES_NUM } from "../syntax/frame.ts";
import type { SequenceHeader } from "../syntax/sequence_header.ts";
import { superblockLog2, tileCount } from "../syntax/tile_info.ts";

const PIC_SIZE_PROFILE_FACTORS = [15, 30, 36];
/** The bytes of a frame that CompressedSize leaves out, for its headers and metadata. */
const OVERHEAD_ALLOWANCE = 128;

/** The demand of one frame, or the greatest of many. */
export class FrameDemand {
  samples = 0;
  width = 0;
  height = 0;
  tiles = 0;
  tileColumns = 0;
  tileArea = 0;
  upscaledTileWidth = 0;
  shorterSide = Infinity;
  /** The narrowest tile before the last, where super-resolution is used. */
  superresTileWidth = Infinity;
  /** The least CroppedTileWidth or CroppedTileHeight of a tile that is not the first. */
  croppedTileSide = Infinity;
  compressedRatio = Infinity;

  /** `bytes` counts the frame's header, tile group and metadata OBUs. */
  measure(h: FrameHeader, sequence: SequenceHeader, bytes: number): void {
    const { columns, rows } = h.tile_info;
    const log2 = superblockLog2(sequence);
    const lastX = columns.lastStart << log2;
    const lastY = rows.lastStart << log2;
    // Tiles are measured in mode info units, which round the frame up to a multiple of 8.
    const tileWidth = Math.max(columns.largest << log2, ((h.FrameWidth + 7) & ~7) - lastX);
    const tileHeight = Math.max(rows.largest << log2, ((h.FrameHeight + 7) & ~7) - lastY);
    this.samples = h.UpscaledWidth * h.FrameHeight;
    this.width = h.UpscaledWidth;
    this.height = h.FrameHeight;
    this.tiles = tileCount(h.tile_info);
    this.tileColumns = columns.count;
    this.tileArea = tileWidth * tileHeight;
    this.upscaledTileWidth = Math.floor(tileWidth * h.SuperresDenom / SUPERRES_NUM);
    this.shorterSide = Math.min(h.FrameWidth, h.FrameHeight);
    this.superresTileWidth = h.use_superres && columns.count > 1 ? columns.smallest << log2 : Infinity;
    this.croppedTileSide = Math.min(lastX ? h.FrameWidth - lastX : Infinity, lastY ? h.FrameHeight - lastY : Infinity);
    const uncompressed = Math.floor(this.samples * PIC_SIZE_PROFILE_FACTORS[sequence.seq_profile] / 8);
    this.compressedRatio = bytes > OVERHEAD_ALLOWANCE ? uncompressed / (bytes - OVERHEAD_ALLOWANCE) : Infinity;
  }

  include(other: FrameDemand): void {
    this.samples = Math.max(this.samples, other.samples);
    this.width = Math.max(this.width, other.width);
    this.height = Math.max(this.height, other.height);
    this.tiles = Math.max(this.tiles, other.tiles);
    this.tileColumns = Math.max(this.tileColumns, other.tileColumns);
    this.tileArea = Math.max(this.tileArea, other.tileArea);
    this.upscaledTileWidth = Math.max(this.upscaledTileWidth, other.upscaledTileWidth);
    this.shorterSide = Math.min(this.shorterSide, other.shorterSide);
    this.superresTileWidth = Math.min(this.superresTileWidth, other.superresTileWidth);
    this.croppedTileSide = Math.min(this.croppedTileSide, other.croppedTileSide);
    this.compressedRatio = Math.min(this.compressedRatio, other.compressedRatio);
  }
}

/** The demand over time, now or at its greatest. */
export class RateDemand {
  /** TotalDisplayLumaSampleRate */
  displayRate = 0;
  /** One over the presentation interval. */
  frameRate = 0;
  /** Coded frames and their tiles in the last second. */
  headers = 0;
  tiles = 0;
  /** MaxTileSizeInLumaSamples * NumFrameHeadersSec * TemporalParallelDen / TemporalParallelNum */
  serialSamples = 0;

  include(other: RateDemand): void {
    this.displayRate = Math.max(this.displayRate, other.displayRate);
    this.frameRate = Math.max(this.frameRate, other.frameRate);
    this.headers = Math.max(this.headers, other.headers);
    this.tiles = Math.max(this.tiles, other.tiles);
    this.serialSamples = Math.max(this.serialSamples, other.serialSamples);
  }
}

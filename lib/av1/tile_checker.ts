// Walks the tiles of a tile group or a tile list, as far as their bytes were delivered.
import { BitstreamError } from "../bits/coder.ts";
import type { Findings } from "../rule/findings.ts";
import type { CurrentObu } from "./current_obu.ts";
import { largeScaleTile, tileListRange, tileSize, tileTrailingBit } from "./rules/tiles.ts";
import type { FrameHeader } from "./syntax/frame.ts";
import type { SequenceHeader } from "./syntax/sequence_header.ts";
import {
  type TileGroupHeader,
  TileListEntry,
  tileListEntry,
  TileListHeader,
  tileListHeader,
  tileSizeMinus1,
} from "./syntax/tile_group.ts";
import type { TileInfo } from "./syntax/tile_info.ts";

/** Checks the tiles after a tile group header. */
export function checkTiles(obu: CurrentObu, group: TileGroupHeader, tiles: TileInfo, findings: Findings): void {
  const { io, unit } = obu;
  const sizeBytes = tiles.tile_size_bytes_minus_1 + 1;
  for (let tile = group.tg_start; tile <= group.tg_end; tile++) {
    const isLast = tile === group.tg_end;
    const left = unit.size - (io.position >> 3) - (isLast ? 0 : sizeBytes);
    if (left <= 0) {
      return findings.check(tileSize, { field: "obu_size", message: `The OBU ends before the data of tile ${tile}.` });
    }
    if (!isLast && io.bitsLeft < 8 * sizeBytes) return skipTiles(obu, findings);
    const size = isLast ? left : tileSizeMinus1(io, tiles, 0) + 1;
    if (size > left) {
      const expected = `below the ${left} bytes that are left of the OBU`;
      return findings.check(tileSize, { field: "tile_size_minus_1", actual: size - 1, expected });
    }
    if (8 * size > io.bitsLeft) return tile + 1 < group.tg_end ? skipTiles(obu, findings) : undefined;
    if (isAllZero(unit.bytes, obu.index, obu.index + size)) {
      findings.check(tileTrailingBit, {
        message: `All ${size} bytes of tile ${tile} are 0, so it has no trailing bit.`,
      });
    }
    io.position += 8 * size;
  }
}

function isAllZero(bytes: Uint8Array, start: number, end: number): boolean {
  while (end > start && bytes[end - 1] === 0) end--;
  return end === start;
}

function skipTiles({ unit }: CurrentObu, findings: Findings): void {
  if (unit.encrypted) return;
  findings.skip(
    "picture-data",
    "AV1 tile sizes past the first 4096 bytes of an OBU",
    "Tile data is skipped for speed; --deep reads it.",
  );
}

/** Checks a tile list against the latest frame header. Throws a BitstreamError if it ends early. */
export function checkTileList(
  obu: CurrentObu,
  header: FrameHeader,
  sequence: SequenceHeader,
  findings: Findings,
): void {
  const { io } = obu;
  const list = new TileListHeader();
  const tiles = header.tile_info;
  tileListHeader(io, list);
  obu.value = list;
  findings.check(largeScaleTile, { header, sequence });
  findings.check(tileListRange, { list, tiles });
  const entry = new TileListEntry();
  for (let tile = 0; tile <= list.tile_count_minus_1; tile++) {
    if (!obu.isWhole && io.bitsLeft < 40) return skipTiles(obu, findings);
    tileListEntry(io, entry);
    findings.check(tileListRange, { list, entry, tiles });
    const bits = 8 * (entry.tile_data_size_minus_1 + 1);
    if (io.position + bits > 8 * obu.unit.size) {
      throw new BitstreamError("coded_tile_data", "The data ends inside coded_tile_data.");
    }
    io.position += Math.min(bits, io.bitsLeft);
  }
}

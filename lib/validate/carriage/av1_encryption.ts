import { byteAlignment } from "../../av1/syntax/descriptors.ts";
import { FrameHeader, isShownKeyFrame } from "../../av1/syntax/frame.ts";
import { uncompressedHeader } from "../../av1/syntax/frame_header.ts";
import {
  holdsTileData,
  OBU_FRAME,
  OBU_FRAME_HEADER,
  OBU_SEQUENCE_HEADER,
  OBU_TILE_GROUP,
  ObuHeader,
  obuHeader,
} from "../../av1/syntax/obu.ts";
import { References } from "../../av1/syntax/references.ts";
import { SequenceHeader, sequenceHeader } from "../../av1/syntax/sequence_header.ts";
import { TileGroupHeader, tileGroupHeader, tileSizeMinus1 } from "../../av1/syntax/tile_group.ts";
import type { TileInfo } from "../../av1/syntax/tile_info.ts";
import { BitstreamError } from "../../bits/coder.ts";
import { BitReader } from "../../bits/reader.ts";
import { MAX_OBU_HEADER_SIZE, obuType } from "../../container/av1/framing.ts";
import type { Sample } from "../../media/sample.ts";
import type { Unit } from "../../media/unit.ts";
import type { Findings } from "../../rule/findings.ts";
import { av1EncryptedHeader, av1EncryptedTiles, encryptedObu, type ProtectedTiles } from "./rules/av1_encryption.ts";

/** Checks which bytes are encrypted in the samples of one protected sample entry. */
export class Av1Encryption {
  private readonly findings: Findings;
  private readonly scheme: string;
  // Where a tile starts depends on all the headers before it, so they are followed here.
  private readonly io = new BitReader();
  private readonly header = new ObuHeader();
  private readonly references = new References();
  private sequence: SequenceHeader | undefined;
  /** The latest frame header. Undefined until a key frame has set up the references. */
  private frame: FrameHeader | undefined;
  /** The end of the last OBU of the sample, and the index of its first encrypted range after that. */
  private next = -1;
  private range = 0;

  constructor(findings: Findings, scheme: string) {
    this.findings = findings;
    this.scheme = scheme;
  }

  unit({ encrypted }: Sample, unit: Unit): void {
    const type = obuType(unit.bytes[unit.start]);
    const end = this.next = unit.offset + unit.size;
    const tiles = this.findTiles(unit);
    if (!encrypted) return;
    const from = this.range;
    while (encrypted[this.range] < end) this.range += 2;
    if (unit.encrypted && (!holdsTileData(type) || tiles === "hidden")) {
      this.findings.check(av1EncryptedHeader, encryptedObu(type));
    } else if (typeof tiles === "object" && (this.scheme === "cenc" || this.scheme === "cbcs")) {
      this.findings.check(av1EncryptedTiles, {
        ...tiles,
        scheme: this.scheme,
        end,
        ranges: encrypted.slice(from, this.range),
      });
      if (tiles.tiles > 2 && !unit.holdsEncrypted) {
        this.findings.skip(
          "encrypted",
          "the exact encrypted range of each AV1 tile after the first",
          "Tile data is skipped for speed; --deep reads it.",
        );
      }
    }
  }

  endSample({ offset, size, incomplete, encrypted = [] }: Sample): void {
    const next = Math.max(offset, this.next);
    if (
      incomplete &&
      encrypted.some((end, i) => i % 2 === 1 && end > next && encrypted[i - 1] < next + MAX_OBU_HEADER_SIZE)
    ) {
      const whole = encrypted[0] === offset && encrypted[1] === offset + size;
      const message = whole
        ? "A sample is completely encrypted, including its OBU headers."
        : "The header or size of an OBU is encrypted.";
      this.findings.at(next).check(av1EncryptedHeader, { field: "obu_header", message });
    }
    if (incomplete) this.frame = undefined;
    this.next = -1;
    this.range = 0;
  }

  /** Reads an OBU up to its first tile. Gives "hidden" if the bytes in the clear end before that. */
  private findTiles(unit: Unit): Pick<ProtectedTiles, "tiles" | "bounds"> | "hidden" | undefined {
    const { header, references } = this;
    const io = this.io.reset(unit.bytes, unit.start, unit.end);
    let frame: FrameHeader | undefined;
    try {
      obuHeader(io, header);
      const type = header.obu_type;
      if (type === OBU_SEQUENCE_HEADER) {
        const sequence = new SequenceHeader();
        sequenceHeader(io, sequence);
        this.sequence = sequence;
      } else if (this.sequence && (type === OBU_FRAME || type === OBU_FRAME_HEADER)) {
        frame = new FrameHeader();
        uncompressedHeader(io, frame, this.sequence, references, header);
        references.update(frame);
        if (this.frame || isShownKeyFrame(frame)) this.frame = frame;
      }
      if (!this.frame || (type !== OBU_FRAME && type !== OBU_TILE_GROUP)) return;
      byteAlignment(io, 0);
      const group = new TileGroupHeader();
      tileGroupHeader(io, group, this.frame.tile_info);
      const tiles = group.tg_end - group.tg_start + 1;
      return { tiles, bounds: this.tileBounds(unit, tiles, this.frame.tile_info) };
    } catch (error) {
      if (!(error instanceof BitstreamError)) throw error;
      // Without a key frame before it, an inter frame's header may only seem longer than the bytes in the clear.
      const sure = this.frame !== undefined || (frame !== undefined && isShownKeyFrame(frame));
      this.frame = undefined;
      return error.outOfData && sure ? "hidden" : undefined;
    }
  }

  /** Follows the tile sizes from the reader's position on. Those after the first lie between encrypted bytes. */
  private tileBounds(unit: Unit, tiles: number, info: TileInfo): number[] {
    const { io } = this;
    const bounds: number[] = [];
    for (let tile = 0, at = io.position / 8; tile < tiles && at < unit.size; tile++) {
      let size = unit.size - at;
      if (tile + 1 < tiles) {
        const sizeBytes = info.tile_size_bytes_minus_1 + 1;
        if (tile > 0 && (!unit.holdsEncrypted || size < sizeBytes)) break;
        if (tile > 0) io.reset(unit.bytes, unit.start + at, unit.start + unit.size);
        size = tileSizeMinus1(io, info, 0) + 1;
        at += sizeBytes;
      }
      bounds.push(unit.offset + at, unit.offset + (at += size));
    }
    return bounds;
  }
}

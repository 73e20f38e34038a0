// Says what a finished file decodes to, whichever builders wrapped or edited its stream. No tile is decoded: the
// headers go through the encoder again, and its reconstruction holds if the file has the very tiles that it writes.
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { byteAlignment } from "../../../lib/av1/syntax/descriptors.ts";
import { FrameHeader, isIntra, isShown } from "../../../lib/av1/syntax/frame.ts";
import { uncompressedHeader } from "../../../lib/av1/syntax/frame_header.ts";
import * as obus from "../../../lib/av1/syntax/obu.ts";
import { References } from "../../../lib/av1/syntax/references.ts";
import { SequenceHeader, sequenceHeader } from "../../../lib/av1/syntax/sequence_header.ts";
import { TileGroupHeader, tileGroupHeader, tileSizeMinus1 } from "../../../lib/av1/syntax/tile_group.ts";
import { BitstreamError } from "../../../lib/bits/coder.ts";
import { BitReader } from "../../../lib/bits/reader.ts";
import type { Unit } from "../../../lib/media/unit.ts";
import type { Decoding } from "../recipe.ts";
import { type FlatPicture, FrameEncoder } from "./encoder/frame_encoder.ts";

class Undecodable extends Error {}

/** Takes the whole OBUs of a track. */
export function av1Decoding(units: readonly Unit[]): Decoding {
  const replay = new Replay();
  try {
    for (const unit of units) replay.obu(unit);
  } catch (error) {
    if (error instanceof Undecodable || error instanceof BitstreamError) return { undecodable: error.message };
    throw error;
  }
  return replay.output.length > 0 ? { md5: md5Of(replay.output) } : { undecodable: "It shows no picture." };
}

/** Follows operating point 0, and keeps the highest spatial layer of each temporal unit. */
class Replay {
  readonly output: FlatPicture[] = [];
  private readonly encoder = new FrameEncoder();
  private readonly references = new References();
  private sequence: SequenceHeader | undefined;
  private header = new FrameHeader();
  private tiles: Uint8Array[] = [];
  private delimited = false;
  private shownIn: { times: Unit["times"] } | undefined;

  obu({ bytes, encrypted, times }: Unit): void {
    if (encrypted) throw new Undecodable("It is marked as encrypted, and there is no key.");
    const [io, obu] = [new BitReader(bytes), new obus.ObuHeader()];
    obus.obuHeader(io, obu);
    if (!obus.inOperatingPoint(this.sequence?.operating_points[0].operating_point_idc ?? 0, obu)) return;
    const type = obu.obu_type;
    if (type === obus.OBU_TILE_LIST) {
      throw new Undecodable("A tile list needs anchor frames from outside the stream (AV1 7.3).");
    }
    // Without temporal delimiters, a sample is a temporal unit.
    this.delimited ||= type === obus.OBU_TEMPORAL_DELIMITER;
    if (this.delimited ? type === obus.OBU_TEMPORAL_DELIMITER : times !== this.shownIn?.times) this.shownIn = undefined;
    if (type === obus.OBU_SEQUENCE_HEADER) sequenceHeader(io, this.sequence = new SequenceHeader());
    if (type === obus.OBU_FRAME_HEADER || type === obus.OBU_FRAME) this.frameHeader(io, obu, times);
    if (type === obus.OBU_FRAME) byteAlignment(io, 0);
    if (type === obus.OBU_FRAME || type === obus.OBU_TILE_GROUP) this.tileGroup(io);
  }

  private frameHeader(io: BitReader, obu: obus.ObuHeader, times: Unit["times"]): void {
    if (!this.sequence) throw new Undecodable("A frame comes before the first sequence header.");
    const header = this.header = new FrameHeader();
    uncompressedHeader(io, header, this.sequence, this.references, obu);
    const { tiles, picture } = this.encoder.encode(header, this.sequence);
    if (typeof picture === "string") throw new Undecodable(picture);
    if (!header.show_existing_frame && !isIntra(header)) this.checkReferences(header);
    this.references.update(header);
    this.tiles = tiles;
    if (!isShown(header)) return;
    if (this.shownIn) this.output.pop();
    this.output.push(picture);
    this.shownIn = { times };
  }

  private checkReferences({ ref_frame_idx }: FrameHeader): void {
    if (ref_frame_idx.every((slot) => this.references.isValid(slot))) return;
    throw new Undecodable("A frame refers to one that is missing.");
  }

  private tileGroup(io: BitReader): void {
    const [group, { tile_info }] = [new TileGroupHeader(), this.header];
    tileGroupHeader(io, group, tile_info);
    for (let n = group.tg_start; n <= group.tg_end; n++) {
      const size = n < group.tg_end ? tileSizeMinus1(io, tile_info, 0) + 1 : io.bitsLeft >> 3;
      const [found, written] = [io.bytes("tile", size), this.tiles[n]];
      if (written?.length <= size && found.every((byte, i) => byte === (written[i] ?? 0))) continue;
      throw new Undecodable("Its tile data is filler.");
    }
  }
}

function md5Of(pictures: readonly FlatPicture[]): string {
  const hash = createHash("md5");
  for (const { width, height, colour, samples } of pictures) {
    samples.forEach((sample, plane) => {
      const [subX, subY] = plane === 0 ? [0, 0] : [colour.subsampling_x, colour.subsampling_y];
      const count = (width + subX >> subX) * (height + subY >> subY);
      const bytes = colour.BitDepth > 8 ? [sample & 255, sample >> 8] : [sample];
      hash.update(Buffer.alloc(count * bytes.length, Uint8Array.from(bytes)));
    });
  }
  return hash.digest("hex");
}

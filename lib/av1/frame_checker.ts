import { sameBytes } from "../bits/bytes.ts";
import { BitstreamError } from "../bits/coder.ts";
import { BitReader } from "../bits/reader.ts";
import type { Findings } from "../rule/findings.ts";
import type { CurrentObu } from "./current_obu.ts";
import type { LevelChecker } from "./model/level_checker.ts";
import { FILM_GRAIN_RULES } from "./rules/film_grain.ts";
import * as rules from "./rules/frame_header.ts";
import { alignmentBits } from "./rules/obu.ts";
import * as order from "./rules/order.ts";
import { TILE_GROUP_RULES } from "./rules/tiles.ts";
import { byteAlignment } from "./syntax/descriptors.ts";
import { FrameHeader, isIntra, isShown, KEY_FRAME } from "./syntax/frame.ts";
import { uncompressedHeader } from "./syntax/frame_header.ts";
import type { Scalability } from "./syntax/metadata.ts";
import {
  OBU_FRAME,
  OBU_FRAME_HEADER,
  OBU_REDUNDANT_FRAME_HEADER,
  OBU_TILE_GROUP,
  OBU_TILE_LIST,
} from "./syntax/obu.ts";
import { References } from "./syntax/references.ts";
import type { SequenceHeader } from "./syntax/sequence_header.ts";
import { TileGroupHeader, tileGroupHeader } from "./syntax/tile_group.ts";
import { tileCount } from "./syntax/tile_info.ts";
import type { TemporalUnit } from "./temporal_unit.ts";
import { checkTileList, checkTiles } from "./tile_checker.ts";

/** What is in force where an OBU lies. */
export interface StreamState {
  unit: TemporalUnit;
  sequence: SequenceHeader;
  scalability: Scalability | undefined;
  serialShare: number;
  statedDelay: number | undefined;
}

/** Follows the frames that a decoder of one operating point sees. Each has reference slots of its own. */
export class FrameChecker {
  readonly index: number;
  readonly idc: number;
  readonly level: LevelChecker;
  private expectsKeyFrame: boolean;
  private readonly references = new References();
  /** The references are not known: before the first key frame, and after a header that could not be trusted. */
  private lost = true;
  /** The latest coded frame. It is open while tiles are missing, which is what SeenFrameHeader says. */
  private header: FrameHeader | undefined;
  private open = false;
  private offset = 0;
  private extensionFlag = 0;
  private tileNum = 0;
  /** The open frame's header as it was coded, to compare redundant ones with. */
  private coded: { bytes: Uint8Array; restBits: number; rest: number } | undefined;
  /** For the level check: a frame that is now whole, and whether one before it never will be. */
  private completed: FrameHeader | undefined;
  private interrupted = false;
  private groupBytes = 0;
  private frameBytes = 0;
  private framesInSequence = 0;
  private readonly group = new TileGroupHeader();

  /** `expectsKeyFrame` is false where a fault in the start of the sequence is reported otherwise. */
  constructor(index: number, idc: number, level: LevelChecker, expectsKeyFrame: boolean) {
    this.index = index;
    this.idc = idc;
    this.level = level;
    this.expectsKeyFrame = expectsKeyFrame;
  }

  /** Counts an OBU of the operating point towards the sizes that its level limits. */
  count(type: number, size: number): void {
    this.groupBytes += size;
    if (type >= OBU_FRAME_HEADER && type <= OBU_FRAME) this.frameBytes += size;
  }

  /**
   * Checks an OBU_FRAME or OBU_FRAME_HEADER up to the end of the uncompressed header, and gives that if it could be
   * read. `finishHeader` follows.
   */
  readHeader(obu: CurrentObu, { sequence }: StreamState, findings: Findings): FrameHeader | undefined {
    const header = new FrameHeader();
    this.close(findings);
    this.offset = obu.unit.offset;
    try {
      uncompressedHeader(obu.io, header, sequence, this.references, obu.header);
    } catch (error) {
      const independent = header.frame_type === KEY_FRAME && !header.show_existing_frame;
      if (!this.lost || independent || !(error instanceof BitstreamError)) obu.reportStop(error, findings);
      this.checkStart(header, findings);
      this.lose(findings);
      return undefined;
    }
    this.checkStart(header, findings);
    if (header.frame_type === KEY_FRAME && isShown(header)) this.lost = false;
    if (this.lost) this.lose(findings);
    else this.checkHeader(header, obu, sequence, findings);
    this.references.update(header);
    return header;
  }

  /** Checks the rest of the OBU whose header was just read. The temporal unit now includes the frame. */
  finishHeader(
    header: FrameHeader,
    obu: CurrentObu,
    state: StreamState,
    findings: Findings,
    headerStart: number,
  ): void {
    if (this.lost) return;
    const { io } = obu;
    const withTiles = obu.header.obu_type === OBU_FRAME;
    const headerEnd = io.position;
    if (withTiles) {
      if (!header.show_existing_frame) findings.check(alignmentBits, byteAlignment(io, 0));
    } else {
      obu.checkEnd(findings);
    }
    if (header.show_existing_frame) return this.complete(header);
    if (state.unit.startsSequence && state.unit.frames === 1) this.framesInSequence = 0;
    if (++this.framesInSequence > 1 && state.sequence.still_picture) {
      findings.check(order.stillPictureFrames, {
        field: "still_picture",
        message: "still_picture is 1, but the coded video sequence has a second coded frame.",
      });
    }
    this.header = header;
    this.open = true;
    this.tileNum = 0;
    this.extensionFlag = obu.header.obu_extension_flag;
    if (withTiles) this.tileGroup(obu, findings);
    if (this.open) {
      this.coded = copyBits(
        new BitReader(obu.unit.bytes, obu.unit.start + (headerStart >> 3), obu.unit.end),
        headerEnd - headerStart,
      );
    }
  }

  /** Checks a tile group, a redundant frame header or a tile list. */
  framePart(obu: CurrentObu, state: StreamState, findings: Findings): void {
    // Before the first frame the references are not known either, but no header can have been missed.
    if (this.lost && !this.expectsKeyFrame) return;
    const type = obu.header.obu_type;
    if (!this.header || !(this.open || type === OBU_TILE_LIST)) {
      const what = type === OBU_TILE_GROUP
        ? "tile group"
        : type === OBU_TILE_LIST
        ? "tile list"
        : "redundant frame header";
      return findings.check(order.frameHeaderOrder, {
        field: "obu_type",
        message: `A ${what} comes where no frame header is waiting for tiles.`,
      });
    }
    if (type !== OBU_TILE_LIST) findings.check(order.frameExtension, { obu: obu.header, ofHeader: this.extensionFlag });
    if (type === OBU_TILE_GROUP) return this.tileGroup(obu, findings);
    try {
      if (type === OBU_REDUNDANT_FRAME_HEADER) return this.redundantHeader(obu, findings);
      // The tiles of a list stand in for the frame's own.
      this.open = false;
      checkTileList(obu, this.header, state.sequence, findings);
    } catch (error) {
      obu.reportStop(error, findings);
    }
  }

  /** Tells the level check of what the latest OBU did. It comes last, since that check reports at other places. */
  passOn({ unit, sequence, scalability, serialShare, statedDelay }: StreamState): void {
    const { completed: header, offset, groupBytes, frameBytes } = this;
    if (this.interrupted) this.level.interrupt();
    this.interrupted = false;
    if (!header) return;
    this.level.add({ header, offset, unit, sequence, scalability, serialShare, statedDelay, groupBytes, frameBytes });
    this.completed = undefined;
    this.frameBytes = 0;
    if (!header.show_existing_frame) this.groupBytes = 0;
  }

  endTemporalUnit(findings: Findings): void {
    this.close(findings);
    this.frameBytes = 0;
  }

  /** Gives up the open frame too, since its tiles may be among what was not seen. */
  loseUnseen(findings: Findings): void {
    this.open = this.expectsKeyFrame = false;
    this.lose(findings);
  }

  private checkStart(header: FrameHeader, findings: Findings): void {
    if (this.expectsKeyFrame) findings.check(order.firstFrameKey, { header, operatingPoint: this.index });
    this.expectsKeyFrame = false;
  }

  private checkHeader(header: FrameHeader, obu: CurrentObu, sequence: SequenceHeader, findings: Findings): void {
    const frame = { header, obu: obu.header, sequence, references: this.references };
    if (header.show_existing_frame) return findings.checkAll(rules.EXISTING_FRAME_RULES, frame);
    if (rules.hasFrameOptions(frame)) findings.checkAll(rules.FRAME_OPTION_RULES, frame);
    if (header.tile_info.columns.log2 + header.tile_info.rows.log2 > 0) {
      findings.checkAll(rules.FRAME_TILE_RULES, frame);
    }
    if (!isIntra(header)) {
      if (rules.hasReferenceOptions(frame)) findings.checkAll(rules.REFERENCE_OPTION_RULES, frame);
      findings.check(rules.referenceScale, frame);
    }
    const grain = header.film_grain_params;
    if (!grain) return;
    const is420 = sequence.color_config.subsampling_y === 1;
    findings.checkAll(FILM_GRAIN_RULES, { grain, ref_frame_idx: header.ref_frame_idx, is420 });
  }

  private redundantHeader(obu: CurrentObu, findings: Findings): void {
    const { bytes, restBits, rest } = this.coded!;
    const copy = copyBits(obu.io, 8 * bytes.length + restBits);
    if (sameBytes(copy.bytes, bytes) && copy.rest === rest) return void obu.checkEnd(findings);
    findings.check(order.redundantFrameHeader, {
      field: "frame_header_copy",
      message: "The redundant frame header differs from the frame's header.",
    });
  }

  private tileGroup(obu: CurrentObu, findings: Findings): void {
    const { group } = this;
    const header = this.header!;
    const NumTiles = tileCount(header.tile_info);
    const { obu_type } = obu.header;
    try {
      tileGroupHeader(obu.io, group, header.tile_info);
      if (obu_type === OBU_TILE_GROUP) obu.value = group;
      const before = findings.reported;
      findings.checkAll(TILE_GROUP_RULES, { group, obu_type, TileNum: this.tileNum, NumTiles });
      findings.check(alignmentBits, group.zero_bit);
      if (findings.reported === before) checkTiles(obu, group, header.tile_info, findings);
      this.tileNum = group.tg_end + 1;
    } catch (error) {
      obu.reportStop(error, findings);
      this.tileNum = NumTiles;
    }
    if (this.tileNum >= NumTiles) this.complete(header);
  }

  private complete(header: FrameHeader): void {
    this.completed = header;
    this.open = false;
  }

  /** No more tiles of the latest frame can come. */
  private close(findings: Findings): void {
    if (!this.open) return;
    this.open = false;
    findings.check(order.frameIncomplete, { received: this.tileNum, count: tileCount(this.header!.tile_info) });
    this.interrupted = true;
  }

  private lose(findings: Findings): void {
    this.lost = true;
    this.groupBytes = this.frameBytes = 0;
    this.interrupted = true;
    findings.skip(
      "after-damage",
      "AV1 frames whose references are missing or damaged",
      "Checking resumes at the next key frame.",
    );
  }
}

function copyBits(io: BitReader, bits: number): { bytes: Uint8Array; restBits: number; rest: number } {
  const restBits = bits & 7;
  const bytes = io.bytes("frame_header_copy", bits >> 3);
  return { bytes, restBits, rest: restBits && io.u("frame_header_copy", restBits) };
}

import { concatBytes } from "../../bits/bytes.ts";
import { BitstreamError } from "../../bits/coder.ts";
import { removeEmulationPrevention } from "../../bits/emulation.ts";
import { BitReader } from "../../bits/reader.ts";
import type { ActiveSets } from "../../hevc/active_sets.ts";
import type { HevcChecker } from "../../hevc/checker.ts";
import { isIrap, isSlice, Nal, nalTypeAt } from "../../hevc/syntax/nal.ts";
import { Sei, type SeiMessage, seiMessages } from "../../hevc/syntax/sei.ts";
import type { Picture } from "../../media/picture.ts";
import type { Unit } from "../../media/unit.ts";
import { canMeasure } from "../meter/frame_meter.ts";
import { readPictureHash } from "../picture_hash.ts";
import { pictureUnit, sequenceUnits } from "./hevc_sets.ts";
import type { Packer, Packet } from "./packer.ts";

const START_CODE = Uint8Array.of(0, 0, 0, 1);
const NO_OUTPUT_OF_PRIOR_PICS = 0x40;
const BIT_DEPTHS = [8, 9, 10, 12];

/** Packs the base layer. Each picture comes with the parameter sets that it activates, so their order can't matter. */
export class HevcPacker implements Packer {
  encrypted = false;
  private slices: Uint8Array[] = [];
  private hashPayload: Uint8Array | undefined;
  private sequenceUnits: Uint8Array[] = [];
  private sent: ActiveSets | undefined;

  constructor(private readonly checker: Pick<HevcChecker, "active">) {}

  unit({ bytes, start, end, encrypted, outOfBand }: Unit): void {
    const type = nalTypeAt(bytes, start);
    const layer = (bytes[start] & 1) << 5 | bytes[start + 1] >> 3;
    if (end - start < 2 || layer > 0 || outOfBand) return;
    if (isSlice(type)) {
      // A capture may start with pictures that the checker passes over.
      if (end - start > 2 && bytes[start + 2] >= 0x80) this.clear();
      this.encrypted ||= encrypted;
      this.slices.push(bytes.slice(start, end));
    } else if (type === Nal.SUFFIX_SEI && !encrypted && this.slices.length > 0) {
      this.hashPayload ??= findHash(bytes.subarray(start + 2, end));
    }
  }

  unsupportedTool(): string | undefined {
    if (!this.checker.active) return undefined;
    const { sps, pps } = this.checker.active;
    const depth = sps.bit_depth_luma_minus8 + 8;
    const size = { width: sps.pic_width_in_luma_samples, height: sps.pic_height_in_luma_samples };
    if (!canMeasure(size)) return `a coded size of ${size.width}×${size.height}`;
    if (!BIT_DEPTHS.includes(depth)) return `${depth}-bit samples`;
    if (sps.chroma_format_idc > 0 && sps.bit_depth_chroma_minus8 + 8 !== depth) return "two bit depths";
    if (sps.separate_colour_plane_flag) return "separate colour planes";
    if (sps.range.extended_precision_processing_flag) return "extended precision";
    if (sps.range.cabac_bypass_alignment_enabled_flag) return "CABAC bypass alignment";
    if (sps.sps_scc_extension_flag || pps.pps_scc_extension_flag) return "screen content coding";
  }

  pack(picture: Picture): Packet {
    const { active: sets } = this.checker;
    const { sent, slices } = this;
    this.sent = sets;
    if (sets && sets.sps !== sent?.sps) this.sequenceUnits = sequenceUnits(sets.sps);
    const sendsAll = picture.randomAccess || sets?.sps !== sent?.sps;
    const units = sendsAll ? [...this.sequenceUnits] : [];
    if (sets && (sendsAll || sets.pps !== sent?.pps)) units.push(pictureUnit(sets.pps));
    for (const slice of slices) outputAllBefore(slice, picture.startsSequence);
    const bytes = concatBytes([...units, ...slices].flatMap((unit) => [START_CODE, unit]));
    if (!sets) return { bytes };
    const { sps } = sets;
    const coded = {
      width: sps.pic_width_in_luma_samples,
      height: sps.pic_height_in_luma_samples,
      left: sps.conf_win_left_offset * (sps.chroma_format_idc === 1 || sps.chroma_format_idc === 2 ? 2 : 1),
      top: sps.conf_win_top_offset * (sps.chroma_format_idc === 1 ? 2 : 1),
    };
    const planes = sps.chroma_format_idc === 0 ? 1 : 3;
    const hash = this.hashPayload && readPictureHash(this.hashPayload, planes);
    return { bytes, coded, hash };
  }

  clear(): void {
    this.slices = [];
    this.hashPayload = undefined;
    this.encrypted = false;
  }
}

/**
 * A decoder may drop the pictures that wait for output when a sequence starts, but all are to be checked. So a CRA
 * picture that starts one becomes a BLA picture, which decodes alike, and no_output_of_prior_pics_flag is cleared.
 */
function outputAllBefore(slice: Uint8Array, startsSequence: boolean): void {
  const type = nalTypeAt(slice);
  if (!isIrap(type) || slice.length < 3) return;
  if (type === Nal.CRA && startsSequence) slice[0] = Nal.BLA_W_LP << 1;
  // A byte that became zero might make a start code.
  if (slice[2] !== NO_OUTPUT_OF_PRIOR_PICS) slice[2] &= ~NO_OUTPUT_OF_PRIOR_PICS;
}

function findHash(escaped: Uint8Array): Uint8Array | undefined {
  const messages: SeiMessage[] = [];
  try {
    const payload = removeEmulationPrevention(escaped);
    seiMessages(new BitReader().reset(payload, 0, payload.length), messages);
  } catch (error) {
    // The `hevc/` rules report it.
    if (!(error instanceof BitstreamError)) throw error;
  }
  return messages.find(({ payloadType }) => payloadType === Sei.PICTURE_HASH)?.payload.slice();
}

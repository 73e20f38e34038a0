import { sameBytes } from "../../bits/bytes.ts";
import { BitstreamError } from "../../bits/coder.ts";
import { Unescaper } from "../../bits/emulation.ts";
import { BitReader } from "../../bits/reader.ts";
import { PictureOrder, type PicturePlace } from "../../hevc/picture_order.ts";
import { Nal } from "../../hevc/syntax/nal.ts";
import { pictureParameterSet, Pps } from "../../hevc/syntax/pps.ts";
import { sliceSegmentPlace, sliceSegmentStart } from "../../hevc/syntax/slice.ts";
import { SliceHeader, SliceType } from "../../hevc/syntax/slice_header.ts";
import { sequenceParameterSet, Sps } from "../../hevc/syntax/sps.ts";
import type { Unit } from "../../media/unit.ts";
import { InputError } from "../../rule/input_error.ts";
import type { Warnings } from "../warnings.ts";
import type { Boundaries } from "./boundaries.ts";

/** A slice header has reached slice_pic_order_cnt_lsb within this many bytes, with their emulation prevention. */
const SLICE_START_SIZE = 24;
const MAX_PPS_ID = 63;
const MAX_SPS_ID = 15;
const NOT_READ = -1;

/** The first slice tells a picture's order, and all of them its type. With `nothing`, pictures keep their order. */
export type SliceReading = "nothing" | "first-slice" | "every-slice";

/** Reads as much of the headers as it takes to know each picture's order count and slice types. It judges nothing. */
export class HeaderReader {
  /** The order count of the current picture. */
  poc = 0;
  /** Undefined until a slice header could be read. */
  place: PicturePlace | undefined;
  /** The lowest slice_type of the current picture so far: B before P before I. */
  sliceType: number = SliceType.I;
  private readonly sps: Sps[] = [];
  private readonly pps: Pps[] = [];
  /** The last SPS and PPS, which most streams repeat. */
  private readonly lastSets: Uint8Array[] = [new Uint8Array(0), new Uint8Array(0)];
  private readonly order = new PictureOrder();
  private readonly header = new SliceHeader();
  private readonly unescaper = new Unescaper();
  private readonly reader = new BitReader();
  private readable = false;
  private unreadable = 0;

  constructor(private readonly warnings: Warnings, private readonly reading: SliceReading) {}

  /** Takes each unit, once `at` has seen it. */
  unit(unit: Unit, at: Boundaries): void {
    if (!at.base || this.reading === "nothing") return;
    if (at.startsPicture || (at.slice && this.reading === "every-slice" && this.readable)) this.slice(unit, at);
    else if (at.type === Nal.SPS || at.type === Nal.PPS) this.parameterSet(unit, at.type);
    else if (at.type === Nal.EOS || at.type === Nal.EOB) this.order.endOfSequence();
  }

  end(): void {
    if (this.unreadable === 0) return;
    if (!this.readable) {
      throw new InputError("The stream has no readable SPS and PPS for its pictures, so their order is unknown.");
    }
    this.warnings.say(
      `The first ${this.unreadable} frames come before their parameter sets. They are counted, in decoding order.`,
    );
  }

  private open({ bytes, start, end }: Unit, most: number): BitReader {
    const size = this.unescaper.unescape(bytes, Math.min(start + 2, end), Math.min(end, start + most));
    return this.reader.reset(this.unescaper.bytes, 0, size);
  }

  private parameterSet(unit: Unit, type: number): void {
    if (sameBytes(this.lastSets[type - Nal.SPS], unit.bytes, unit.start, unit.end)) return;
    this.lastSets[type - Nal.SPS] = unit.bytes.slice(unit.start, unit.end);
    const io = this.open(unit, Infinity);
    // Damage after the last field that is needed here, as in a VUI, does no harm.
    if (type === Nal.SPS) {
      const sps = Object.assign(new Sps(), { amp_enabled_flag: NOT_READ });
      readPartly(() => sequenceParameterSet(io, sps));
      const id = sps.sps_seq_parameter_set_id;
      if (sps.amp_enabled_flag !== NOT_READ && id <= MAX_SPS_ID) this.sps[id] = sps;
    } else {
      const pps = Object.assign(new Pps(), { sign_data_hiding_enabled_flag: NOT_READ });
      readPartly(() => pictureParameterSet(io, pps));
      const id = pps.pps_pic_parameter_set_id;
      if (pps.sign_data_hiding_enabled_flag !== NOT_READ && id <= MAX_PPS_ID) this.pps[id] = pps;
    }
  }

  private slice(unit: Unit, at: Boundaries): void {
    try {
      const sps = this.sliceStart(this.open(unit, SLICE_START_SIZE), at.type);
      const { header } = this;
      this.sliceType = Math.min(at.startsPicture ? SliceType.I : this.sliceType, header.slice_type);
      if (at.startsPicture) this.poc = (this.place = this.order.next(at.type, temporalIdOf(unit), header, sps)).poc;
      this.readable = true;
    } catch (error) {
      if (!(error instanceof BitstreamError)) throw error;
      this.sliceType = SliceType.B;
      if (!at.startsPicture) return;
      if (this.readable) {
        throw new InputError(
          `The slice header of frame ${at.picture} in decoding order, at byte ${unit.offset}, can't be read, ` +
            `so the order of the frames is unknown. ${error.message}`,
        );
      }
      // A recording may start anywhere. These counts lie below any that is read later.
      this.poc = this.unreadable++ - 2 ** 40;
    }
  }

  /** The start of 7.3.6.1. The whole header would cost several times as much, and fail on damage that is harmless here. */
  private sliceStart(io: BitReader, type: number): Sps {
    const { header } = this;
    sliceSegmentStart(io, header, type);
    const id = header.slice_pic_parameter_set_id;
    const pps: Pps | undefined = this.pps[id];
    const sps = pps && this.sps[pps.pps_seq_parameter_set_id];
    if (!sps) throw new BitstreamError("slice_pic_parameter_set_id", `PPS ${id} or its SPS is missing or damaged.`);
    // The header is reused, and these are not in every one.
    header.dependent_slice_segment_flag = 0;
    header.pic_output_flag = 1;
    sliceSegmentPlace(io, header, type, sps, pps);
    return sps;
  }
}

export function temporalIdOf({ bytes, start }: Unit): number {
  return Math.max(0, (bytes[start + 1] & 7) - 1);
}

function readPartly(read: () => void): void {
  try {
    read();
  } catch (error) {
    if (!(error instanceof BitstreamError)) throw error;
  }
}

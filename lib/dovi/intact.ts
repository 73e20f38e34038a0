// Reading for the commands that use or change RPUs. Unlike `validate`, they stop at damage: a rewritten RPU gets a new
// CRC, which would hide it. Values are not judged.
import { BitstreamError } from "../bits/coder.ts";
import { type Input, toSource } from "../media/source.ts";
import { InputError } from "../rule/input_error.ts";
import { callback, type OptionShapes } from "../text/options.ts";
import { RpuFileReader } from "./rpu_file.ts";
import { RpuDecoder } from "./syntax/decode.ts";
import { VDR_RPU_TYPE } from "./syntax/header.ts";
import { type Rpu, RPU_PREFIX, RPU_TERMINATOR } from "./syntax/rpu.ts";

/**
 * How an RPU is wrapped. `nal`: an HEVC NAL unit of type 62, from its header on. `escaped`: the same without the
 * header, as in an RPU file. `payload`: that without emulation prevention. `t35`: the T.35 message of an AV1 metadata
 * OBU, from its country code on.
 */
export type RpuCarriage = "nal" | "escaped" | "payload" | "t35";

/** Follows a job on an RPU file. */
export interface RpuJobOptions {
  /** Called now and then with the work that is done and its total, where that is known. The unit is not specified. */
  onProgress?: (done: number, total: number | undefined) => void;
}

export const RPU_JOB_OPTIONS: OptionShapes<RpuJobOptions> = { onProgress: callback };

/** The most frames that a config may name or make: over 38 hours at 60 frames a second. */
export const MAX_FRAMES: number = 1 << 23;

/** Without this limit, a device that gives only zeros would be read for ever. */
const MAX_BEFORE_FIRST_RPU = 16 << 20;

/** Reads one RPU. If it is damaged, throws an InputError that names `frame`. */
export function readIntact(
  decoder: RpuDecoder,
  carriage: RpuCarriage,
  bytes: Uint8Array,
  start: number,
  end: number,
  frame: number | undefined,
): Rpu {
  let rpu: Rpu;
  try {
    rpu = carriage === "escaped" ? decoder.escaped(bytes, start, end) : decoder[carriage](bytes, start, end);
  } catch (error) {
    throw error instanceof BitstreamError ? damaged(frame, error.message) : error;
  }
  if (rpu.rpu_nal_prefix !== RPU_PREFIX) throw damaged(frame, `rpu_nal_prefix is ${rpu.rpu_nal_prefix}, not 25.`);
  if (rpu.rpu_terminator !== RPU_TERMINATOR) throw damaged(frame, "It does not end with the byte 0x80.");
  if (rpu.rpu_data_crc32 !== rpu.computed_crc32) {
    throw damaged(frame, `Its CRC is ${hex(rpu.rpu_data_crc32)}, but its data gives ${hex(rpu.computed_crc32)}.`);
  }
  if (rpu.header.rpu_type !== VDR_RPU_TYPE) throw damaged(frame, `rpu_type is ${rpu.header.rpu_type}, not 2.`);
  return rpu;
}

/** An RPU file that must be one: `fill` throws an InputError for an empty or foreign file. */
export class IntactRpuFile extends RpuFileReader {
  private readonly decoder = new RpuDecoder();
  private readonly size: number | undefined;

  constructor(input: Input, private readonly options: RpuJobOptions = {}) {
    const source = toSource(input);
    super(source);
    this.size = source.size;
  }

  override async fill(): Promise<boolean> {
    if (this.leadingGarbage > 0 || (this.index < 0 && this.position > MAX_BEFORE_FIRST_RPU)) throw notRpuFile();
    const more = await super.fill();
    if (!more && this.index < 0) throw this.position === 0 ? new InputError("The file is empty.") : notRpuFile();
    this.options.onProgress?.(this.position, this.size);
    return more;
  }

  override next(): boolean {
    if (!super.next()) return false;
    const first = this.bytes[this.start];
    // A stream starts with a parameter set, a delimiter or an SEI message.
    if (this.index === 0 && (this.leadingGarbage > 0 || (first >= 32 << 1 && first <= 39 << 1))) throw notRpuFile();
    return true;
  }

  /** Reads the current entry. If it is damaged, throws an InputError that names its frame. */
  rpu(): Rpu {
    return readIntact(this.decoder, "escaped", this.bytes, this.start, this.end, this.index);
  }
}

function notRpuFile(): InputError {
  return new InputError('This is not an RPU file. To get one from a video, use "dovi extract-rpu".');
}

function damaged(frame: number | undefined, reason: string): InputError {
  return new InputError(`The RPU${frame === undefined ? "" : ` of frame ${frame}`} is damaged. ${reason}`);
}

function hex(crc: number): string {
  return `0x${crc.toString(16).padStart(8, "0")}`;
}

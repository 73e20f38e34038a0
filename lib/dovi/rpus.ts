import { hasPrefix } from "../bits/bytes.ts";
import { BitstreamError } from "../bits/coder.ts";
import type { Input } from "../media/source.ts";
import { InputError } from "../rule/input_error.ts";
import { checkOptions } from "../text/options.ts";
import { IntactRpuFile, RPU_JOB_OPTIONS, type RpuCarriage, type RpuJobOptions } from "./intact.ts";
import { RpuDecoder } from "./syntax/decode.ts";
import { RpuEncoder } from "./syntax/encode.ts";
import type { Rpu } from "./syntax/rpu.ts";
import { isDoviT35 } from "./syntax/t35.ts";

/**
 * Reads one RPU. Without `carriage`, the first bytes tell `nal`, `escaped` and `t35` apart, and a start code is
 * skipped. A wrong value or CRC is read as it is: compare `rpu_data_crc32` with `computed_crc32`. Throws an InputError
 * where the data can't be read to its end.
 *
 * @example
 * ```ts
 * import { defaultRpu, decodeRpu, encodeRpu } from "../../mod.ts";
 *
 * const rpu = decodeRpu(encodeRpu(defaultRpu(), "t35"));
 * console.assert(rpu.rpu_data_crc32 === rpu.computed_crc32 && rpu.dm?.scene_refresh_flag === 1);
 * ```
 */
export function decodeRpu(bytes: Uint8Array, carriage?: RpuCarriage): Rpu {
  const start = carriage ? 0 : hasPrefix(bytes, [0, 0, 0, 1]) ? 4 : hasPrefix(bytes, [0, 0, 1]) ? 3 : 0;
  carriage ??= isDoviT35(bytes) ? "t35" : bytes[start] >> 1 === 62 ? "nal" : "escaped";
  try {
    const rpu = new RpuDecoder()[carriage](bytes, start);
    return { ...rpu, remaining: rpu.remaining.slice() };
  } catch (error) {
    throw error instanceof BitstreamError ? new InputError(`The RPU can't be read. ${error.message}`) : error;
  }
}

/** Writes one RPU, with a new CRC and no start code. A value that does not fit its field is an InputError. */
export function encodeRpu(rpu: Rpu, carriage: RpuCarriage): Uint8Array {
  try {
    return new RpuEncoder()[carriage](rpu).slice();
  } catch (error) {
    throw error instanceof RangeError ? new InputError(`The RPU can't be written. ${error.message}`) : error;
  }
}

/**
 * Reads the RPUs of an RPU file, in constant memory. A damaged one is an InputError that names its frame. Neighbours
 * share the parts that they have in common, so copy an RPU before you change it.
 */
export async function* readRpus(input: Input, options: RpuJobOptions = {}): AsyncGenerator<Rpu> {
  checkOptions(options, RPU_JOB_OPTIONS);
  const file = new IntactRpuFile(input, options);
  while (await file.fill()) while (file.next()) yield file.rpu();
}

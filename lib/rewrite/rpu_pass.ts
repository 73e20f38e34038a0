import { updateCrc32Mpeg2 } from "../bits/crc.ts";
import { Unescaper } from "../bits/emulation.ts";
import { isConversion, type RpuConversion, RpuTransform } from "../dovi/edit/transform.ts";
import { readIntact } from "../dovi/intact.ts";
import { NAL_HEADER_SIZE, RpuDecoder } from "../dovi/syntax/decode.ts";
import { MAX_RPU_SIZE, RPU_TERMINATOR } from "../dovi/syntax/rpu.ts";
import { InputError } from "../rule/input_error.ts";
import type { Warnings } from "./warnings.ts";

/** The RPUs of one stream on their way out. Converting stops at a damaged one; copying names it and goes on. */
export class RpuPass {
  private readonly transform: RpuTransform | undefined;
  private readonly decoder = new RpuDecoder();
  private readonly unescaper = new Unescaper();

  /** `counting` is added to messages where frame numbers are not in display order. */
  constructor(
    conversion: RpuConversion,
    private readonly carriage: "nal" | "t35",
    private readonly warnings: Warnings,
    private readonly counting: string = "",
    to: "escaped" | "nal" | "t35" = carriage,
  ) {
    if (isConversion(conversion)) this.transform = new RpuTransform(conversion, carriage, to);
  }

  /** The converted RPU, valid until the next call, or undefined if it is to be copied. `offset` is its place in the file. */
  apply(bytes: Uint8Array, start: number, end: number, frame: number, offset: number): Uint8Array | undefined {
    try {
      if (this.transform) return this.transform.apply(bytes, start, end, frame);
      if (this.carriage === "nal" && this.crcHolds(bytes, start + NAL_HEADER_SIZE, end)) return;
      readIntact(this.decoder, this.carriage, bytes, start, end, frame);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const message = `${error.message} It is at byte ${offset}.${this.counting}`;
      if (this.transform) throw new InputError(message);
      this.warnings.repeated("damaged RPUs were copied", () => `${message} It is copied as it is.`);
    }
  }

  /** Far cheaper than reading the RPU. Over data and its own CRC, the register comes to 0. */
  private crcHolds(bytes: Uint8Array, start: number, end: number): boolean {
    if (end - start > MAX_RPU_SIZE || end <= start) return false;
    const last = this.unescaper.unescape(bytes, start, end) - 1;
    const raw = this.unescaper.bytes;
    return raw[last] === RPU_TERMINATOR && updateCrc32Mpeg2(-1, raw, 1, last) === 0;
  }
}

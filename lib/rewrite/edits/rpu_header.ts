import { OBU_METADATA } from "../../av1/syntax/obu.ts";
import { BitstreamError } from "../../bits/coder.ts";
import { Unescaper } from "../../bits/emulation.ts";
import { BitReader } from "../../bits/reader.ts";
import { profile8Header, type RpuHeader, rpuHeader } from "../../dovi/syntax/header.ts";
import { t35ToPayload } from "../../dovi/syntax/t35.ts";
import { Nal } from "../../hevc/syntax/nal.ts";
import type { Codec } from "../../media/unit.ts";
import { ObuWatch, type UnitBytes } from "../av1/obu.ts";

/** The NAL unit header, the prefix byte and the longest RPU header fit in this. */
const HEAD_SIZE = 64;

const obu = new ObuWatch();
const unescaper = new Unescaper();

/** The header of the RPU in a unit of either codec. Undefined for another unit, or a header that can't be read. */
export function rpuHeaderIn(codec: Codec, unit: UnitBytes, type: number): RpuHeader | undefined {
  if (type !== (codec === "hevc" ? Nal.RPU : OBU_METADATA)) return undefined;
  const { bytes, start, end } = unit;
  try {
    let payload: Uint8Array;
    if (codec === "hevc") {
      const size = unescaper.unescape(bytes, Math.min(start + 2, end), Math.min(start + HEAD_SIZE, end));
      payload = unescaper.bytes.subarray(0, size);
    } else {
      obu.next(unit);
      if (obu.carries !== "rpu") return undefined;
      payload = t35ToPayload(bytes, obu.t35, end);
    }
    return rpuHeader(new BitReader(payload.subarray(1)), profile8Header());
  } catch (error) {
    if (error instanceof BitstreamError) return undefined;
    throw error;
  }
}

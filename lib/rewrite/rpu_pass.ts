import { BitstreamError } from "../bits/coder.ts";
import { updateCrc32Mpeg2 } from "../bits/crc.ts";
import type { RpuConversion, RpuTransform } from "../dovi/edit/transform.ts";
import { RpuBuffer } from "../dovi/syntax/buffers.ts";
import { InputError } from "../rule/input_error.ts";
import type { Warnings } from "./warnings.ts";

const RPU_TERMINATOR = 0x80;

/** Gives the converted RPU, valid until the next call, or undefined if it is to be copied. `offset` is its place in the file. */
export type RpuPass = (
  bytes: Uint8Array,
  start: number,
  end: number,
  frame: number,
  offset: number,
) => Uint8Array | undefined;

/** How RPUs come and go, and what to add to a message where frames are not counted in display order. */
export interface RpuRoute {
  from: "nal" | "t35";
  to: "nal" | "t35" | "escaped";
  counting?: string;
}

/** The way out for the RPUs of one stream. Converting stops at a damaged one; copying names it and goes on. */
export async function rpuPass(conversion: RpuConversion, route: RpuRoute, warnings: Warnings): Promise<RpuPass> {
  const place = (offset: number): string => `It is at byte ${offset}.${route.counting ?? ""}`;
  // Copying needs none of the RPU syntax, which takes a while to load.
  if (converts(conversion)) {
    const { RpuTransform } = await import("../dovi/edit/transform.ts");
    return converting(new RpuTransform(conversion, route.from, route.to), place);
  }
  const isIntact = route.from === "nal" ? nalCheck() : await t35Check();
  return (bytes, start, end, frame, offset) => {
    if (isIntact(bytes, start, end)) return undefined;
    warnings.repeated(
      "damaged RPUs were copied",
      () =>
        `The RPU of frame ${frame} is damaged: it does not end with the CRC of its data. ${
          place(offset)
        } It is copied.`,
    );
  };
}

/** Whether RPUs are read and written again. Otherwise they are copied. */
export function converts({ mode, crop, editConfig }: RpuConversion = {}): boolean {
  return mode !== undefined || Boolean(crop || editConfig);
}

function converting(transform: RpuTransform, place: (offset: number) => string): RpuPass {
  return (bytes, start, end, frame, offset) => {
    try {
      return transform.apply(bytes, start, end, frame);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${error.message} ${place(offset)}`) : error;
    }
  };
}

type Check = (bytes: Uint8Array, start: number, end: number) => boolean;

function nalCheck(): Check {
  const buffer = new RpuBuffer();
  return (bytes, start, end) => {
    const size = buffer.unescape(bytes, Math.min(start + 2, end), end);
    return crcHolds(buffer.bytes, size);
  };
}

async function t35Check(): Promise<Check> {
  const { t35ToPayload } = await import("../dovi/syntax/t35.ts");
  return (bytes, start, end) => {
    try {
      const payload = t35ToPayload(bytes, start, end);
      return crcHolds(payload, payload.length);
    } catch (error) {
      if (error instanceof BitstreamError) return false;
      throw error;
    }
  };
}

/** Over the data after the prefix byte and its own CRC, the register comes to 0. */
function crcHolds(rpu: Uint8Array, size: number): boolean {
  while (size > 0 && rpu[size - 1] === 0) size--;
  return size > 0 && rpu[size - 1] === RPU_TERMINATOR && updateCrc32Mpeg2(-1, rpu, 1, size - 1) === 0;
}

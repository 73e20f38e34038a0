import { type BoxHeader, writeHeader } from "./boxes.ts";
import { MAX_UINT32 } from "./fields.ts";
import type { Deferred } from "./layout.ts";
import type { OffsetMap } from "./offset_map.ts";

/** Whether a box is the eight bytes that muxers leave before mdat, in case it needs a 64-bit size. */
export function isSpareHeader({ type, offset, end, open }: BoxHeader): boolean {
  return end - offset === 8 && !open && (type === "free" || type === "wide" || type === "skip");
}

/** The header of a mdat box, with the spare header before it if it has one. */
export class MediaDataHeader implements Deferred {
  private bodySize = 0;
  private large: boolean;

  constructor(private readonly mdat: BoxHeader, private readonly spare: BoxHeader | undefined) {
    this.large = mdat.start - mdat.offset === 16;
  }

  place(map: OffsetMap): number {
    this.bodySize = map.at(this.mdat.end) - map.at(this.mdat.start);
    this.large ||= !this.mdat.open && this.bodySize + 8 > MAX_UINT32;
    return this.large || this.spare ? 16 : 8;
  }

  bytes(): Uint8Array {
    const { large, spare, mdat, bodySize } = this;
    const bytes = new Uint8Array(large || spare ? 16 : 8);
    const size = large ? 16 : 8;
    if (spare && !large) writeHeader(bytes, 0, spare.type, 8, 8);
    writeHeader(bytes, bytes.length - size, "mdat", size, mdat.open ? 0 : size + bodySize);
    return bytes;
  }
}

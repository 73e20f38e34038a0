import { hasPrefix } from "../../bits/bytes.ts";
import type { Sample } from "../../media/sample.ts";
import { MAX_HEADER_SIZE } from "../limits.ts";
import type { SampleWindow } from "../sample_window.ts";
import { type Box, type BoxContext, child, parseBox, tableOf } from "./box_tree.ts";
import { boxSyntax, subsampleSpan } from "./rules.ts";
import type { Mp4Entry } from "./sample_entry.ts";
import { auxiliaryOffsets, auxiliarySizes, entryCount } from "./syntax.ts";

/** PIFF, the forerunner of Common Encryption, keeps the senc box under this extended type. */
const PIFF_SENC = "\xa2\x39\x4f\x52\x5a\x9b\x4f\x14\xa2\x44\x6c\x42\x7c\x64\x8d\xf4";

/** Follows the encryption data of a stbl or traf box (ISO/IEC 23001-7), to tell which bytes are in the clear. */
export class EncryptionCursor {
  private readonly context: BoxContext;
  private readonly parent: Box;
  private readonly ranges: number[] = [];
  private view: DataView | undefined;
  private at = 0;
  private index = 0;
  private hasSubsamples = false;
  /** From saiz: the size of each sample's data, or the one size of all. */
  private sizes: Uint8Array | number | undefined;
  /** The data lies outside the header and is still to be loaded. */
  private elsewhere: { offset: number; size: number } | undefined;

  /** `base` is the file offset from which saio counts. */
  constructor(context: BoxContext, parent: Box, base: number) {
    this.context = context;
    this.parent = parent;
    const piff = parent.children.find(({ type, body }) => type === "uuid" && hasPrefix(body, PIFF_SENC));
    const senc = child(parent, "senc") ?? (piff && { ...piff, body: piff.body.subarray(PIFF_SENC.length) });
    const head = parseBox(context, senc, entryCount);
    const saiz = child(parent, "saiz");
    const sizes = parseBox(context, saiz, auxiliarySizes);
    let total = 0;
    if (sizes?.default_sample_info_size) {
      this.sizes = sizes.default_sample_info_size;
      total = this.sizes * sizes.sample_count;
    } else if (sizes) {
      const at = sizes.flags & 1 ? 17 : 9;
      this.sizes = saiz!.body.subarray(at, at + tableOf(context, saiz!, at, sizes.sample_count, 1).count);
      total = this.sizes.reduce((sum, size) => sum + size, 0);
    }
    if (head) {
      this.view = tableOf(context, senc!, head.flags & 1 ? 28 : 8, 0, 0).view;
      this.hasSubsamples = (head.flags & 2) !== 0;
      return;
    }
    const offsets = parseBox(context, child(parent, "saio"), auxiliaryOffsets);
    if (offsets?.entry_count === 1 && total <= MAX_HEADER_SIZE) {
      this.elsewhere = { offset: base + offsets.offset!, size: total };
    }
  }

  /** Loads the data if no senc box holds it. */
  async load(window: SampleWindow): Promise<void> {
    if (!this.elsewhere || !window.canReach(this.elsewhere.offset)) return;
    const { buffer, length } = await window.copy(this.elsewhere.offset, this.elsewhere.size);
    this.view = new DataView(buffer, 0, length);
  }

  /** Sets `encrypted` for the next sample, whose offset, size and groups are known. */
  next(sample: Sample, entry: Mp4Entry | undefined): void {
    const seig = sample.groups?.find((group) => group.grouping_type === "seig")?.description;
    const isProtected = entry?.encryption !== undefined && (seig ? seig[2] !== 0 : entry.encryption.isProtected);
    const ivSize = seig?.[3] ?? entry?.encryption?.ivSize ?? 0;
    const stated = typeof this.sizes === "object" ? this.sizes[this.index] : this.sizes;
    this.index++;
    const start = this.at;
    if (!isProtected) {
      sample.encrypted = undefined;
      if (stated !== undefined) this.at += stated;
      else if (this.hasSubsamples && entry?.encryption) this.at += 2 + 6 * (this.subsampleCount(start) ?? 0);
      return;
    }
    const { ranges } = this;
    ranges.length = 0;
    sample.encrypted = ranges;
    const listed = this.elsewhere ? (stated ?? 0) > ivSize : this.hasSubsamples;
    const count = listed ? this.subsampleCount(start + ivSize) : 0;
    // saiz can't state more than 255 bytes, so it sets the pace only where nothing else does.
    this.at += this.elsewhere ? stated ?? 0 : ivSize + (listed ? 2 + 6 * (count ?? 0) : 0);
    if (count === undefined && this.view && !this.parent.damaged) {
      const message = "The encryption data ends before that of the last sample.";
      this.context.findings.at(this.parent.offset).check(boxSyntax, { field: "senc", message });
    }
    if (!this.view) {
      this.context.findings.skip(
        "encrypted",
        "samples without a readable senc box",
        "It is not known which of their bytes are encrypted.",
      );
    }
    if (count) this.listRanges(sample, start + ivSize + 2, count);
    else ranges.push(sample.offset, sample.offset + sample.size);
  }

  /** The subsample_count at `at`, if all those subsamples are there. */
  private subsampleCount(at: number): number | undefined {
    if (!this.view || at + 2 > this.view.byteLength) return;
    const count = this.view.getUint16(at);
    return at + 2 + 6 * count <= this.view.byteLength ? count : undefined;
  }

  private listRanges({ offset, size }: Sample, at: number, count: number): void {
    const view = this.view!;
    let position = offset;
    for (let i = 0; i < count; i++, at += 6) {
      position += view.getUint16(at);
      const encrypted = view.getUint32(at + 2);
      if (encrypted > 0) this.ranges.push(position, position += encrypted);
    }
    if (position === offset + size) return;
    const message = `The subsamples cover ${position - offset} bytes of a sample of ${size}.`;
    this.context.findings.at(offset).check(subsampleSpan, { field: "BytesOfProtectedData", message });
    if (position < offset + size) this.ranges.push(position, offset + size);
  }
}

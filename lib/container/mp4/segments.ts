import type { ByteSource } from "../../media/source.ts";
import { InputError } from "../../rule/input_error.ts";
import { fourCc } from "./box_tree.ts";

/**
 * Tells the parts of a fragmented MP4 presentation apart by a file's first bytes, of which `DETECT_SIZE` are enough.
 * "init" has a moov box that announces fragments and no media; "media" has fragments and no moov box. Any other file,
 * a whole fragmented one included, gives undefined.
 */
export function segmentKind(head: Uint8Array): "init" | "media" | undefined {
  let announcesFragments = false;
  let isSegment = false;
  for (const { type, start, end } of boxesIn(head, 0, head.length)) {
    if (type === "moov") {
      announcesFragments = boxesIn(head, start, end).some((box) => box.type === "mvex");
      if (!announcesFragments) return;
    } else if (type === "moof") return announcesFragments ? undefined : "media";
    else if (type === "mdat" && end > start) return;
    isSegment ||= type === "styp";
  }
  return announcesFragments ? "init" : isSegment ? "media" : undefined;
}

function boxesIn(bytes: Uint8Array, from: number, to: number): { type: string; start: number; end: number }[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const limit = Math.min(to, bytes.length);
  const boxes = [];
  for (let at = from; at + 8 <= limit;) {
    const large = view.getUint32(at) === 1 && at + 16 <= limit;
    const size = large ? Number(view.getBigUint64(at + 8)) : view.getUint32(at) || Infinity;
    if (size < 8) break;
    boxes.push({ type: fourCc(bytes, at + 4), start: at + (large ? 16 : 8), end: at += size });
  }
  return boxes;
}

/**
 * Joins sources end to end, such as an init segment and its media segments. Offsets count through the whole. Each part
 * is read only when its bytes are wanted, so a part may open its file on demand. Only the last may be of unknown size.
 */
export function joinSources(parts: readonly ByteSource[]): ByteSource {
  const starts: number[] = [];
  let size: number | undefined = 0;
  for (const part of parts) {
    if (size === undefined) throw new InputError("Only the last of several joined inputs can be a pipe.");
    starts.push(size);
    size = part.size === undefined ? undefined : size + part.size;
  }
  return {
    size,
    seekable: parts.every((part) => part.seekable),
    read(into: Uint8Array, position: number): number | Promise<number> {
      if (size !== undefined && position >= size) return 0;
      // The last part that starts at or before the position, which passes over empty ones.
      let [low, high] = [0, parts.length - 1];
      while (low < high) {
        const middle = (low + high + 1) >> 1;
        if (starts[middle] <= position) low = middle;
        else high = middle - 1;
      }
      const from = position - starts[low];
      return parts[low].read(into.subarray(0, Math.min(into.length, (parts[low].size ?? Infinity) - from)), from);
    },
  };
}

import { concatBytes, hasPrefix } from "../../../bits/bytes.ts";
import { ID } from "./ids.ts";
import type { Node } from "./node.ts";
import { damaged, encrypted, tooLarge, unsupported } from "./refusals.ts";

/** `stripped` has the bytes that were taken from the start of each frame. Without it, the method is zlib. */
export interface Compression {
  stripped?: Uint8Array;
}

const MAX_EXPANDED_SIZE = 16 << 20;
const [ZLIB, HEADER_STRIPPING] = [0, 3];

/** How the frames and the CodecPrivate of a track are compressed. Any other encoding is refused. */
export function compressionOf(entry: Node, track: number): { frames?: Compression; codecPrivate?: Compression } {
  const encodings = entry.child(ID.ContentEncodings)?.all(ID.ContentEncoding) ?? [];
  if (encodings.length === 0) return {};
  if (encodings.some((encoding) => encoding.child(ID.ContentEncodingType)?.uint)) throw encrypted(`Track ${track}`);
  if (encodings.length > 1) throw unsupported(`track ${track} is compressed more than once`);
  const settings = encodings[0].child(ID.ContentCompression);
  const method = settings?.child(ID.ContentCompAlgo)?.uint ?? ZLIB;
  if (method !== ZLIB && method !== HEADER_STRIPPING) {
    throw unsupported(`track ${track} is compressed with ContentCompAlgo ${method}`);
  }
  const compression = method === ZLIB
    ? {}
    : { stripped: settings?.child(ID.ContentCompSettings)?.body ?? new Uint8Array(0) };
  const scope = encodings[0].child(ID.ContentEncodingScope)?.uint ?? 1;
  return { frames: scope & 1 ? compression : undefined, codecPrivate: scope & 2 ? compression : undefined };
}

/** Undoes the compression of the bytes that are stored at `offset`. */
export async function expand({ stripped }: Compression, stored: Uint8Array, offset: number): Promise<Uint8Array> {
  if (stripped) return concatBytes([stripped, stored]);
  const expanded = await through(new DecompressionStream("deflate"), stored, MAX_EXPANDED_SIZE).catch(() => {
    throw damaged("data that is marked as compressed with zlib can't be expanded", offset);
  });
  if (expanded.length > MAX_EXPANDED_SIZE) throw tooLarge("expanded frame", offset, MAX_EXPANDED_SIZE);
  return expanded;
}

export async function compress({ stripped }: Compression, bytes: Uint8Array, offset: number): Promise<Uint8Array> {
  if (!stripped) return await through(new CompressionStream("deflate"), bytes, Infinity);
  if (hasPrefix(bytes, stripped)) return bytes.subarray(stripped.length);
  throw unsupported(
    `the edited data at byte ${offset} no longer starts with the header that is stripped from this track. ` +
      "Remux the file with mkvmerge --compression -1:none first",
  );
}

/** Stops as soon as the result is past `limit`. */
async function through(
  stream: CompressionStream | DecompressionStream,
  bytes: Uint8Array,
  limit: number,
): Promise<Uint8Array> {
  // Small pieces keep data that expands a thousandfold from being expanded in one step.
  const step = Math.min(bytes.length, limit / 1024);
  let at = 0;
  const reader = new ReadableStream<BufferSource>({
    pull: (into) => at < bytes.length ? into.enqueue(bytes.slice(at, at += step)) : into.close(),
  }).pipeThrough(stream).getReader();
  const parts: Uint8Array[] = [];
  for (let size = 0; size <= limit;) {
    const { done, value } = await reader.read();
    if (done) return concatBytes(parts);
    parts.push(value);
    size += value.length;
  }
  await reader.cancel();
  return concatBytes(parts);
}

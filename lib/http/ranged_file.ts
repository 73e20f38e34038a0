// A file on a server that answers range requests.
import type { ByteRange, Resource } from "../media/resource.ts";
import { failure, type HttpClient, PassingFault, type Reply } from "./client.ts";

const BLOCK_SIZE = 1 << 20;
const MAX_BLOCKS_AHEAD = 4;
/** Covers the headers of one picture. */
const SMALL_BLOCK_SIZE = 16 << 10;
/** A request takes as long as the bytes that a 100 Mbit/s line carries meanwhile. Skipping fewer than those costs time. */
const BYTES_PER_MS = 12_500;
const LEAST_WORTH_SKIPPING = 48 << 10;

interface Block extends ByteRange {
  loading: Promise<Uint8Array>;
  bytes?: Uint8Array;
}

/** Reads ahead in large blocks while the reader goes through the file, and asks for little while it jumps. */
export class RangedFile implements Resource {
  readonly seekable = true;
  /** The most recently used comes last. */
  private blocks: Block[];
  private lastEnd: number;
  /** How far the reader has lately jumped between two reads. */
  private meanGap = 0;
  /** How many blocks the reader has gone through one after the other. */
  private run = 0;

  /** `first` holds the start of `wanted`. Nothing past `wanted` is read ahead. */
  constructor(
    private readonly client: HttpClient,
    readonly uri: string,
    readonly size: number,
    private readonly version: string | null,
    private readonly stop: AbortController,
    private readonly wanted: ByteRange,
    first: Uint8Array,
  ) {
    this.blocks = [{ offset: wanted.offset, length: first.length, loading: Promise.resolve(first), bytes: first }];
    this.lastEnd = wanted.offset;
  }

  read(into: Uint8Array, position: number): number | Promise<number> {
    if (position >= this.size || into.length === 0) return 0;
    const worthSkipping = Math.max(LEAST_WORTH_SKIPPING, this.client.latencyMs * BYTES_PER_MS);
    // One long jump, as to the moov box, says little about the reads after it.
    this.meanGap += (Math.min(Math.abs(position - this.lastEnd), 4 * worthSkipping) - this.meanGap) / 8;
    const jumping = this.meanGap > worthSkipping;
    const block = this.find(position) ??
      this.request(position, Math.max(into.length, jumping ? SMALL_BLOCK_SIZE : BLOCK_SIZE / 4));
    if (block !== this.blocks.at(-1) || !block.bytes) this.enter(block, jumping);
    const copy = (bytes: Uint8Array): number => {
      const part = bytes.subarray(position - block.offset, position - block.offset + into.length);
      into.set(part);
      this.lastEnd = position + part.length;
      return part.length;
    };
    return block.bytes ? copy(block.bytes) : block.loading.then(copy);
  }

  close(): void {
    this.blocks = [];
    this.stop.abort();
  }

  private find(position: number): Block | undefined {
    return this.blocks.findLast(({ offset, length }) => position >= offset && position < offset + length);
  }

  private enter(block: Block, jumping: boolean): void {
    this.run = jumping || Math.abs(block.offset - this.lastEnd) > BLOCK_SIZE ? 0 : this.run + 1;
    const limit = Math.min(this.size, this.wanted.offset + this.wanted.length);
    let end = block.offset + block.length;
    for (let ahead = 0; ahead < Math.min(this.run, MAX_BLOCKS_AHEAD) && end < limit; ahead++) {
      const next = this.find(end) ?? this.request(end, Math.min(BLOCK_SIZE, limit - end));
      end = next.offset + next.length;
    }
    this.blocks = [...this.blocks.filter((other) => other !== block).slice(-2 * MAX_BLOCKS_AHEAD), block];
  }

  private request(offset: number, wanted: number): Block {
    const range = { offset, length: Math.min(wanted, 4 * BLOCK_SIZE, this.size - offset) };
    const block: Block = { ...range, loading: this.load(range).then((bytes) => block.bytes = bytes) };
    // A block that was read ahead may never be awaited.
    block.loading.catch(() => {});
    this.blocks.push(block);
    return block;
  }

  private async load({ offset, length }: ByteRange): Promise<Uint8Array> {
    const { client, uri, stop: { signal } } = this;
    const bytes = new Uint8Array(length);
    // A server may send less than it was asked for.
    for (let filled = 0; filled < length;) {
      filled += await client.retrying(uri, signal, async () => {
        const reply = await client.get(uri, signal, { offset: offset + filled, length: length - filled });
        const part = rangeOf(reply);
        if (part?.offset === offset + filled && part.size === this.size && versionOf(reply) === this.version) {
          return await readBody(reply, bytes.subarray(filled, filled + part.length));
        }
        reply.cancel();
        throw failure(uri, "the file changed on the server while it was read");
      }).catch((error) => Promise.reject(error.code === "not-found" ? failure(uri, "the file went away") : error));
    }
    return bytes;
  }
}

/** The part of the file that a 206 reply holds, and the size of the whole. */
export function rangeOf({ status, headers }: Reply): (ByteRange & { size: number }) | undefined {
  const match = /^bytes (\d{1,15})-(\d{1,15})\/(\d{1,15})$/i.exec(headers.get("Content-Range") ?? "");
  const [offset, last, size] = match?.slice(1).map(Number) ?? [];
  return status === 206 && offset <= last && last < size ? { offset, length: last + 1 - offset, size } : undefined;
}

/** What tells one state of the file from the next, where the server says. */
export function versionOf({ headers }: Reply): string | null {
  return headers.get("ETag");
}

/** Fills `into`, drops any rest of the reply, and returns the count. */
export async function readBody(reply: Reply, into: Uint8Array): Promise<number> {
  let filled = 0;
  // Reading up to the end lets the connection serve the next request.
  for (let piece; (piece = await reply.next());) {
    into.set(piece.subarray(0, into.length - filled), filled);
    filled += piece.length;
    if (filled <= into.length) continue;
    reply.cancel();
    break;
  }
  if (filled < into.length) throw new PassingFault("the answer ended early");
  return into.length;
}

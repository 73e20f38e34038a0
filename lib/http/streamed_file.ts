// A file on a server that ignores range requests, and always sends all of it.
import type { Resource } from "../media/resource.ts";
import { type HttpClient, PassingFault, type Reply } from "./client.ts";

/** Readers look back a little, and most segments fit in this whole. */
const KEPT_SIZE = 8 << 20;

/** To go further back than it has kept, or after a broken connection, it asks for the file again. */
export class StreamedFile implements Resource {
  readonly seekable = true;
  size: number | undefined;
  readonly uri: string;
  private reply: Reply | undefined;
  /** The latest pieces, which hold the file from `start` to `end`. */
  private pieces: Uint8Array[] = [];
  private start = 0;
  private end = 0;
  private reading: Promise<unknown> = Promise.resolve();

  constructor(private readonly client: HttpClient, reply: Reply, private readonly stop: AbortController) {
    this.reply = reply;
    this.uri = reply.url;
    const length = reply.headers.has("Content-Encoding") ? null : reply.headers.get("Content-Length");
    this.size = length !== null && /^\d{1,15}$/.test(length) ? Number(length) : undefined;
  }

  read(into: Uint8Array, position: number): Promise<number> {
    // There is one connection, so reads take turns.
    const count = this.reading.then(() => this.readNow(into, position));
    this.reading = count.catch(() => {});
    return count;
  }

  /** Learns the size of a small file that was sent without one. */
  async findSize(): Promise<void> {
    if (this.size === undefined) await this.read(new Uint8Array(1), KEPT_SIZE - 1);
  }

  close(): void {
    this.pieces = [];
    this.stop.abort();
  }

  private async readNow(into: Uint8Array, position: number): Promise<number> {
    if (position >= (this.size ?? Infinity)) return 0;
    if (position < this.start) this.drop();
    if (position < this.start || position >= this.end) {
      await this.client.retrying(this.uri, this.stop.signal, () => this.reach(position));
    }
    let at = this.end;
    for (let i = this.pieces.length - 1; i >= 0 && position < this.end; i--) {
      at -= this.pieces[i].length;
      if (at > position) continue;
      const part = this.pieces[i].subarray(position - at, position - at + into.length);
      into.set(part);
      return part.length;
    }
    return 0;
  }

  private async reach(position: number): Promise<void> {
    try {
      this.reply ??= await this.client.get(this.uri, this.stop.signal);
      while (this.end <= position) {
        const piece = await this.reply.next();
        if (!piece && this.end < (this.size ?? 0)) throw new PassingFault("the answer ended early");
        if (!piece) return void (this.size = this.end);
        this.pieces.push(piece);
        this.end += piece.length;
        while (this.end - this.start - this.pieces[0].length >= KEPT_SIZE) this.start += this.pieces.shift()!.length;
      }
    } catch (error) {
      this.drop();
      throw error;
    }
  }

  private drop(): void {
    this.reply?.cancel();
    this.reply = undefined;
    this.pieces = [];
    this.start = this.end = 0;
  }
}

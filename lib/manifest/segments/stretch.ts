import type { ByteSource } from "../../media/source.ts";
import type { Part } from "../model.ts";
import type { Content } from "./feed.ts";

/** An init segment or a media segment that has been found fit to read. */
export interface Piece {
  part: Part;
  /** Its index among the rendition's segments; -1 for an init segment. */
  index: number;
  content: Content;
}

interface Joined {
  part: Part;
  index: number;
  /** Its offset in the stretch, and in its file. */
  start: number;
  offset: number;
  size: number;
}

/**
 * An init segment and the segments that follow it without a break, as one source. It learns of each segment only when
 * the reader comes to it, so it has no size.
 */
export class Stretch implements ByteSource {
  readonly size = undefined;
  readonly seekable = true;
  /** What kept it from being read. The reader sees only an input that it can't check. */
  failure: unknown;
  private readonly pieces: Joined[] = [];
  private end = 0;
  private ended = false;
  private current: { piece: Joined; content: Content } | undefined;
  /** The piece of the latest look-up. */
  private found = 0;

  /** `next` gives each further piece until the stretch ends, and `again` the content of an earlier one. */
  constructor(
    first: readonly Piece[],
    private readonly next: () => Promise<Piece | undefined>,
    private readonly again: (index: number) => Promise<Content>,
  ) {
    for (const piece of first) this.add(piece);
  }

  read(into: Uint8Array, position: number): number | Promise<number> {
    const { piece, content } = this.current!;
    const inPiece = position >= piece.start && position < piece.start + piece.size;
    const count = inPiece ? content.read(into, position - piece.start) : this.move(into, position);
    return typeof count === "number" ? count : count.catch((error) => Promise.reject(this.failure ??= error));
  }

  /** The index of the segment at an offset in the stretch; -1 for the init segment. */
  segmentAt(position: number): number {
    return this.pieceAt(position).index;
  }

  /** The file and the byte of an offset in the stretch. */
  placeOf(position: number): Part & { byte: number } {
    const { part, start, offset } = this.pieceAt(position);
    return { ...part, byte: offset + position - start };
  }

  private async move(into: Uint8Array, position: number): Promise<number> {
    while (position >= this.end && !this.ended) {
      const piece = await this.next();
      if (piece) this.add(piece);
      else this.ended = true;
    }
    if (position >= this.end) return 0;
    const piece = this.pieceAt(position);
    if (piece !== this.current!.piece) this.current = { piece, content: await this.again(piece.index) };
    return await this.current!.content.read(into, position - piece.start);
  }

  private add({ part, index, content }: Piece): void {
    const piece = { part, index, start: this.end, offset: content.offset, size: content.size };
    this.pieces.push(piece);
    this.end += content.size;
    this.current = { piece, content };
  }

  private pieceAt(position: number): Joined {
    const { pieces } = this;
    const last = pieces[this.found];
    if (position >= last.start && position < last.start + last.size) return last;
    let [low, high] = [0, pieces.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (pieces[middle].start <= position) low = middle;
      else high = middle - 1;
    }
    return pieces[this.found = low];
  }
}

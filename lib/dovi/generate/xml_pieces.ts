// The tree of a film's XML would take ten times its text. So chosen elements are cut out as the text streams in, and
// held as bytes without their indentation until each is parsed on its own.
import type { ByteSource } from "../../media/source.ts";
import { InputError } from "../../rule/input_error.ts";
import { textChunks } from "../../text/decode.ts";
import { RpuStore } from "../rpu_store.ts";

export const MAX_XML_SIZE: number = 512 << 20;
/** Dolby's schemas nest about 12 deep. */
export const MAX_XML_DEPTH = 64;
/** The limits of one piece, which is parsed whole: the document, a shot or a frame, less what is cut out of it. */
export const MAX_PIECE_ELEMENTS = 200_000;
export const MAX_PIECE_SIZE: number = 32 << 20;
/** The attribute that ties a placeholder to the run of pieces that it stands for. */
export const RUN_ATTRIBUTE = "_run";

/** A comment, CDATA, an instruction, the start of a DTD, or a tag. No branch can run past a `<` and then fail. */
const MARKUP = String.raw`<(?:!--[^]*?(?:-->|$)|!\[CDATA\[[^]*?(?:\]\]>|$)|\?[^]*?(?:\?>|$)|!DOCTYPE[^<>[]*\[|` +
  String.raw`/?([^\s<>/!?"']+)(?=[\s/>])[^<>"']*(?:(?:"[^<"]*"|'[^<']*')[^<>"']*){0,100000}>)`;

/** A piece whose end tag has not come yet. */
interface OpenPiece {
  name: string;
  depth: number;
  line: number;
  parts: string[];
  size: number;
  elements: number;
  /** The run that the next piece inside joins, while only white space has come since its last one. */
  run: { name: string; pieces: number[] } | undefined;
}

/** XML cut into pieces, each with its lines where they were. Whether it is well-formed is left to a parser. */
export class XmlPieces {
  private readonly deferred: readonly string[];
  /** The numbers of the pieces that each placeholder stands for. */
  private readonly runs: (number[] | undefined)[] = [];
  /** The line on which each piece starts. */
  readonly lines: number[] = [];
  private readonly store = new RpuStore();
  private readonly decoder = new TextDecoder();
  private readonly encoder = new TextEncoder();
  private readonly markup = new RegExp(MARKUP, "g");
  private scratch = new Uint8Array(0);
  private readonly open: OpenPiece[] = [];
  private depth = 0;
  private line = 1;

  constructor(deferred: readonly string[]) {
    this.deferred = deferred;
  }

  /** Reads the whole text, and gives the number of the piece that is the document. */
  async read(source: ByteSource, onProgress?: (done: number, total: number | undefined) => void): Promise<number> {
    const tooLarge = (): InputError => new InputError(`The XML is larger than the limit of ${MAX_XML_SIZE >> 20} MiB.`);
    if ((source.size ?? 0) > MAX_XML_SIZE) throw tooLarge();
    let pending = "";
    let held = 0;
    let size = 0;
    for await (const chunk of textChunks(source)) {
      if ((size += chunk.length) > MAX_XML_SIZE) throw tooLarge();
      pending += chunk;
      if (pending.length > MAX_PIECE_SIZE) throw this.tooMuchText();
      // A long comment is searched again only when it has doubled.
      if (pending.length < 2 * held) continue;
      pending = this.scan(pending, false);
      held = pending.length;
      onProgress?.(size, source.size);
    }
    let end = pending.length;
    // Editors and file copies leave zeros or Ctrl-Z after the end.
    while (end > 0 && pending.charCodeAt(end - 1) <= 0x20) end--;
    this.scan(pending.slice(0, end), true);
    if (this.open.length === 0) throw new InputError("The file is empty.");
    // If a piece is still open, the fault is in there, and a parser will name it.
    return this.keep(this.open.pop()!);
  }

  /** The pieces of a run. Each run is given once, so a placeholder forged in the text can't multiply them. */
  takeRun(run: number): number[] | undefined {
    const pieces = this.runs[run];
    if (pieces) this.runs[run] = undefined;
    return pieces;
  }

  text(piece: number): string {
    return this.decoder.decode(this.store.at(piece));
  }

  /** Takes the complete markup of `text`, and gives the rest. */
  private scan(text: string, isLast: boolean): string {
    let taken = 0;
    const takeTo = (end: number): void => this.take(text.slice(taken, taken = end));
    const refuse = (at: number, problem: string): InputError => {
      takeTo(at);
      return new InputError(`Line ${this.line}: ${problem}.`);
    };
    if (this.open.length === 0) {
      taken = text.search(/\S/);
      if (taken < 0) return text;
      if (text[taken] !== "<") throw new InputError("This is not XML.");
      this.line += countLines(text.slice(0, taken));
      this.begin("");
    }
    const { markup, open } = this;
    let complete = markup.lastIndex = taken;
    for (let match; (match = markup.exec(text));) {
      const { 1: name, index: start } = match;
      const after = markup.lastIndex;
      const piece = open[open.length - 1];
      if (name === undefined) {
        if (text.startsWith("<!D", start)) throw refuse(start, "A DOCTYPE that declares entities is not accepted");
        if (after === text.length) break;
      } else if (text[start + 1] === "/") {
        if (this.depth-- === piece.depth && open.length > 1) {
          takeTo(after);
          this.finish();
        }
      } else {
        const isEmpty = text[after - 2] === "/";
        if (!isEmpty && ++this.depth > MAX_XML_DEPTH) {
          throw refuse(start, `Elements nest deeper than the limit of ${MAX_XML_DEPTH}`);
        }
        // Each piece repeats the line ends of those inside it, so they nest no deeper than there are kinds.
        if (!isEmpty && open.length <= this.deferred.length && this.deferred.includes(localName(name))) {
          takeTo(start);
          this.begin(localName(name));
        } else if (++piece.elements > MAX_PIECE_ELEMENTS) {
          throw refuse(start, `There are more elements in one place than the limit of ${MAX_PIECE_ELEMENTS}`);
        }
      }
      complete = after;
    }
    takeTo(isLast ? text.length : complete);
    return text.slice(taken);
  }

  private begin(name: string): void {
    this.open.push({ name, depth: this.depth, line: this.line, parts: [], size: 0, elements: 0, run: undefined });
  }

  private take(text: string): void {
    const piece = this.open[this.open.length - 1];
    const lines = countLines(text);
    this.line += lines;
    const isBlank = piece.run !== undefined && !/\S/.test(text);
    if (!isBlank) piece.run = undefined;
    this.append(piece, isBlank ? "\n".repeat(lines) : text);
  }

  private append(piece: OpenPiece, text: string): void {
    if ((piece.size += text.length) > MAX_PIECE_SIZE) throw this.tooMuchText();
    piece.parts.push(text);
  }

  private finish(): void {
    const piece = this.open.pop()!;
    const parent = this.open[this.open.length - 1];
    if (parent.run?.name !== piece.name) {
      parent.run = { name: piece.name, pieces: [] };
      parent.elements++;
      this.append(parent, `<${piece.name} ${RUN_ATTRIBUTE}="${this.runs.push(parent.run.pieces) - 1}"/>`);
    }
    parent.run.pieces.push(this.keep(piece));
    this.append(parent, "\n".repeat(this.line - piece.line));
  }

  private keep({ parts, line }: OpenPiece): number {
    const text = parts.join("").replace(/\n[ \t]+/g, "\n");
    if (3 * text.length > this.scratch.length) this.scratch = new Uint8Array(3 * text.length);
    this.store.add(this.scratch, 0, this.encoder.encodeInto(text, this.scratch).written);
    return this.lines.push(line) - 1;
  }

  private tooMuchText(): InputError {
    return new InputError(
      `Line ${this.line}: There is more text in one place than the limit of ${MAX_PIECE_SIZE >> 20} MiB.`,
    );
  }
}

export function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

/** The number of line ends in `text`. */
export function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

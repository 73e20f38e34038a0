import { concatBytes } from "../../../bits/bytes.ts";
import type { Box } from "./boxes.ts";
import { flagsOf, need, setUint, signedWord, uint } from "./fields.ts";

const DATA_OFFSET = 1;
const FIRST_FLAGS = 4;
/** The fields that a trun box may have for each sample, by their flags. */
export const DURATION = 0x100;
export const SIZE = 0x200;
export const FLAGS = 0x400;
export const COMPOSITION_OFFSET = 0x800;
export type Column = typeof DURATION | typeof SIZE | typeof FLAGS | typeof COMPOSITION_OFFSET;
export type Defaults = Readonly<Record<Column, number>>;

/** A trun box, changed in place. It gets a field only when a value differs from what holds without it. */
export class TrackRun {
  readonly count: number;
  /** Where its samples lie in the source. */
  readonly start: number;
  readonly end: number;
  private flags: number;

  /** Its data offset counts from `base`. Without one, its samples are at `next`. */
  constructor(private readonly box: Box, private readonly defaults: Defaults, base: number, next: number) {
    this.flags = flagsOf(box);
    this.count = uint(box, 4);
    need(box, this.fieldAt(this.count, DURATION));
    this.start = this.has(DATA_OFFSET) ? base + (uint(box, 8) | 0) : next;
    this.end = this.start + (this.has(SIZE) ? 0 : this.count * defaults[SIZE]);
    if (this.has(SIZE)) { for (let i = 0; i < this.count; i++) this.end += this.get(i, SIZE); }
  }

  has(flag: number): boolean {
    return (this.flags & flag) !== 0;
  }

  get(index: number, column: Column): number {
    if (column === FLAGS && index === 0 && this.has(FIRST_FLAGS)) return uint(this.box, this.firstFlagsAt());
    const value = this.has(column) ? uint(this.box, this.fieldAt(index, column)) : this.defaults[column];
    return column === COMPOSITION_OFFSET ? value | 0 : value;
  }

  set(index: number, column: Column, value: number): void {
    if (value === this.get(index, column)) return;
    if (column === FLAGS && index === 0 && (this.has(FIRST_FLAGS) || !this.has(FLAGS))) {
      return this.setHeadField(FIRST_FLAGS, this.firstFlagsAt(), value);
    }
    if (!this.has(column)) this.addColumn(column);
    // Composition offsets are signed from version 1 on.
    if (value < 0) this.box.body[0] ||= 1;
    setUint(
      this.box,
      this.fieldAt(index, column),
      4,
      column === COMPOSITION_OFFSET ? signedWord("trun", value) : value,
    );
  }

  /** Says that its samples are now at `start`. `base` and `next` are as for the constructor, but in the output. */
  place(start: number, base: number, next: number): void {
    if (this.has(DATA_OFFSET) || start !== next) this.setHeadField(DATA_OFFSET, 8, signedWord("trun", start - base));
  }

  private firstFlagsAt(): number {
    return this.has(DATA_OFFSET) ? 12 : 8;
  }

  private fieldAt(index: number, column: Column): number {
    const columns = this.flags >> 8 & 15;
    return this.firstFlagsAt() + (this.flags & FIRST_FLAGS) + index * rowSize(columns) +
      rowSize(columns & (column >> 8) - 1);
  }

  private setHeadField(flag: number, at: number, value: number): void {
    const { box } = this;
    if (!this.has(flag)) box.body = concatBytes([box.body.subarray(0, at), [0, 0, 0, 0], box.body.subarray(at)]);
    setUint(box, 1, 3, this.flags |= flag);
    setUint(box, at, 4, value);
  }

  private addColumn(added: Column): void {
    const { box, count } = this;
    const columns = ([DURATION, SIZE, FLAGS, COMPOSITION_OFFSET] as const).filter((c) => c === added || this.has(c));
    const values = columns.map((column) => Uint32Array.from({ length: count }, (_, i) => this.get(i, column)));
    // The flags of the first sample may not stand beside flags for each.
    this.flags = (this.flags | added) & (added === FLAGS ? ~FIRST_FLAGS : ~0);
    const head = box.body.subarray(0, this.fieldAt(0, DURATION));
    box.body = new Uint8Array(this.fieldAt(count, DURATION));
    box.body.set(head);
    setUint(box, 1, 3, this.flags);
    columns.forEach((column, k) => values[k].forEach((value, i) => setUint(box, this.fieldAt(i, column), 4, value)));
  }
}

function rowSize(columns: number): number {
  return 4 * ((columns & 1) + (columns >> 1 & 1) + (columns >> 2 & 1) + (columns >> 3));
}

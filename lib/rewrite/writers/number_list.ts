import { firstPassing } from "./search.ts";

const PAGE_BITS = 12;
const PAGE_SIZE = 1 << PAGE_BITS;

/** A list with a number for each sample of a film. It grows by pages: an array would leave its outgrown copies behind. */
export class NumberList {
  length = 0;
  /** The first is a plain array, since most lists are those of one short fragment. */
  private readonly pages: (number[] | Float64Array)[] = [[]];

  push(value: number): void {
    if (this.length === this.pages.length * PAGE_SIZE) this.pages.push(new Float64Array(PAGE_SIZE));
    this.set(this.length++, value);
  }

  /** Undefined outside the list. */
  find(index: number): number | undefined {
    return index >= 0 && index < this.length ? this.at(index) : undefined;
  }

  at(index: number): number {
    return this.pages[index >> PAGE_BITS][index & PAGE_SIZE - 1];
  }

  set(index: number, value: number): void {
    this.pages[index >> PAGE_BITS][index & PAGE_SIZE - 1] = value;
  }

  /** In a list that never falls: the index of the first number above `value`, or the length. */
  firstAbove(value: number): number {
    return firstPassing(this.length, (i) => this.at(i) > value);
  }
}

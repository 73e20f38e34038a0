import { NumberList } from "../number_list.ts";

/** Maps old positions to new ones. It stores only the positions where the distance between the two changes. */
export class Moves {
  private readonly starts = new NumberList();
  private readonly distances = new NumberList();

  /** Says that the bytes from `old` on now lie at `moved`. Calls come in the order of `old`. */
  add(old: number, moved: number): void {
    if (moved - old === (this.distances.find(this.distances.length - 1) ?? 0)) return;
    this.starts.push(old);
    this.distances.push(moved - old);
  }

  map(old: number): number {
    return old + (this.distances.find(this.starts.firstAbove(old) - 1) ?? 0);
  }
}

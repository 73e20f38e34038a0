/** Maps old positions to new ones. It stores only the positions where the distance between the two changes. */
export class Moves {
  private readonly starts: number[] = [];
  private readonly distances: number[] = [];

  /** Says that the bytes from `old` on now lie at `moved`. Calls come in the order of `old`. */
  add(old: number, moved: number): void {
    if (moved - old === (this.distances.at(-1) ?? 0)) return;
    this.starts.push(old);
    this.distances.push(moved - old);
  }

  map(old: number): number {
    let [low, high] = [0, this.starts.length];
    while (low < high) {
      const middle = low + high >>> 1;
      if (this.starts[middle] <= old) low = middle + 1;
      else high = middle;
    }
    return low === 0 ? old : old + this.distances[low - 1];
  }
}

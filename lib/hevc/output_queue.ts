/** No conforming picture is preceded in decoding order by more pictures that follow it in output order. */
const MAX_REORDER = 16;

/** Puts the pictures of a coded video sequence in output order, whatever its SPS claims. */
export class OutputQueue<T> {
  private readonly pocs: number[] = [];
  private readonly items: T[] = [];

  constructor(private readonly output: (item: T) => void) {}

  add(poc: number, item: T): void {
    const { pocs, items } = this;
    let at = pocs.length;
    for (; at > 0 && pocs[at - 1] > poc; at--) {
      pocs[at] = pocs[at - 1];
      items[at] = items[at - 1];
    }
    pocs[at] = poc;
    items[at] = item;
    if (pocs.length <= MAX_REORDER) return;
    pocs.shift();
    this.output(items.shift()!);
  }

  /** Outputs all that wait, at the end of a sequence. */
  flush(): void {
    this.pocs.length = 0;
    for (const item of this.items.splice(0)) this.output(item);
  }
}

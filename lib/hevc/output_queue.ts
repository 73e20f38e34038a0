/** No conforming picture is preceded in decoding order by more pictures that follow it in output order. */
const MAX_REORDER = 16;
/** The size of the ring, less 1: a power of two above `MAX_REORDER`. */
const SLOT = 31;

/** Puts the pictures of a coded video sequence in output order, whatever its SPS claims. */
export class OutputQueue<T> {
  private readonly output: (item: T) => void;
  /** A ring of those that wait, sorted from `first` on. */
  private readonly pocs = new Float64Array(SLOT + 1);
  private readonly items: (T | undefined)[] = new Array(SLOT + 1).fill(undefined);
  private first = 0;
  private waiting = 0;

  constructor(output: (item: T) => void) {
    this.output = output;
  }

  add(poc: number, item: T): void {
    const { pocs, items, first } = this;
    let at = first + this.waiting++ & SLOT;
    for (let from = at - 1 & SLOT; at !== first && pocs[from] > poc; from = at - 1 & SLOT) {
      pocs[at] = pocs[from];
      items[at] = items[from];
      at = from;
    }
    pocs[at] = poc;
    items[at] = item;
    if (this.waiting > MAX_REORDER) this.outputFirst();
  }

  /** Outputs all that wait, at the end of a sequence. */
  flush(): void {
    while (this.waiting > 0) this.outputFirst();
  }

  private outputFirst(): void {
    const { items, first } = this;
    const item = items[first]!;
    items[first] = undefined;
    this.first = first + 1 & SLOT;
    this.waiting--;
    this.output(item);
  }
}

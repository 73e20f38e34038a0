import type { SampleWindow } from "../sample_window.ts";
import { childrenNamed, ElementHeader, numberIn, quietReader } from "./ebml.ts";
import { SEEK_HEAD } from "./elements.ts";

/** A Segment may have two. */
const MAX_SEEK_HEADS = 2;

/** The SeekHeads before the first Cluster of a Segment. They are read only if an element must be found through them. */
export class SeekHeads {
  private readonly headers: ElementHeader[] = [];

  /** Positions count from `segmentStart`, the offset of the Segment's data. */
  constructor(private readonly segmentStart: number) {}

  add(header: ElementHeader): void {
    if (this.headers.length < MAX_SEEK_HEADS) this.headers.push(Object.assign(new ElementHeader(), header));
  }

  /** Whether one points to `target`, or to a further SeekHead, where mkvpropedit lists what it has moved. */
  async leadTo(window: SampleWindow, target: ElementHeader): Promise<boolean> {
    for (const header of this.headers) {
      for (const seek of childrenNamed(await quietReader(window).read(header), "Seek")) {
        const id = numberIn(seek, "SeekID");
        const offset = this.segmentStart + (numberIn(seek, "SeekPosition") ?? 0);
        if (id === SEEK_HEAD || (id === target.id && offset === target.offset)) return true;
      }
    }
    return false;
  }
}

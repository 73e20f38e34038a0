import type { SamplePatch } from "../container.ts";
import { damaged } from "./refusals.ts";

/** The samples that the edit has finished and the writer has not reached yet. */
export class PatchQueue {
  /** No more will come. */
  ended = false;
  private patches: SamplePatch[] = [];
  private next = 0;

  add(patch: SamplePatch): void {
    if (this.next > 0 && 2 * this.next >= this.patches.length) {
      this.patches = this.patches.slice(this.next);
      this.next = 0;
    }
    this.patches.push(patch);
  }

  /** Whether all samples before `offset` have come. */
  covers(offset: number): boolean {
    return this.ended || (this.patches.at(-1)?.offset ?? -1) >= offset;
  }

  /** Whether a sample in the queue gets new bytes. */
  addsBytes(): boolean {
    return this.patches.some(({ units }) => units?.some((unit) => unit instanceof Uint8Array));
  }

  /** The patch for the frame at `offset`. If the demuxer saw other frames than the writer does, the file is refused. */
  take(offset: number): SamplePatch {
    const patch = this.patches.at(this.next++);
    if (patch?.offset === offset) return patch;
    throw damaged("a frame of the edited track can't be read", Math.min(offset, patch?.offset ?? offset));
  }

  /** Refuses a file with samples that the writer has not met. */
  expectEmpty(): void {
    const left = this.patches.at(this.next);
    if (left) throw damaged("a frame lies outside the clusters", left.offset);
  }
}

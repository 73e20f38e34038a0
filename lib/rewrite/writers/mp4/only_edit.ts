import { type Box, leaf, openBox, optional, required } from "./boxes.ts";
import { setUint, uint, versionedSize } from "./fields.ts";

/**
 * The edit list of a track, where it is one edit that plays the samples. FFmpeg writes such an edit to take back the
 * delay of reordered pictures, also when it leaves out that delay. The edit then hides the first pictures.
 */
export class OnlyEdit {
  static of(trak: Box, moov: Box): OnlyEdit | undefined {
    const edts = optional(trak, "edts");
    const elst = edts && optional(openBox(leaf(edts, edts.body), 0), "elst");
    return elst && uint(elst, 4) === 1 ? new OnlyEdit(elst, trak, moov) : undefined;
  }

  private constructor(private readonly elst: Box, private readonly trak: Box, private readonly moov: Box) {}

  /** The track's time at which it starts to show pictures. */
  get start(): number {
    const size = versionedSize(this.elst);
    return uint(this.elst, 8 + size, size);
  }

  /** If it reaches `oldEnd`, it goes on to the later `end`. Both are times of the track. */
  followEnd(oldEnd: number, end: number): void {
    const { elst, start } = this;
    const [mvhd, tkhd] = [required(this.moov, "mvhd"), required(this.trak, "tkhd")];
    const movieTicks = timescaleOf(mvhd) / timescaleOf(required(required(this.trak, "mdia"), "mdhd"));
    const [old, needed] = [uint(elst, 8, versionedSize(elst)), Math.ceil((end - start) * movieTicks)];
    // A duration of 0 shows all. Any other is rounded to the movie's ticks.
    if (old === 0 || old + 1 < (oldEnd - start) * movieTicks || !Number.isFinite(needed)) return;
    raise(elst, 8, needed);
    raise(tkhd, 12 + 2 * versionedSize(tkhd), needed);
    raise(mvhd, 8 + 2 * versionedSize(mvhd), needed);
  }
}

function timescaleOf(header: Box): number {
  return uint(header, 4 + 2 * versionedSize(header));
}

function raise(box: Box, at: number, least: number): void {
  const size = versionedSize(box);
  if (uint(box, at, size) < least && least < 256 ** size) setUint(box, at, size, least);
}

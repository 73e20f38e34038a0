// The sidx and ssix boxes. They keep their sizes, and are changed in place once the whole file is laid out.
import type { Box } from "./boxes.ts";
import { need, setUint, uint, versionedSize } from "./fields.ts";
import type { FragmentChanges, FragmentLog } from "./fragment_log.ts";
import type { OffsetMap } from "./offset_map.ts";
import { damaged, tooLarge } from "./refusals.ts";

const REFERS_TO_INDEX = 2 ** 31;

export class SegmentIndex {
  /** Where each reference starts in the source, and then where the last one ends. */
  private readonly edges: number[];
  private readonly fieldSize: number;
  private readonly tableAt: number;

  constructor(private readonly box: Box) {
    const size = this.fieldSize = versionedSize(box);
    this.tableAt = 16 + 2 * size;
    const count = uint(box, this.tableAt - 2, 2);
    need(box, this.tableAt + 12 * count);
    this.edges = [box.end + uint(box, 12 + size, size)];
    for (let i = 0; i < count; i++) this.edges.push(this.edges[i] + uint(box, this.tableAt + 12 * i) % REFERS_TO_INDEX);
  }

  /** Whether it points into the middle of a fragment. FFmpeg writes such a box for a track with gaps, like subtitles. */
  isAstray(map: OffsetMap): boolean {
    return this.edges.some((edge) => !map.keeps(edge, edge));
  }

  place(map: OffsetMap): void {
    const { box, fieldSize } = this;
    const edges = this.edges.map((edge) => map.at(edge));
    setUint(box, 12 + fieldSize, fieldSize, edges[0] - map.at(box.end));
    for (let i = 1, at = this.tableAt; i < edges.length; i++, at += 12) {
      const size = edges[i] - edges[i - 1];
      if (size >= REFERS_TO_INDEX) throw tooLarge("a segment grows past the 2 GiB that a sidx box can state");
      setUint(box, at, 4, (uint(box, at) >= REFERS_TO_INDEX ? REFERS_TO_INDEX : 0) + size);
    }
  }

  /** Follows the new times and sync flags of the track that it indexes, whose ticks are `timescale` a second. */
  followMarks(log: FragmentLog, timescale: number): void {
    const { box, edges, fieldSize } = this;
    const parts = edges.map((edge, i) => log.within(edge, edges[i + 1] ?? edge));
    const shifts = parts.map((fragments) => Math.round(startShift(fragments) * uint(box, 8) / timescale) || 0);
    if (shifts[0] !== 0) setUint(box, 12, fieldSize, Math.max(0, uint(box, 12, fieldSize) + shifts[0]));
    for (let i = 0, at = this.tableAt; i + 1 < edges.length; i++, at += 12) {
      setUint(box, at + 4, 4, Math.max(0, uint(box, at + 4) + shifts[i + 1] - shifts[i]));
      // Zeros say that nothing is known about its access points.
      if (parts[i][0]?.lostFirstSync) setUint(box, at + 8, 4, 0);
    }
  }

  /** Updates the ssix box that follows it, which splits each reference into ranges. */
  placeRanges(ssix: Box, map: OffsetMap): void {
    const count = uint(ssix, 4);
    if (count >= this.edges.length) throw damaged("a ssix box has more subsegments than its sidx box");
    for (let i = 0, at = 8; i < count; i++) {
      let start = this.edges[i];
      for (let ranges = uint(ssix, (at += 4) - 4); ranges > 0; ranges--, at += 4) {
        const end = start + uint(ssix, at + 1, 3);
        setUint(ssix, at + 1, 3, map.exact(end, "ssix") - map.at(start));
        start = end;
      }
    }
  }
}

/** How far the earliest time of some fragments has moved. */
function startShift(fragments: readonly FragmentChanges[]): number {
  const earliest = (key: "start" | "oldStart"): number => fragments.reduce((a, b) => Math.min(a, b[key]), Infinity);
  return fragments.length > 0 ? earliest("start") - earliest("oldStart") : 0;
}

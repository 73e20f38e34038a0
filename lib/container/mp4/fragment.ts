import { type Box, type BoxContext, child, children, parseBox, required, tableOf } from "./box_tree.ts";
import { fragmentTrack } from "./rules.ts";
import { type CursorTrack, SampleCursor } from "./sample_cursor.ts";
import { decodeTime, type TrackExtends, trackFragmentHeader, trackRun } from "./syntax.ts";

const DURATION_IS_EMPTY = 0x10000;
const DEFAULT_BASE_IS_MOOF = 0x20000;
const HAS_DURATION = 0x100;
const HAS_SIZE = 0x200;
const HAS_FLAGS = 0x400;
const HAS_COMPOSITION_OFFSET = 0x800;

/** A trun box with its defaults. Each field of a sample is at its `...At` in an entry, or -1 if the default holds. */
export interface Run {
  view: DataView;
  count: number;
  stride: number;
  /** File offset of the first sample. */
  offset: number;
  durationAt: number;
  sizeAt: number;
  flagsAt: number;
  compositionOffsetAt: number;
  duration: number;
  size: number;
  flags: number;
  firstFlags: number | undefined;
}

/** A traf box, with the place of its samples worked out. */
export interface TrackFragment {
  box: Box;
  trackId: number;
  entryIndex: number;
  base: number;
  /** The decoding time of its first sample, if it has a tfdt box. */
  decodeTime: number | undefined;
  /** It stands for a stretch of time without samples. */
  isEmpty: boolean;
  runs: Run[];
}

/** Reads the traf boxes of a moof box. `defaults` has the trex box of each track. */
export function readFragments(
  context: BoxContext,
  moof: Box,
  defaults: ReadonlyMap<number, TrackExtends>,
): TrackFragment[] {
  const fragments: TrackFragment[] = [];
  let dataEnd = moof.offset;
  for (const box of children(moof, "traf")) {
    const header = parseBox(context, required(context, box, "tfhd"), trackFragmentHeader);
    if (!header) continue;
    const trex = defaults.get(header.track_ID);
    if (!trex) {
      const message = `A fragment has the track_ID ${header.track_ID}, for which the moov box has no trex box.`;
      context.findings.at(box.offset).check(fragmentTrack, { field: "track_ID", actual: header.track_ID, message });
      continue;
    }
    const base = dataEnd = header.base_data_offset ?? (header.flags & DEFAULT_BASE_IS_MOOF ? moof.offset : dataEnd);
    const runs: Run[] = [];
    for (const trun of children(box, "trun")) {
      const head = parseBox(context, trun, trackRun);
      if (!head) break;
      let stride = 0;
      const place = (flag: number): number => head.flags & flag ? (stride += 4) - 4 : -1;
      const [durationAt, sizeAt, flagsAt] = [place(HAS_DURATION), place(HAS_SIZE), place(HAS_FLAGS)];
      const compositionOffsetAt = place(HAS_COMPOSITION_OFFSET);
      const at = 8 + (head.flags & 1) * 4 + (head.flags & 4);
      const { view, count } = tableOf(context, trun, at, head.sample_count, stride);
      const run: Run = {
        view,
        count,
        stride,
        offset: head.data_offset === undefined ? dataEnd : base + head.data_offset,
        durationAt,
        sizeAt,
        flagsAt,
        compositionOffsetAt,
        duration: header.default_sample_duration ?? trex.default_sample_duration,
        size: header.default_sample_size ?? trex.default_sample_size,
        flags: header.default_sample_flags ?? trex.default_sample_flags,
        firstFlags: head.first_sample_flags,
      };
      dataEnd = run.offset + (sizeAt < 0 ? count * run.size : 0);
      for (let i = 0; sizeAt >= 0 && i < count; i++) dataEnd += view.getUint32(i * stride + sizeAt);
      if (count > 0) runs.push(run);
    }
    const entryIndex = header.sample_description_index ?? trex.default_sample_description_index;
    fragments.push({
      box,
      trackId: header.track_ID,
      entryIndex,
      base,
      decodeTime: parseBox(context, child(box, "tfdt"), decodeTime)?.baseMediaDecodeTime,
      isEmpty: (header.flags & DURATION_IS_EMPTY) !== 0,
      runs,
    });
  }
  return fragments;
}

/** The samples of a traf box. */
export class FragmentCursor extends SampleCursor {
  private readonly fragment: TrackFragment;
  private run = 0;
  private inRun = 0;

  constructor(context: BoxContext, fragment: TrackFragment, track: CursorTrack) {
    super(context, fragment.box, track, fragment.base);
    this.fragment = fragment;
    this.entryIndex = fragment.entryIndex;
  }

  protected locate(): boolean {
    const { sample, inRun, fragment, track: { clock } } = this;
    if (this.index === 0 && fragment.isEmpty) clock.timeline++;
    if (this.run >= fragment.runs.length) return false;
    sample.startsFragment = this.index === 0;
    sample.decodeTimeJump = sample.startsFragment && fragment.decodeTime !== undefined
      ? clock.moveTo(fragment.decodeTime)
      : 0;
    const run = fragment.runs[this.run];
    const at = inRun * run.stride;
    sample.offset = inRun === 0 ? run.offset : sample.offset + sample.size;
    sample.size = run.sizeAt < 0 ? run.size : run.view.getUint32(at + run.sizeAt);
    const flags = inRun === 0 && run.firstFlags !== undefined
      ? run.firstFlags
      : run.flagsAt < 0
      ? run.flags
      : run.view.getUint32(at + run.flagsAt);
    sample.sync = (flags & 0x10000) === 0;
    sample.isLeading = flags >> 26 & 3;
    sample.dependsOn = flags >> 24 & 3;
    sample.compositionOffsetIn = run.compositionOffsetAt < 0 ? undefined : "trun";
    sample.times = clock.next(
      run.durationAt < 0 ? run.duration : run.view.getUint32(at + run.durationAt),
      run.compositionOffsetAt < 0 ? 0 : run.view.getInt32(at + run.compositionOffsetAt),
    );
    if (++this.inRun === run.count) {
      this.run++;
      this.inRun = 0;
    }
    return true;
  }
}

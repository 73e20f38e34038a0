import { StructReader } from "../../media/struct_reader.ts";
import { Findings } from "../../rule/findings.ts";
import type { SampleWindow } from "../sample_window.ts";
import { boxAt, BoxTreeReader, MAX_BOX_HEADER } from "./box_tree.ts";
import { readFragments } from "./fragment.ts";
import type { Movie } from "./movie.ts";

/** Bounds the time spent on a file with a fragment for each picture. */
const MAX_SURVEYED_BOXES = 4096;
/** A source without a size is still being put together, as from the segments of a manifest. Going far costs downloads. */
const MAX_UNSIZED_SURVEY = 4 << 20;

/** Gives the survey of each track the sample durations of the fragments from `from` on. */
export async function surveyFragments(window: SampleWindow, from: number, movie: Movie): Promise<void> {
  // The pass that follows reports and shows all that is met here.
  const context = { findings: new Findings(), structs: new StructReader() };
  const trees = new BoxTreeReader(window, context);
  /** The duration of each track's latest sample, held back since muxers guess that of the last. */
  const latest = new Map<number, number>();
  for (let offset = from, boxes = 0; boxes < MAX_SURVEYED_BOXES; boxes++) {
    if (window.source.size === undefined && offset - from > MAX_UNSIZED_SURVEY) return;
    const box = boxAt(window, offset, await window.fetch(offset, MAX_BOX_HEADER), Infinity);
    if (!box || box.end < box.start || box.end === Infinity || box.type === "moov") return;
    offset = box.end;
    if (box.type !== "moof") continue;
    await trees.read(box);
    for (const { trackId, runs } of readFragments(context, box, movie.defaults)) {
      const survey = movie.tracks.find(({ id }) => id === trackId)?.survey;
      if (!survey) continue;
      for (const { view, count, stride, durationAt, duration } of runs) {
        if (latest.has(trackId)) survey.add(latest.get(trackId)!);
        if (durationAt < 0) survey.add(duration, count - 1);
        else for (let i = 0; i < count - 1; i++) survey.add(view.getUint32(i * stride + durationAt));
        latest.set(trackId, durationAt < 0 ? duration : view.getUint32((count - 1) * stride + durationAt));
      }
    }
  }
}

import type { Ratio } from "../../media/video_format.ts";
import { RateSurvey } from "../frame_rate.ts";
import type { SampleWindow } from "../sample_window.ts";
import { BlockHeader, MAX_BLOCK_HEADER } from "./block.ts";
import { ElementHeader, MAX_ELEMENT_HEADER, unsigned } from "./ebml.ts";
import { BLOCK, BLOCK_GROUP, CLUSTER, EBML, SIMPLE_BLOCK, TIMESTAMP } from "./elements.ts";
import type { TrackEntry } from "./track_entry.ts";

/** The survey reads this many frames from the start, and as many again in stretches spread over the file. */
const FRAMES = 1024;
const STRETCH = 128;
const MAX_ELEMENTS = 200_000;
/** Blocks come in decoding order, so a cut leaves holes among this many timestamps next to it. */
const REORDER_DEPTH = 16;
/** Files that were cut short often lack a few of their last pictures. */
const RAGGED_END = 4;

/** The constant frame rates of `tracks`, by track number, from the timestamps of the clusters from `from` on. */
export async function surveyRates(
  window: SampleWindow,
  from: number,
  tracks: readonly TrackEntry[],
  timescale: number,
): Promise<Map<number, Ratio | undefined>> {
  const followed = new Map(
    tracks.map((track) => [track.number, { track, survey: new RateSurvey(timescale), times: [] as number[] }]),
  );
  const [element, block] = [new ElementHeader(), new BlockHeader()];
  let [frames, inStretch, clusterTime] = [0, 0, 0];
  let startsCut = false;
  const endStretch = (endsCut: boolean): void => {
    for (const { survey, times } of followed.values()) {
      times.sort((a, b) => a - b);
      const last = times.length - (endsCut ? REORDER_DEPTH : times.length > 6 * RAGGED_END ? RAGGED_END : 0);
      for (let i = startsCut ? REORDER_DEPTH : 0; i + 1 < last; i++) survey.add(times[i + 1] - times[i]);
      if (startsCut && times.length > 0) survey.gap();
      times.length = 0;
    }
    startsCut = true;
    inStretch = 0;
  };

  const headers = MAX_ELEMENT_HEADER + MAX_BLOCK_HEADER;
  let offset = from;
  let endsCut = true;
  for (let count = 0; count < MAX_ELEMENTS && frames < 3 * FRAMES * tracks.length; count++) {
    const available = window.holds(offset, headers) ? headers : await window.fetch(offset, headers);
    if (element.read(window, offset, available) !== "whole" || element.id === EBML) {
      endsCut = window.cutShort;
      break;
    }
    const { id, start, end } = element;
    const held = Math.min(end, offset + available) - start;
    if (
      id === CLUSTER && end < Infinity && window.source.size !== undefined &&
      (inStretch === 0 || inStretch >= STRETCH * tracks.length)
    ) {
      if (frames >= FRAMES * tracks.length * (1 + offset / window.source.size)) {
        if (inStretch > 0) endStretch(true);
        offset = end;
        continue;
      }
    }
    if (id === TIMESTAMP) clusterTime = unsigned(window.bytes, start - window.position, held);
    else if ((id === SIMPLE_BLOCK || id === BLOCK) && block.read(window.bytes, start - window.position, held)) {
      const known = followed.get(block.track);
      for (let i = 0; known && i < block.frames; i++, frames++, inStretch++) {
        known.times.push(
          clusterTime + block.timestamp + Math.round(i * (known.track.defaultDuration ?? 0) * timescale),
        );
      }
      if (known) window.passed(end - start);
    }
    offset = id === CLUSTER || id === BLOCK_GROUP ? start : end;
    if (offset === Infinity) break;
  }
  endStretch(endsCut);
  return new Map([...followed].map(([number, { track, survey }]) => [number, survey.rate(track.defaultDuration)]));
}

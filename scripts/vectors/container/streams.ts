// The streams that the container suites share.
import { Nal } from "../../../lib/hevc/syntax/nal.ts";
import type { StreamSpec } from "../hevc/build.ts";
import { type CodedTrack, hevcTrack } from "./track.ts";

/** An IDR picture and a picture that refers to it. Each sample is one NAL unit, which makes it easy to edit. */
export const TWO_PICTURES: StreamSpec = { pictures: [{}, { refs: [0] }], hash: false };

/** Two sequences of two pictures, each with a delimiter, and with the parameter sets before each IDR picture. */
export const TWO_SEQUENCES: StreamSpec = {
  pictures: [
    { delimiter: 0, dataSize: 200 },
    { delimiter: 1, refs: [0] },
    { delimiter: 0, type: Nal.IDR_N_LP, parameterSets: true },
    { delimiter: 1, poc: 1, refs: [0] },
  ],
};

/** `TWO_PICTURES` as a track. */
export const track: CodedTrack = hevcTrack(TWO_PICTURES);

/** A track with other sync marks. */
export function marked(track: CodedTrack, ...sync: boolean[]): CodedTrack {
  return { ...track, samples: track.samples.map(({ data }, i) => ({ data, sync: sync[i] })) };
}

/** A track whose last sample is changed. */
export function withLastSample(track: CodedTrack, change: (data: Uint8Array) => Uint8Array): CodedTrack {
  const last = track.samples.at(-1)!;
  return { ...track, samples: track.samples.with(-1, { ...last, data: change(last.data) }) };
}

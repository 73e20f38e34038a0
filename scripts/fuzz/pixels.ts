// Gives damaged input to the pixel checks. A stand-in takes the place of FFmpeg, so that only our own code is tried.
import { type Decoder, pictureSize } from "../../lib/pixels/decoder.ts";
import * as api from "../../mod.ts";
import { paint, y4m } from "../pixels/film.ts";
import { syntheticDecoder } from "../pixels/synthetic.ts";
import type { Case } from "./case.ts";

/** Painting a larger picture would only slow the run. */
const MOST_PICTURE_BYTES = 1 << 18;
const Y4M_FORMATS = [["420p10", 10, "4:2:0"], ["444", 8, "4:4:4"], ["mono12", 12, "4:0:0"]] as const;

export async function fuzzY4m(c: Case): Promise<unknown> {
  const [tag, bitDepth, chroma] = c.pick(Y4M_FORMATS);
  const frame = paint({ nits: 200, bars: 2 }, { width: 16, height: 8, bitDepth, chroma });
  const header = `W16 H8 F24000:1001 Ip A1:1 C${tag} XCOLORRANGE=LIMITED`;
  const bytes = new Uint8Array(await y4m(header, [frame, frame]).arrayBuffer());
  const input = c.mutate({ name: "y4m", bytes, isText: c.oneIn(2) });
  return api.measure(c.source(input), { start: c.maybe(0.04, 4), series: c.oneIn(3) });
}

export function fuzzDecoding(c: Case, kinds: readonly string[]): Promise<unknown> {
  const painter = syntheticDecoder(() => c.oneIn(12) ? c.maybe("it is damaged") : { nits: c.pick([0, 100, 4000]) });
  const decoder: Decoder = {
    start: (job) =>
      pictureSize(job.layout) <= MOST_PICTURE_BYTES
        ? painter.start(job)
        : Promise.reject(new api.InputError("The picture is too large for this decoder.")),
  };
  const input = c.mutated(...kinds);
  return c.oneIn(3) ? api.measure(input, { decoder }) : api.validate(input, { decode: api.pixelChecks(decoder) });
}

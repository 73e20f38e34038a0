// Films with a second track and with indexes, in each layout. The vectors' files have neither.
import { AUDIO, type Block, filmFile, LAYER, VIDEO } from "../films/matroska_film.ts";
import { filmTrack, unit } from "../films/mp4_copy.ts";
import { muxed } from "../films/mp4_film.ts";
import { hevcTrack } from "../vectors/container/track.ts";
import { doviSpec } from "../vectors/dovi/build.ts";
import { accessUnits } from "../vectors/hevc/build.ts";
import { numberedRpu } from "../fixtures/metadata.ts";
import { encodeRpu } from "../../mod.ts";

const FRAMES = 4;
const SPEC = doviSpec(Array.from({ length: FRAMES }, () => []));

/** The units of each frame, which end in an RPU. */
function frames(): Uint8Array[][] {
  return accessUnits(SPEC).map((units, i) => [...units, encodeRpu(numberedRpu(i), "nal")]);
}

export function mp4Films(): Uint8Array[] {
  const samples = frames().map((units, i) => ({ units, sync: i === 0, delay: 0 }));
  const tracks = [{ id: 1, samples }, filmTrack(2, FRAMES)];
  return ([
    { layout: "faststart" },
    { layout: "faststart", sizes: 8, mdat: "open" },
    { layout: "moov-last", wideOffsets: true, mdat: "large", reversed: true },
    { layout: "fragmented", indexed: true },
    { layout: "fragmented", base: "file", separate: true, sizes: "constant" },
    { layout: "fragmented", base: "previous", perChunk: 4 },
  ] as const).map((layout) => muxed({ tracks, ...layout }).bytes());
}

export function matroskaFilms(): Uint8Array[] {
  const blocks = frames().map((units, i): Block[] => {
    const time = 1000 * (i >> 1) + 40 * i;
    return [
      { track: VIDEO, time, sync: i === 0, cued: i === 0, frames: [units], group: i % 2 ? [] : undefined },
      { track: LAYER, time, sync: true, cued: true, frames: [[unit(9, i)], [unit(12, i)]], lacing: "xiph" },
      { track: AUDIO, time, sync: true, frames: [[unit(7, i)]] },
    ];
  });
  const film = {
    clusters: [blocks.slice(0, 2).flat(), blocks.slice(2).flat()],
    layer: true,
    configuration: hevcTrack(SPEC).configuration,
  };
  return ([
    {},
    { live: true, tagsFirst: true },
    { positions: true, cuesFirst: true, slack: 3 },
    { crc: "children", wide: true, tracksLast: true },
    { compression: "zlib" },
    { compression: "stripped" },
  ] as const).map((layout) => filmFile({ ...film, ...layout }).bytes());
}

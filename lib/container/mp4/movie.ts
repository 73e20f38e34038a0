import type { EditList } from "../../media/sample.ts";
import type { Codec } from "../../media/unit.ts";
import { InputError } from "../../rule/input_error.ts";
import { foreignCodecName } from "../codec_names.ts";
import { RateSurvey } from "../frame_rate.ts";
import { MAX_VIDEO_TRACKS } from "../limits.ts";
import { sizeLimit } from "../rules.ts";
import { type Box, type BoxContext, child, children, parseBox, required, tableOf } from "./box_tree.ts";
import { readEditList, ShownRanges } from "./edit_list.ts";
import { boxMissing } from "./rules.ts";
import type { CursorTrack } from "./sample_cursor.ts";
import { codecOf, originalType, readSampleEntry, type TrackDetails } from "./sample_entry.ts";
import { readGroupDescriptions } from "./sample_groups.ts";
import { TableCursor } from "./sample_table.ts";
import {
  type FileType,
  handler,
  mediaHeader,
  movieHeader,
  type TrackExtends,
  trackExtends,
  type TrackHeader,
  trackHeader,
} from "./syntax.ts";
import { TrackClock } from "./track_clock.ts";

/** A video track of a moov box. */
export interface MovieTrack extends CursorTrack {
  id: number;
  codec: Codec | undefined;
  codecName: string;
  auxiliary: boolean;
  editList: EditList | undefined;
  /** The samples that the moov box itself lists. Undefined for a codec that is not checked. */
  table: TableCursor | undefined;
  survey: RateSurvey;
  /** The data_reference_index values that name other files. */
  externalData: ReadonlySet<number>;
}

/** What a moov box says. */
export interface Movie {
  /** The video tracks, and then the HEVC and AV1 tracks of other handlers. */
  tracks: MovieTrack[];
  /** The handler types of the tracks that are not video. */
  otherHandlers: string[];
  /** The trex boxes by track. Only a fragmented file has any. */
  defaults: Map<number, TrackExtends>;
}

interface VideoTrak {
  trak: Box;
  header: TrackHeader;
  stbl: Box;
  entries: Box[];
  auxiliary: boolean;
  codec: Codec | undefined;
}

/** Interprets the tree of a moov box. */
export function readMovie(context: BoxContext, moov: Box, fileType: FileType | undefined): Movie {
  if (child(moov, "cmov")) throw new InputError("The moov box of this QuickTime file is compressed. Remux the file.");
  const movie: Movie = { tracks: [], otherHandlers: [], defaults: new Map() };
  for (const box of children(child(moov, "mvex"), "trex")) {
    const trex = parseBox(context, box, trackExtends);
    if (trex) movie.defaults.set(trex.track_ID, trex);
  }
  const videos: VideoTrak[] = [];
  for (const trak of children(moov, "trak")) {
    const header = parseBox(context, required(context, trak, "tkhd"), trackHeader);
    const mdia = required(context, trak, "mdia");
    const kind = parseBox(context, required(context, mdia, "hdlr"), handler)?.handler_type;
    const codec = child(mdia, "minf", "stbl", "stsd")?.children.map((entry) => codecOf(originalType(entry))).find(
      Boolean,
    );
    const auxiliary = kind !== "vide";
    if (kind !== undefined && auxiliary) movie.otherHandlers.push(kind);
    if ((auxiliary && !codec) || !header) continue;
    const stbl = required(context, required(context, mdia, "minf"), "stbl");
    const stsd = required(context, stbl, "stsd");
    if (!stbl || !stsd) continue;
    if (stsd.children.length === 0) {
      const message = "The stsd box of a video track has no sample entry.";
      if (!stsd.damaged) context.findings.at(stsd.offset).check(boxMissing, { field: "stsd", message });
    } else if (videos.length === MAX_VIDEO_TRACKS) {
      const message = `The file has more than the limit of ${MAX_VIDEO_TRACKS} video tracks.`;
      context.findings.at(trak.offset).check(sizeLimit, { field: "trak", message });
    } else videos.push({ trak, header, stbl, entries: stsd.children, auxiliary, codec });
  }
  const main = videos.filter(({ auxiliary }) => !auxiliary);
  const movieTimescale = parseBox(context, child(moov, "mvhd"), movieHeader)?.timescale ?? 0;
  const brands = fileType && { major: fileType.major_brand, compatible: fileType.compatible_brands };
  movie.tracks = [...main, ...videos.filter(({ auxiliary }) => auxiliary)].map((video) =>
    readTrack(context, video, movieTimescale, {
      brands,
      fragmented: movie.defaults.size > 0,
      videoTracks: main.length,
      fileHasAv1: videos.some(({ codec }) => codec === "av1"),
      trackWidth: video.header.width / 0x10000,
      trackHeight: video.header.height / 0x10000,
      unmarkedAlternative: video.auxiliary ? undefined : unmarkedAlternative(video, main),
    })
  );
  return movie;
}

function readTrack(
  context: BoxContext,
  { trak, header, stbl, entries, auxiliary, codec }: VideoTrak,
  movieTimescale: number,
  details: TrackDetails,
): MovieTrack {
  const mdia = child(trak, "mdia");
  const timescale = parseBox(context, required(context, mdia, "mdhd"), mediaHeader)?.timescale ?? 0;
  const editList = codec && readEditList(context, child(trak, "edts", "elst"), movieTimescale);
  const track: MovieTrack = {
    id: header.track_ID,
    codec,
    codecName: codec ? codec.toUpperCase() : foreignCodecName(originalType(entries[0])),
    auxiliary,
    editList,
    clock: new TrackClock(timescale, editList && new ShownRanges(editList, timescale, details.fragmented)),
    entries: entries.map((entry) => readSampleEntry(context, entry, details)),
    groupDescriptions: readGroupDescriptions(context, stbl),
    table: undefined,
    survey: new RateSurvey(timescale),
    externalData: externalData(context, child(mdia, "minf", "dinf", "dref")),
  };
  if (codec) (track.table = new TableCursor(context, stbl, track)).surveyDurations(track.survey);
  return track;
}

function unmarkedAlternative(video: VideoTrak, all: VideoTrak[]): TrackDetails["unmarkedAlternative"] {
  const others = all.filter((other) => other !== video && other.codec === video.codec);
  const group = video.header.alternate_group;
  if (others.length === 0) return;
  if (group === 0) return "alternate_group";
  if (others.some(({ header }) => header.alternate_group === group) && !child(video.trak, "udta", "tsel")) {
    return "tsel";
  }
}

function externalData(context: BoxContext, dref: Box | undefined): Set<number> {
  const external = new Set<number>();
  if (!dref) return external;
  const { view } = tableOf(context, dref, 8, 0, 0);
  for (let at = 0, index = 1; at + 12 <= view.byteLength && index <= 0xffff; index++) {
    // Some muxers leave the flag for "in this file" clear on an entry that names no file.
    if ((view.getUint8(at + 11) & 1) === 0 && view.getUint32(at) > 13) external.add(index);
    at += Math.max(12, view.getUint32(at));
  }
  return external;
}

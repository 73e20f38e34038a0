// Follows the pictures of a stream, and offers the ways in which each can be coded with one colour.
import { PictureOrder, type PicturePlace } from "../../../../lib/hevc/picture_order.ts";
import { DecodedPicture, type Reference, ReferencePictures } from "../../../../lib/hevc/reference_pictures.ts";
import type { Pps } from "../../../../lib/hevc/syntax/pps.ts";
import { candidateOf, type SliceHeader, SliceType } from "../../../../lib/hevc/syntax/slice_header.ts";
import type { Sps } from "../../../../lib/hevc/syntax/sps.ts";
import { type Coding, maxTransformLog2Size } from "./blocks.ts";
import { type Colour, grey, predicted } from "./colour.ts";
import { type SegmentData, sliceData } from "./slice_data.ts";

/** The headers of a picture, as written or read, so that their inferred values are filled in. */
export interface PictureHeaders {
  type: number;
  temporalId: number;
  sps: Sps;
  pps: Pps;
  headers: SliceHeader[];
}

export interface CodedPicture {
  /** One for each header. */
  segments: SegmentData[];
  colour: Colour;
}

/** The DC levels that intra pictures take in turn, so that a wrong output order or reference changes the MD5. */
const SHADES = [[-9, 1, -2], [5, -4, 0], [-2, 0, 7], [20, -12, 9], [-40, 25, -30], [1, 0, 0], [11, 6, -1]];
/** Their codes span more than three bytes, so with cabac_zero_words one of them gives a picture any larger size. */
const SIZING_SHADES = [2, 4, 16, 64, 256, 1024, 4096, 16384].map((level) => [-level, 0, 0]);
const GREY = [0, 0, 0];
/** MaxLumaPs of level 6.2. */
const MAX_SAMPLES = 35_651_584;

/** Whether the encoder takes such pictures. It takes many faulty ones, so that a failing vector is like its twin. */
export function isEncodable(sps: Sps): boolean {
  return sps.PicSizeInSamplesY > 0 && sps.PicSizeInSamplesY <= MAX_SAMPLES && sps.CtbLog2SizeY <= 7 &&
    Math.max(sps.BitDepthY, sps.BitDepthC) <= 24;
}

export class FlatPictures {
  private readonly order = new PictureOrder();
  private readonly buffer = new ReferencePictures();
  /** By decoding order. */
  private readonly colours: Colour[] = [];

  endOfSequence(): void {
    this.order.endOfSequence();
  }

  /** Codes the next picture in the first way that `accepts`. If there is none, or no `accepts`, `coded` is undefined. */
  next(
    picture: PictureHeaders,
    accepts?: (segments: SegmentData[]) => boolean,
  ): PicturePlace & { coded: CodedPicture | undefined } {
    const { type, temporalId, sps, headers: [header] } = picture;
    const place = this.order.next(type, temporalId, header, sps);
    const index = this.colours.length;
    const current = new DecodedPicture(place.poc, type, temporalId, index);
    if (place.startsSequence) this.buffer.clear();
    const skipped = this.skippedColour(picture, place.poc, this.buffer.apply(current, header, sps));
    this.buffer.pictures.push(current);

    let coded: CodedPicture | undefined;
    const codings: Coding[] = [...skipped ? ["skip" as const] : [], ...shadesFor(picture, index), GREY];
    for (const coding of accepts && isEncodable(sps) ? codings : []) {
      const { segments, colours } = allPlanes(picture, coding);
      const colour = coding === "skip" ? skipped : theOnly(colours);
      if (!colour || !accepts!(segments)) continue;
      coded = { segments, colour };
      break;
    }
    this.colours.push(coded?.colour ?? grey(sps));
    return { ...place, coded };
  }

  /** The colour of the picture if all its blocks are skipped. Undefined if it has I slices, or would not be flat. */
  private skippedColour({ sps, pps, headers }: PictureHeaders, poc: number, set: Reference[]): Colour | undefined {
    const used = set.filter(({ used }) => used);
    const longTerm = used.filter(({ kind }) => kind !== "short-term");
    const [before, after] = [-1, 1].map((side) =>
      used.filter((entry) => entry.kind === "short-term" && Math.sign(entry.poc - poc) === side)
    );
    const candidates = [[...before, ...after, ...longTerm], [...after, ...before, ...longTerm]];
    const colours: Colour[] = [];
    for (const header of headers.filter((header) => !header.dependent_slice_segment_flag)) {
      if (header.slice_type >= SliceType.I) return undefined;
      const lists = header.slice_type === SliceType.B ? [0, 1] as const : [0] as const;
      const first = lists.map((list) =>
        candidates[list][candidateOf(header, list, 0, pps.scc.pps_curr_pic_ref_enabled_flag)]
      );
      // With the current picture in a list, merging candidates follow other rules.
      if (pps.scc.pps_curr_pic_ref_enabled_flag || first.some((entry) => entry === undefined)) return undefined;
      // A temporal candidate has no motion for a list whose picture is of the other kind, and then uses only one list.
      if (header.slice_temporal_mvp_enabled_flag && lists.length > 1 && sps.long_term_ref_pics_present_flag) {
        return undefined;
      }
      const references = first.map(({ picture }) =>
        picture && picture.type >= 0 ? this.colours[picture.index] : grey(sps)
      );
      colours.push(predicted({ sps, pps, header }, references));
    }
    return theOnly(colours);
  }
}

/** None with a tool that changes how coefficients are coded or scaled, or with 4x4 luma blocks, whose DC is not flat. */
function shadesFor({ sps, pps }: PictureHeaders, index: number): Coding[] {
  const tool = sps.sps_scaling_list_data_present_flag || pps.pps_scaling_list_data_present_flag ||
    sps.range.extended_precision_processing_flag || sps.range.cabac_bypass_alignment_enabled_flag ||
    pps.scc.residual_adaptive_colour_transform_enabled_flag;
  if (tool || maxTransformLog2Size(sps) === 2) return [];
  return [...SHADES.map((_, i) => SHADES[(index + i) % SHADES.length]), ...SIZING_SHADES];
}

function theOnly(colours: Colour[]): Colour | undefined {
  return colours.every((colour) => colour.every((value, plane) => value === colours[0][plane]))
    ? colours[0]
    : undefined;
}

/** Separate colour planes are coded as three monochrome pictures (8.1.3). */
function allPlanes({ sps, pps, headers }: PictureHeaders, coding: Coding): ReturnType<typeof sliceData> {
  if (!sps.separate_colour_plane_flag) return sliceData(sps, pps, headers, coding);
  let plane = 0;
  const planeOf = headers.map((h) => plane = h.dependent_slice_segment_flag ? plane : h.colour_plane_id);
  const planes = [0, 1, 2, 3].map((id) => sliceData(sps, pps, headers.filter((_, k) => planeOf[k] === id), coding));
  const colour = grey(sps).map((missing, id) =>
    planes[id].colours.length > 0 ? theOnly(planes[id].colours)?.[0] : missing
  );
  return {
    segments: planeOf.map((id) => planes[id].segments.shift()!),
    colours: colour.every((value) => value !== undefined) ? [colour] : [],
  };
}

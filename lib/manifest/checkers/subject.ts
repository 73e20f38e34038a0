import type { Offer } from "../model.ts";
import type { Measured, Measurements, Video } from "../segments/measured.ts";
import { type Rates, ratesOf } from "./rates.ts";

/** An offer, with what was found in the renditions that it plays. */
export interface Offered {
  offer: Offer;
  measured: Measured[];
  /** Empty where it has no HEVC or AV1, or none could be read. */
  videos: Video[];
  /** All of it was read, so a value that no video needs is too high. */
  isWhole: boolean;
  /** It is video of any codec, as far as can be told. */
  isVideo: boolean;
  rates: Rates | undefined;
}

const VIDEO_CODEC = /^(hvc|hev|dv|dav1|av01|avc|vp0|vp9|vvc|vvi|mjpg)/;

export function offered(offer: Offer, all: Measurements): Offered {
  const measured = offer.renditions.map((rendition) => all.get(rendition)!);
  const videos = measured.flatMap((own) =>
    own.videos.length > 0 ? own.videos : lenders(own, all).flatMap(({ videos }) => videos)
  );
  const { kind } = offer.renditions[0];
  const isVideo = (kind === "main" || kind === "i-frames") &&
    (videos.length > 0 || !!offer.resolution || !!offer.width ||
      !!offer.codecs?.value.some((codec) => VIDEO_CODEC.test(codec)));
  const isWhole = measured.every(({ hasUnread, hasOtherMedia, rendition }) =>
    !hasUnread && !hasOtherMedia && !rendition.live
  );
  return { offer, measured, videos, isWhole, isVideo, rates: ratesOf(offer, isVideo, all) };
}

/** The renditions from whose files an I-frame playlist takes its pictures. */
export function lenders({ rendition: { kind, segments } }: Measured, all: Measurements): Measured[] {
  const uri = kind === "i-frames" ? segments[0]?.uri : undefined;
  return uri === undefined ? [] : [...all.values()].filter(({ intraPictures }) => intraPictures?.has(uri)).slice(0, 1);
}

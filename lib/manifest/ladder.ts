// The table of what a package declares, beside what was measured.
import { SeriesRecorder } from "../media/series.ts";
import type { LadderValues, Rung } from "../validate/ladder.ts";
import { rangeOf } from "./checkers/hdr.ts";
import { displaySize, formatsOf, frameRatesOf } from "./checkers/picture.ts";
import { durationOf, ownRates, type Rates } from "./checkers/rates.ts";
import type { Offered } from "./checkers/subject.ts";
import { excerpt } from "./location.ts";
import type { Offer } from "./model.ts";
import type { Measured, Measurements, Video } from "./segments/measured.ts";
import { decimals } from "./words.ts";

const TRANSFER_RANGES: Readonly<Record<number, string>> = {
  1: "SDR",
  6: "SDR",
  13: "SDR",
  14: "SDR",
  15: "SDR",
  16: "PQ",
  18: "HLG",
};

/** A rung for each offer, and then for each rendition that is no offer's own. */
export function ladderOf(offers: readonly Offered[], all: Measurements, withSeries: boolean): Rung[] {
  const own = new Set(offers.map(({ measured }) => measured[0]));
  return [
    ...offers.map(({ offer, measured, videos, rates, isVideo }): Rung => ({
      ...rungOf(measured[0], isVideo, withSeries),
      name: offer.name,
      at: offer.at,
      declared: declaredValues(offer),
      measured: measuredValues(videos, rates, offer.format),
    })),
    ...[...all.values()].filter((measured) => !own.has(measured)).map((measured): Rung => ({
      ...rungOf(measured, measured.videos.length > 0, withSeries),
      measured: measuredValues(measured.videos, ownRates(measured), "hls"),
    })),
  ];
}

function rungOf(measured: Measured, isVideo: boolean, withSeries: boolean): Rung {
  const { sizes, rendition: { name, at, kind, segments, live } } = measured;
  const rates = withSeries ? new SeriesRecorder("segment-bit-rate", "Bit rate of each segment", "bit/s") : undefined;
  let duration = 0;
  for (let i = 0; i < segments.length; i++) {
    const length = durationOf(measured, i);
    duration += length || 0;
    if (length > 0 && sizes[i] >= 0) rates?.add(i, 8 * sizes[i] / length);
  }
  return {
    name,
    kind: kind !== "main" ? kind : isVideo ? "video" : "other",
    at,
    live,
    segments: segments.length,
    duration: decimals(duration),
    declared: {},
    measured: {},
    segmentRates: rates?.finish()[0],
  };
}

function declaredValues(offer: Offer): LadderValues {
  const { width, height } = offer.resolution?.value ?? { width: offer.width?.value, height: offer.height?.value };
  const supplements = offer.supplements?.value.map(({ codec, brands }) => [codec, ...brands].join("/"));
  return {
    codecs: offer.codecs && excerpt(offer.codecs.value.join(",")),
    supplementalCodecs: supplements && excerpt(supplements.join(",")),
    size: width === undefined || height === undefined ? undefined : `${width}x${height}`,
    frameRate: offer.frameRate && decimals(offer.frameRate.value),
    range: offer.range?.value ?? TRANSFER_RANGES[offer.colour.transfer?.value ?? 0],
    bandwidth: offer.bandwidth?.value,
    averageBandwidth: offer.averageBandwidth?.value,
  };
}

function measuredValues(videos: readonly Video[], rates: Rates | undefined, format: Offer["format"]): LadderValues {
  const joined = (values: (string | undefined)[]): string | undefined =>
    [...new Set(values.filter(Boolean))].join(",") || undefined;
  const [largest] = formatsOf(videos);
  return {
    codecs: joined(videos.map(({ stream }) => stream.codecString)),
    supplementalCodecs: joined(videos.map(({ stream }) => stream.supplementalCodecString)),
    size: largest && (format === "hls" ? displaySize(largest) : `${largest.width}x${largest.height}`),
    frameRate: frameRatesOf(videos)?.[format === "hls" ? "highest" : "mean"],
    range: rangeOf(videos),
    bandwidth: rates?.peak ? Math.ceil(rates.peak) : undefined,
    averageBandwidth: rates && Math.ceil(rates.average),
  };
}

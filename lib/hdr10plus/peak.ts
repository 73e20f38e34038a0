import { type Hdr10PlusMetadata, UNITS_PER_NIT } from "./syntax/metadata.ts";

/**
 * Where a frame's peak brightness is taken from: the greatest distribution value, the last one, the greatest of
 * `maxscl`, or the BT.2020 luminance of `maxscl`.
 */
export type Hdr10PlusPeakSource = "histogram" | "histogram99" | "max-scl" | "max-scl-luminance";

export const PEAK_SOURCES: readonly Hdr10PlusPeakSource[] = [
  "histogram",
  "histogram99",
  "max-scl",
  "max-scl-luminance",
];

/** The peak brightness of the whole picture in cd/m², or undefined if the message lacks what `source` needs. */
export function hdr10PlusPeak(metadata: Hdr10PlusMetadata, source: Hdr10PlusPeakSource): number | undefined {
  if (metadata.windows.length === 0) return undefined;
  const { maxscl, distribution_maxrgb_percentiles: values } = metadata.windows[0];
  if (source === "max-scl") return Math.max(maxscl[0], maxscl[1], maxscl[2]) / UNITS_PER_NIT;
  if (source === "max-scl-luminance") {
    return (0.2627 * maxscl[0] + 0.678 * maxscl[1] + 0.0593 * maxscl[2]) / UNITS_PER_NIT;
  }
  if (values.length === 0) return undefined;
  return (source === "histogram" ? Math.max(...values) : values[values.length - 1]) / UNITS_PER_NIT;
}

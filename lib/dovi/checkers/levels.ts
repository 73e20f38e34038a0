import type { Ratio } from "../../media/video_format.ts";

/** What one Dolby Vision level allows. */
export interface DoviLevel {
  level: number;
  pixelsPerSecond: number;
  width: number;
}

const HD = 1280 * 720;
const FULL_HD = 1920 * 1080;
const UHD = 3840 * 2160;

/** Levels 1 to 13. Their bit rates are left out: no source says over what time they are measured. */
export const DOVI_LEVELS: readonly DoviLevel[] = [
  { level: 1, pixelsPerSecond: HD * 24, width: 1280 },
  { level: 2, pixelsPerSecond: HD * 30, width: 1280 },
  { level: 3, pixelsPerSecond: FULL_HD * 24, width: 1920 },
  { level: 4, pixelsPerSecond: FULL_HD * 30, width: 2560 },
  { level: 5, pixelsPerSecond: FULL_HD * 60, width: 3840 },
  { level: 6, pixelsPerSecond: UHD * 24, width: 3840 },
  { level: 7, pixelsPerSecond: UHD * 30, width: 3840 },
  { level: 8, pixelsPerSecond: UHD * 48, width: 3840 },
  { level: 9, pixelsPerSecond: UHD * 60, width: 3840 },
  { level: 10, pixelsPerSecond: UHD * 120, width: 3840 },
  { level: 11, pixelsPerSecond: UHD * 120, width: 7680 },
  { level: 12, pixelsPerSecond: UHD * 240, width: 7680 },
  { level: 13, pixelsPerSecond: UHD * 480, width: 7680 },
];

export const MAX_DOVI_LEVEL = 13;

/** The lowest level for pictures of this size and rate, or Infinity if none fits. Without a rate, the width decides. */
export function lowestDoviLevel(width: number, height: number, rate: Ratio | undefined): number {
  const pixelsPerSecond = rate ? width * height * rate.num / rate.den : 0;
  return DOVI_LEVELS.find((limit) => width <= limit.width && pixelsPerSecond <= limit.pixelsPerSecond)?.level ??
    Infinity;
}

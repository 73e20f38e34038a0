// Finds where the picture starts on each side of a frame.

/** Distances from the edges of a picture, in luma samples. */
export interface ActiveArea {
  /** From the left edge. */
  left: number;
  /** From the right edge. */
  right: number;
  /** From the top edge. */
  top: number;
  /** From the bottom edge. */
  bottom: number;
}

export const SIDES = ["left", "right", "top", "bottom"] as const;
export const WHOLE_PICTURE: Readonly<ActiveArea> = { left: 0, right: 0, top: 0, bottom: 0 };

/** The dark margins of one frame, as shares of its width and height. */
export interface Margins {
  /** Up to the first line that has anything in it. */
  black: ActiveArea;
  /** Up to the first line that is lit along most of its length, as a line of subtitles is not. */
  solid: ActiveArea;
}

/** The rows or the columns of a frame: the mean luma of each above black, in 10 bits, and its samples above `DARK`. */
export interface Lines {
  means: Float32Array;
  lit: Float32Array;
}

/** In 10-bit codes above black. In PQ this is 0.02 cd/m². */
export const DARK = 24;
/** A line with a lower mean holds only noise. */
const NOISE = 6;
/** Coding makes an edge ring into the bar, this many lines far and up to this share of its height. */
const [RINGING_LINES, RINGING_SHARE] = [8, 0.15];
const SOLID_SHARE = 0.6;

/** Undefined for a black frame. */
export function findMargins(rows: Lines, columns: Lines): Margins | undefined {
  const [top, bottom, left, right] = [
    blackLines(rows, 1),
    blackLines(rows, -1),
    blackLines(columns, 1),
    blackLines(columns, -1),
  ];
  const [height, width] = [rows.means.length, columns.means.length];
  if (top + bottom >= height || left + right >= width) return undefined;
  const [across, down] = [SOLID_SHARE * (width - left - right), SOLID_SHARE * (height - top - bottom)];
  return {
    black: { left: left / width, right: right / width, top: top / height, bottom: bottom / height },
    solid: {
      left: thinLines(columns, 1, left, down) / width,
      right: thinLines(columns, -1, right, down) / width,
      top: thinLines(rows, 1, top, across) / height,
      bottom: thinLines(rows, -1, bottom, across) / height,
    },
  };
}

function blackLines({ means }: Lines, direction: 1 | -1): number {
  const first = direction > 0 ? 0 : means.length - 1;
  for (let count = 0; count < means.length; count++) {
    const mean = means[first + direction * count];
    if (mean <= NOISE) continue;
    let inside = 0;
    for (let k = count + 1; k <= count + RINGING_LINES && k < means.length; k++) {
      inside = Math.max(inside, means[first + direction * k]);
    }
    if (mean > RINGING_SHARE * inside) return count;
  }
  return means.length;
}

function thinLines({ lit }: Lines, direction: 1 | -1, from: number, enough: number): number {
  const first = direction > 0 ? 0 : lit.length - 1;
  let count = from;
  while (count < lit.length && lit[first + direction * count] < enough) count++;
  return count;
}

/**
 * Whether margins, as shares, can be bars. The limits are 3.2:1 and 9:16 inside 16:9. With bars on all sides, half of
 * the frame must be left, so that a logo or a test window on black is not taken for the whole picture.
 */
export function canBeBars({ left, right, top, bottom }: ActiveArea): boolean {
  const [width, height] = [1 - left - right, 1 - top - bottom];
  return height >= 0.5 && width >= 0.3 && (height > 0.98 || width * height >= 0.5);
}

/** Margins as shares, in the samples of a picture. */
export function inSamples({ left, right, top, bottom }: ActiveArea, width: number, height: number): ActiveArea {
  return {
    left: Math.round(left * width),
    right: Math.round(right * width),
    top: Math.round(top * height),
    bottom: Math.round(bottom * height),
  };
}

/** "top 140, bottom 140", or the like. */
export function describeArea(area: ActiveArea): string {
  const sides = SIDES.filter((side) =>
    side === "left" || side === "right" ? area.left + area.right : area.top + area.bottom
  );
  return sides.map((side) => `${side} ${area[side]}`).join(", ") || "the whole picture";
}

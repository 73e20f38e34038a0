/** Values over a run of frames. Point `k` covers `step` frames from `first + k * step`; null and NaN are gaps. */
export interface Points {
  first: number;
  step: number;
  min: ArrayLike<number | null>;
  max: ArrayLike<number | null>;
  mean?: ArrayLike<number | null>;
}

/** The value of point `k`, or NaN for a gap. */
export function valueAt(values: ArrayLike<number | null>, k: number): number {
  return values[k] ?? NaN;
}

/**
 * Merges each `factor` neighbouring points into one. The least and the greatest value survive, so no peak or dip is
 * lost. `end` is the frame after the last, since the last point may cover fewer frames than the others.
 */
export function merge(points: Points, factor: number, end: number): Required<Points> {
  const { first, step } = points;
  const length = Math.ceil(points.max.length / factor);
  const [min, max, mean] = [0, 1, 2].map(() => new Float64Array(length).fill(NaN));
  for (let k = 0; k < length; k++) {
    let [sum, frames] = [0, 0];
    for (let from = k * factor; from < Math.min((k + 1) * factor, points.max.length); from++) {
      const low = valueAt(points.min, from);
      const high = valueAt(points.max, from);
      if (!Number.isFinite(low + high)) continue;
      if (!(min[k] <= low)) min[k] = low;
      if (!(max[k] >= high)) max[k] = high;
      const weight = Math.max(1, Math.min(step, end - first - from * step));
      sum += weight * (points.mean ? valueAt(points.mean, from) : (low + high) / 2);
      frames += weight;
    }
    mean[k] = sum / frames;
  }
  return { first, step: step * factor, min, max, mean };
}

/** The least, mean and greatest value of all the points; NaN if they are all gaps. */
export function overall(points: Points, end: number): { min: number; mean: number; max: number } {
  const { min, mean, max } = merge(points, Math.max(1, points.max.length), end);
  return { min: valueAt(min, 0), mean: valueAt(mean, 0), max: valueAt(max, 0) };
}

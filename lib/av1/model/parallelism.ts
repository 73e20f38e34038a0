import { type Scalability, SCALABILITY_SS } from "../syntax/metadata.ts";

/** The number of temporal layers, by scalability_mode_idc (6.7.5). */
const TEMPORAL_LAYERS = [2, 3, 1, 2, 3, 1, 2, 3, 1, 2, 3, 1, 2, 3, 1, 1, 2, 3, 1, 2, 3, 2, 3, 5, 7, 2, 3, 5, 7];

/** TemporalParallelDen / TemporalParallelNum of Annex A.3: the share of frames that can't be decoded side by side. */
export function serialShare(scalability: Scalability): number {
  const { scalability_mode_idc: mode, temporal_group: group } = scalability;
  if (mode !== SCALABILITY_SS) return 2 ** (1 - (TEMPORAL_LAYERS[mode] ?? 1));
  const size = group.length;
  const layerAt = (i: number): number => group[(i % size + size) % size].temporal_group_temporal_id;
  const independent = group.filter((entry, i) =>
    layerAt(i) > 0 && entry.temporal_group_ref_pic_diff.every((diff) => layerAt(i - diff) !== layerAt(i))
  );
  return size === 0 ? 1 : (size - independent.length) / size;
}

/** SMPTE ST 2084: luminance in cd/m² to a signal from 0 to 1. */
export function nitsToPq(nits: number): number {
  const y = (Math.max(0, nits) / 10000) ** (2610 / 16384);
  return ((3424 / 4096 + 2413 / 128 * y) / (1 + 2392 / 128 * y)) ** (2523 / 32);
}

// The perceptual quantiser of SMPTE ST 2084.
const PEAK_NITS = 10000;
const M1 = 2610 / 16384;
const M2 = 2523 / 32;
const C1 = 3424 / 4096;
const C2 = 2413 / 128;
const C3 = 2392 / 128;

/** The largest 12-bit PQ code. */
export const MAX_PQ_CODE = 4095;

/** The luminance, in cd/m², of a PQ signal from 0 to 1. */
export function pqToNits(signal: number): number {
  if (!(signal > 0)) return 0;
  const root = signal ** (1 / M2);
  return (Math.max(root - C1, 0) / (C2 - C3 * root)) ** (1 / M1) * PEAK_NITS;
}

/** The PQ signal, from 0 to 1, of a luminance in cd/m². */
export function nitsToPq(nits: number): number {
  const power = (nits / PEAK_NITS) ** M1;
  return ((C1 + C2 * power) / (1 + C3 * power)) ** M2;
}

/** The luminance, in cd/m², of a 12-bit PQ code. */
export function pqCodeToNits(code: number): number {
  return pqToNits(code / MAX_PQ_CODE);
}

/** The nearest 12-bit PQ code to a luminance in cd/m². */
export function nitsToPqCode(nits: number): number {
  return Math.round(nitsToPq(nits) * MAX_PQ_CODE);
}

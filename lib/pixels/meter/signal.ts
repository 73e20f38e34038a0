// From code values to light: the matrices of ITU-T H.273, and the transfers of ITU-R BT.2100.
import { HLG, PQ } from "../../hdr10/rules/signalling.ts";
import type { Colour } from "../../media/video_format.ts";

/** What the samples of a picture mean. */
export type Signal = Omit<Colour, "primaries">;

export const IDENTITY_MATRIX = 0;
/** KR and KB, by matrix_coeffs. HDR without a stated matrix is taken to be BT.2020. */
const LUMA_WEIGHTS: Readonly<Record<number, readonly [red: number, blue: number]>> = {
  1: [0.2126, 0.0722],
  2: [0.2627, 0.0593],
  5: [0.299, 0.114],
  6: [0.299, 0.114],
  9: [0.2627, 0.0593],
};

export function isHdr({ transfer }: Signal): boolean {
  return transfer === PQ || transfer === HLG;
}

/** Whether the light of such pictures can be measured. */
export function hasLight(signal: Signal): boolean {
  return isHdr(signal) && (signal.matrix === IDENTITY_MATRIX || signal.matrix in LUMA_WEIGHTS);
}

/** What Cb and Cr, from -0.5 to 0.5, add to Y' to give R', G' and B'. */
export function chromaWeights(matrix: number): Record<"redCr" | "greenCb" | "greenCr" | "blueCb", number> {
  const [red, blue] = LUMA_WEIGHTS[matrix] ?? LUMA_WEIGHTS[9];
  const green = 1 - red - blue;
  const [redCr, blueCb] = [2 * (1 - red), 2 * (1 - blue)];
  return { redCr, greenCb: -blueCb * blue / green, greenCr: -redCr * red / green, blueCb };
}

/** The scene light, from 0 to 1, of an HLG signal. */
export function hlgToScene(signal: number): number {
  const a = 0.17883277;
  const [b, c] = [1 - 4 * a, 0.5 - a * Math.log(4 * a)];
  return signal <= 0.5 ? signal * signal / 3 : (Math.exp((signal - c) / a) + b) / 12;
}

/** The cd/m² for each unit of scene light at this scene luminance, on the reference display of 1000 cd/m². */
export function hlgGain(luminance: number): number {
  return 1000 * luminance ** (1.2 - 1);
}

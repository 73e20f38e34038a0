/** A fraction. */
export interface Ratio {
  /** The numerator. */
  num: number;
  /** The denominator. */
  den: number;
}

/** Colour signalling, in the code points of ITU-T H.273. */
export interface Colour {
  /** Colour primaries; 2 is unspecified. */
  primaries: number;
  /** Transfer characteristics; 2 is unspecified. */
  transfer: number;
  /** Matrix coefficients; 2 is unspecified. */
  matrix: number;
  /** Samples use the full range. */
  fullRange: boolean;
}

/** What the pictures of a coded video sequence are, in either codec. */
export interface VideoFormat {
  /** Width in luma samples, after cropping. */
  width: number;
  /** Height in luma samples, after cropping. */
  height: number;
  /** Luma bit depth. */
  bitDepth: number;
  /** Chroma subsampling. */
  chroma: "4:0:0" | "4:2:0" | "4:2:2" | "4:4:4";
  /** Colour signalling, with inferred values where none is coded. */
  colour: Colour;
  /** Chroma420SampleLocType of H.273, where it is signalled. */
  chromaLocation?: number;
  /** The transfer that an alternative transfer characteristics SEI message prefers. */
  preferredTransfer?: number;
  /** The shape of a sample, where it is signalled. */
  sampleAspect?: Ratio;
  /** Pictures per second, where it is known. */
  frameRate?: Ratio;
}

/** Pictures per second, as a number. */
export function perSecond(rate: Ratio): number {
  return rate.num / rate.den;
}

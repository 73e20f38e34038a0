/** A point of the CIE 1931 chromaticity diagram. */
export interface Chromaticity {
  /** The x coordinate, 0 to 1. */
  x: number;
  /** The y coordinate, 0 to 1. */
  y: number;
}

/** A mastering display (SMPTE ST 2086) in physical units, whichever codec or container carried it. */
export interface MasteringDisplay {
  /** The red primary. */
  red: Chromaticity;
  /** The green primary. */
  green: Chromaticity;
  /** The blue primary. */
  blue: Chromaticity;
  /** The white point. */
  white: Chromaticity;
  /** In cd/m². */
  maxLuminance: number;
  /** In cd/m². */
  minLuminance: number;
}

/** Content light levels (CTA-861.3) in cd/m². 0 means unknown. */
export interface ContentLight {
  /** The brightest pixel. */
  maxCll: number;
  /** The brightest picture average. */
  maxFall: number;
}

// Ordinary HDR metadata for streams that must meet a target, and the pairs of vectors for one.
import type { Vector } from "../../../conformance/suite.ts";
import { encodeContentLight, encodeMasteringDisplay } from "../../../lib/hdr10/syntax/convert.ts";
import { NINE_PERCENTAGES } from "../../../lib/hdr10plus/profile.ts";
import { type Hdr10PlusWindow, newHdr10PlusMetadata } from "../../../lib/hdr10plus/syntax/metadata.ts";
import { encodeHdr10Plus } from "../../../lib/hdr10plus/syntax/t35.ts";
import { Sei, type SeiMessage } from "../../../lib/hevc/syntax/sei.ts";
import type { MasteringDisplay } from "../../../lib/media/static_hdr.ts";
import { boundary, type RecipeInput, type Side } from "../recipe.ts";

export const P3_DISPLAY: MasteringDisplay = {
  red: { x: 0.68, y: 0.32 },
  green: { x: 0.265, y: 0.69 },
  blue: { x: 0.15, y: 0.06 },
  white: { x: 0.3127, y: 0.329 },
  maxLuminance: 1000,
  minLuminance: 0.0001,
};

export const DISPLAY_SEI: SeiMessage = {
  payloadType: Sei.MASTERING_DISPLAY,
  payload: encodeMasteringDisplay(P3_DISPLAY, "hevc"),
};

export const LIGHT_SEI: SeiMessage = {
  payloadType: Sei.CONTENT_LIGHT,
  payload: encodeContentLight({ maxCll: 1000, maxFall: 400 }),
};

/** An HDR10+ message of a profile, which also keeps to ST 2094-40 unless `window` changes that. */
export function hdr10PlusSei(profile: "A" | "B", window: Partial<Hdr10PlusWindow> = {}): SeiMessage {
  const metadata = newHdr10PlusMetadata();
  const curve = {
    knee_point_x: 1000,
    knee_point_y: 1000,
    num_bezier_curve_anchors: 2,
    bezier_curve_anchors: [400, 800],
  };
  Object.assign(
    metadata.windows[0],
    {
      maxscl: [5000, 5000, 5000],
      average_maxrgb: 500,
      num_distribution_maxrgb_percentiles: 9,
      distribution_maxrgb_percentages: [...NINE_PERCENTAGES],
      distribution_maxrgb_percentiles: [0, 0, 255, 300, 500, 1000, 2000, 3000, 4000],
    },
    profile === "B" ? { tone_mapping_flag: 1, ...curve } : {},
    window,
  );
  if (profile === "B") metadata.targeted_system_display_maximum_luminance = 400;
  return { payloadType: Sei.T35, payload: encodeHdr10Plus(metadata) };
}

type Case = [about: string, input: RecipeInput, also?: string[]];

/** The vectors on both sides of a rule of `target`. */
export function pair(target: string, id: string, pass: Case, fail: Case, variant?: string): Vector[] {
  const side = ([about, input, also]: Case): Side => ({ about, input, also });
  const options = { require: [target] };
  return boundary(`target/${id}`, {
    variant: variant ?? target,
    profile: target,
    options,
    pass: side(pass),
    fail: side(fail),
  });
}

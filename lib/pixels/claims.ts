// What the metadata of a picture says of its pixels.
import { BitstreamError } from "../bits/coder.ts";
import { sameBytes } from "../bits/bytes.ts";
import { enhancementLayerType, rpuProfile } from "../dovi/profile.ts";
import { RpuDecoder } from "../dovi/syntax/decode.ts";
import { findBlock } from "../dovi/syntax/dm.ts";
import { hasNlq } from "../dovi/syntax/header.ts";
import { MAPPING_POLYNOMIAL, type RpuMapping } from "../dovi/syntax/mapping.ts";
import type { Rpu } from "../dovi/syntax/rpu.ts";
import { isDoviT35 } from "../dovi/syntax/t35.ts";
import { UNITS_PER_NIT } from "../hdr10plus/syntax/metadata.ts";
import { decodeHdr10Plus, isHdr10PlusT35 } from "../hdr10plus/syntax/t35.ts";
import type { Payload } from "../media/payload.ts";
import type { Picture } from "../media/picture.ts";
import { pqCodeToNits } from "../media/pq.ts";
import type { SampleEntry } from "../media/sample.ts";
import type { ContentLight } from "../media/static_hdr.ts";
import { InputError } from "../rule/input_error.ts";
import type { ActiveArea } from "./meter/bars.ts";

/** What dynamic metadata says of a frame. */
export interface SceneClaim {
  /** The frame is marked as the first of a scene. */
  flagged: boolean;
  /** Equal for frames of which it says the same. */
  key: string | number | undefined;
  /** In cd/m². Where there are several figures for the peak, `peak` is the highest and `leastPeak` the lowest. */
  light: { peak: number; leastPeak: number; average: number; isPercentile?: boolean } | undefined;
}

/**
 * How the decoded picture relates to the one that an RPU describes. `same`: it is that picture. `reshaped`: a curve
 * lies between them. `full-layer`: a residual is added. `ipt`: profile 5. `layer-alone`: it may be the residual itself.
 */
export type BaseLayer = "same" | "reshaped" | "full-layer" | "ipt" | "layer-alone";

export interface DoviClaim extends SceneClaim {
  baseLayer: BaseLayer;
  area: ActiveArea | undefined;
}

export interface Claims {
  contentLight?: ContentLight;
  dovi?: DoviClaim;
  hdr10Plus?: SceneClaim;
}

/** A curve that moves no signal further than this leaves the light as it is, for these checks. */
const NEAR_IDENTITY = 0.02;

/** Reads the claims of pictures, in decoding order. Damaged metadata claims nothing: other rules report it. */
export class ClaimReader {
  private rpus: RpuDecoder | undefined;
  private mapping: RpuMapping | undefined;
  private mapped: BaseLayer = "same";
  private area: ActiveArea | undefined;
  private hdr10Plus: { bytes: Uint8Array; claim: SceneClaim | undefined } | undefined;

  /** `additions` are the T.35 messages that the container keeps beside the picture. */
  read(picture: Picture, entry: SampleEntry | undefined, additions: readonly Payload[] = []): Claims {
    const message = [...picture.t35, ...additions].find(({ bytes }) => isHdr10PlusT35(bytes))?.bytes;
    if (message && !(this.hdr10Plus && sameBytes(this.hdr10Plus.bytes, message))) {
      this.hdr10Plus = { bytes: message.slice(), claim: hdr10PlusClaim(message) };
    }
    const rpu = picture.hasDovi ? this.rpuOf(picture) : undefined;
    return {
      contentLight: picture.contentLight ?? entry?.contentLight,
      dovi: rpu && this.doviClaim(rpu, picture),
      hdr10Plus: message && this.hdr10Plus!.claim,
    };
  }

  private rpuOf({ rpus, t35 }: Picture): Rpu | undefined {
    const decoder = this.rpus ??= new RpuDecoder();
    try {
      const rpu = rpus.length > 0
        ? decoder.payload(rpus[0].bytes)
        : decoder.t35(t35.find(({ bytes }) => isDoviT35(bytes))!.bytes);
      return rpu.rpu_data_crc32 === rpu.computed_crc32 ? rpu : undefined;
    } catch (error) {
      if (!(error instanceof BitstreamError)) throw error;
    }
  }

  private doviClaim(rpu: Rpu, picture: Picture): DoviClaim {
    const { header, mapping, dm } = rpu;
    if (mapping && mapping !== this.mapping) {
      this.mapping = mapping;
      const isFull = enhancementLayerType(rpu) === "FEL";
      this.mapped = isFull ? "full-layer" : keepsLuma(mapping, header.coefficient_log2_denom) ? "same" : "reshaped";
    }
    const level1 = findBlock(dm, 1);
    const level5 = findBlock(dm, 5);
    // Compressed data leaves out the blocks that haven't changed.
    if (level5 || dm?.signal) {
      this.area = level5 && {
        left: level5.active_area_left_offset,
        right: level5.active_area_right_offset,
        top: level5.active_area_top_offset,
        bottom: level5.active_area_bottom_offset,
      };
    }
    const peak = pqCodeToNits(level1?.max_pq ?? 0);
    const isAlone = hasNlq(header) && picture.enhancementUnits === 0;
    return {
      baseLayer: rpuProfile(header) === 5 ? "ipt" : isAlone ? "layer-alone" : this.mapped,
      flagged: dm?.scene_refresh_flag === 1,
      key: level1 && (level1.max_pq << 12 | level1.avg_pq),
      light: level1 && { peak, leastPeak: peak, average: pqCodeToNits(level1.avg_pq) },
      area: this.area,
    };
  }
}

function keepsLuma({ curves }: RpuMapping, fractionBits: number): boolean {
  return curves[0].pieces.every(({ mapping_idc, linear_interp_flag, coef_int, coef }) => {
    const errors = coef_int.map((whole, power) =>
      Math.abs(whole + coef[power] / 2 ** fractionBits - Number(power === 1))
    );
    return mapping_idc === MAPPING_POLYNOMIAL && !linear_interp_flag && errors.reduce((a, b) => a + b) <= NEAR_IDENTITY;
  });
}

function hdr10PlusClaim(bytes: Uint8Array): SceneClaim | undefined {
  try {
    const [window] = decodeHdr10Plus(bytes).windows;
    if (!window) return undefined;
    const maxScl = Math.max(...window.maxscl) / UNITS_PER_NIT;
    // A figure of 0 was not computed.
    const peaks = [maxScl, (window.distribution_maxrgb_percentiles.at(-1) ?? 0) / UNITS_PER_NIT].filter((n) => n > 0);
    const average = window.average_maxrgb / UNITS_PER_NIT;
    const light = { peak: Math.max(...peaks), leastPeak: Math.min(...peaks), average, isPercentile: maxScl === 0 };
    const key = [window.maxscl, window.average_maxrgb, window.distribution_maxrgb_percentiles].join();
    return { flagged: false, key, light: peaks.length > 0 ? light : undefined };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

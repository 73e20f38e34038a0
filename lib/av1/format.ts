// What a sequence header says of the pictures, in the terms that reports use.
import type { Ratio, VideoFormat } from "../media/video_format.ts";
import { tierName } from "./levels.ts";
import type { SequenceHeader } from "./syntax/sequence_header.ts";

/** Chroma420SampleLocType of H.273, by chroma_sample_position. */
const CHROMA_LOCATIONS = [undefined, 0, 2, undefined];
const DEFAULT_CODEC_SUFFIX = ".0.110.01.01.01.0";

/** Whether the header has a display clock that can be used. */
export function hasClock({ timing_info_present_flag, timing_info }: SequenceHeader): boolean {
  return timing_info_present_flag === 1 && timing_info.time_scale > 0 && timing_info.num_units_in_display_tick > 0;
}

/** The constant frame rate that the header signals, if it does. */
export function signalledFrameRate(sequence: SequenceHeader): Ratio | undefined {
  const timing = sequence.timing_info;
  if (!hasClock(sequence) || !timing.equal_picture_interval) return undefined;
  return { num: timing.time_scale, den: timing.num_units_in_display_tick * (timing.num_ticks_per_picture_minus_1 + 1) };
}

export function videoFormat(sequence: SequenceHeader, assumedRate: Ratio | undefined): VideoFormat {
  const c = sequence.color_config;
  return {
    width: sequence.max_frame_width_minus_1 + 1,
    height: sequence.max_frame_height_minus_1 + 1,
    bitDepth: c.BitDepth,
    chroma: c.mono_chrome ? "4:0:0" : c.subsampling_y ? "4:2:0" : c.subsampling_x ? "4:2:2" : "4:4:4",
    colour: {
      primaries: c.color_primaries,
      transfer: c.transfer_characteristics,
      matrix: c.matrix_coefficients,
      fullRange: c.color_range === 1,
    },
    chromaLocation: CHROMA_LOCATIONS[c.chroma_sample_position],
    frameRate: signalledFrameRate(sequence) ?? assumedRate,
  };
}

/** The codecs parameter of AV1-ISOBMFF section 5, for a track without a colr box. */
export function codecString(sequence: SequenceHeader): string {
  const two = (value: number): string => String(value).padStart(2, "0");
  const [point] = sequence.operating_points;
  const c = sequence.color_config;
  const colour = c.color_description_present_flag
    ? [c.color_primaries, c.transfer_characteristics, c.matrix_coefficients]
    : [1, 1, 1];
  const chroma = `${c.subsampling_x}${c.subsampling_y}${c.chroma_sample_position}`;
  const suffix = `.${c.mono_chrome}.${chroma}.${colour.map(two).join(".")}.${c.color_range}`;
  const level = `${two(point.seq_level_idx)}${tierName(point)[0]}`;
  return `av01.${sequence.seq_profile}.${level}.${two(c.BitDepth)}${suffix === DEFAULT_CODEC_SUFFIX ? "" : suffix}`;
}

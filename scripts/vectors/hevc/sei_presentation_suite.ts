import { Sei, type SeiMessage } from "../../../lib/hevc/syntax/sei.ts";
import type { Sps } from "../../../lib/hevc/syntax/sps.ts";
import type { SuiteRecipe } from "../recipe.ts";
import type { Patch, StreamSpec } from "./build.ts";
import { ordering, pair, size } from "./parts.ts";
import { carrying, type Elements, id, type Limit, limits, message, nonPacked, sequence, within } from "./sei_parts.ts";
import { timed } from "./timing.ts";

const FIELDS: Patch<Sps>[] = [{
  profile_tier_level: { general: { frame_only_constraint_flag: 0 } },
  vui: { field_seq_flag: 1, frame_field_info_present_flag: 1 },
}];
/** A picture that is a top field. */
const field = (sei: SeiMessage): StreamSpec => timed(FIELDS, [{ timing: { pic_struct: 1 }, sei: [sei] }]);

// The picture is 64 samples wide and high, which is 1024 sixteenths.
const panScan: Limit[] = [
  id("pan_scan_rect_id"),
  ["pan_scan_cnt_minus1", 2, 3],
  ["pan_scan_rect_left_offset[0]", 1007, 1008, { values: { pan_scan_rect_right_offset: [-16] } }],
  ["pan_scan_rect_top_offset[0]", 1023, 1024],
  ["pan_scan_rect_right_offset[0]", 2 ** 31 - 1, 2 ** 31],
  ["pan_scan_rect_top_offset[0]", 1 - 2 ** 31, -(2 ** 31)],
];
const rectangles = (count: number): StreamSpec => field(message(Sei.PAN_SCAN, { pan_scan_cnt_minus1: count - 1 }));

const SIDE_BY_SIDE = { frame_packing_arrangement_type: 3 };
const INTERLEAVED = { values: { frame_packing_arrangement_type: 5 } };
const packing = message(Sei.FRAME_PACKING, SIDE_BY_SIDE);
const framePacking: Limit[] = [
  id("frame_packing_arrangement_id"),
  ...within("frame_packing_arrangement_type", 3, 5),
  ["content_interpretation_type", 2, 3],
  ["quincunx_sampling_flag", 0, 1, INTERLEAVED],
  ["spatial_flipping_flag", 0, 1, INTERLEAVED],
  ["frame0_flipped_flag", 0, 1],
  ["field_views_flag", 0, 1],
  ["current_frame_is_frame0_flag", 0, 1],
  ["frame0_self_contained_flag", 0, 1, { after: [packing] }],
  ["frame1_self_contained_flag", 0, 1, { after: [packing] }],
  ["frame_packing_arrangement_reserved_byte", 0, 1],
];
const segmented = message(Sei.SEGMENTED_FRAME_PACKING);
const THIRDS = size(96, 48);

const TIME = { num_clock_ts: 1, clock_timestamp_flag: [1], full_timestamp_flag: [1] };
const VPS_CLOCK = { vps_timing_info_present_flag: 1, vps_num_units_in_tick: 1, vps_time_scale: 25 };
const timeCode: Limit[] = [
  ["num_clock_ts", 1, 0],
  ["seconds_value[0]", 59, 60],
  ["minutes_value[0]", 59, 60],
  ["hours_value[0]", 23, 24],
  ["time_offset_length[0]", 0, 1],
];
const at = (frame: number, more: Elements = {}): SeiMessage =>
  message(Sei.TIME_CODE, { ...TIME, n_frames: [frame], ...more });
/** One picture for each time code, at 25 pictures a second. */
const counting = (...codes: SeiMessage[]): StreamSpec => ({
  vps: VPS_CLOCK,
  ...sequence(...codes.map((code) => [code])),
});
const dropping = (type: number, minute: number = 0): Elements => (
  { counting_type: [type], cnt_dropped_flag: [1], minutes_value: [minute], seconds_value: [Number(minute === 0)] }
);
/** For each counting_type, a skip from frame `before` that it allows, and one that it doesn't. */
const drops: [type: number, pass: [before: number, now: number], fail: [before: number, now: number]][] = [
  [2, [24, 1], [24, 2]],
  [3, [23, 0], [24, 0]],
  [5, [3, 5], [3, 4]],
];
const skip = (type: number, [before, now]: number[]): [string, StreamSpec] => [
  `counting_type ${type} skips from frame ${before} to ${now}`,
  counting(at(before), at(now, dropping(type))),
];
const repeatingField = (num_clock_ts: number): StreamSpec =>
  timed([{ vui: { frame_field_info_present_flag: 1 } }], [{
    timing: { pic_struct: 5 },
    sei: [at(0, { num_clock_ts })],
  }]);
const FRAMES_ONLY = { full_timestamp_flag: [0] };
const reordered = (frames: number[]): StreamSpec => ({
  vps: VPS_CLOCK,
  pictures: [0, 2, 1].map((poc, i) => ({ poc, sei: [at(frames[i])] })),
});

export const suite: SuiteRecipe = {
  description: "The SEI messages that say how and when to show a picture.",
  vectors: [
    limits("sei-pan-scan", Sei.PAN_SCAN, {}, panScan),
    pair("sei-pan-scan", ["one rectangle for a field", rectangles(1)], ["two", rectangles(2)], {
      field: "pan_scan_cnt_minus1",
    }),
    limits("sei-frame-packing", Sei.FRAME_PACKING, { values: SIDE_BY_SIDE }, framePacking),
    pair("sei-frame-packing", ["without the non-packed constraint", carrying(packing)], ["with it", {
      sps: nonPacked(1),
      ...carrying(packing),
    }]),
    limits("sei-segmented-frame-packing", Sei.SEGMENTED_FRAME_PACKING, { sps: [THIRDS] }, [
      ["segmented_rect_content_interpretation_type", 2, 3],
    ]),
    ...([
      ["size", "for one of 64x64", carrying(segmented)],
      ["non-packed", "with the non-packed constraint", { sps: [THIRDS, nonPacked(1)], ...carrying(segmented) }],
      ["both", "after a frame packing arrangement", { sps: THIRDS, ...carrying(packing, segmented) }],
    ] as [string, string, StreamSpec][]).map(([variant, about, fail]) =>
      pair(
        "sei-segmented-frame-packing",
        ["for a picture of 96x48", { sps: THIRDS, ...carrying(segmented) }],
        [about, fail],
        { variant },
      )
    ),
    pair("sei-deinterlaced-field", ["with a frame", carrying(message(Sei.DEINTERLACED_FIELD))], [
      "with a field",
      field(message(Sei.DEINTERLACED_FIELD)),
    ]),
    pair(
      "sei-chroma-resampling",
      ...[1, 0].map((flag): [string, StreamSpec] => [
        `a field that is not paired is filtered ${flag ? "as a field" : "as a frame"}`,
        field(message(Sei.CHROMA_RESAMPLING, { ver_chroma_filter_idc: 2, ver_filtering_field_processing_flag: flag })),
      ]) as [[string, StreamSpec], [string, StreamSpec]],
      { variant: "field", field: "ver_filtering_field_processing_flag" },
    ),
    limits("sei-shutter-interval", Sei.SHUTTER_INTERVAL, {
      values: { sii_time_scale: 50, fixed_shutter_interval_within_clvs_flag: 1 },
    }, [
      ["sii_time_scale", 1, 0],
      ["fixed_shutter_interval_within_clvs_flag", 1, 0],
      ["sii_max_sub_layers_minus1", 1, 2, {
        values: { fixed_shutter_interval_within_clvs_flag: 0 },
        sps: [ordering([4, 4])],
      }],
    ]),
    limits("sei-time-code", Sei.TIME_CODE, { values: TIME }, timeCode),
    pair("sei-time-code", ["frame 24, at 25 a second", counting(at(24))], ["frame 25", counting(at(25))], {
      field: "n_frames[0]",
    }),
    pair("sei-time-code", ["3 timestamps for 3 fields", repeatingField(3)], ["2", repeatingField(2)], {
      variant: "fields",
      field: "num_clock_ts",
    }),
    pair("sei-time-code-incomplete", ["a frame count after a full time code", counting(at(0), at(1, FRAMES_ONLY))], [
      "with none before it",
      counting(at(0, FRAMES_ONLY)),
    ], { field: "seconds_value[0]" }),
    pair(
      "sei-time-code-count",
      ["a step back, with discontinuity_flag", counting(at(5), at(4, { discontinuity_flag: [1] }))],
      ["without it", counting(at(5), at(4))],
      { field: "n_frames[0]", picture: 1 },
    ),
    pair("sei-time-code-count", ["time codes in output order", reordered([0, 2, 1])], [
      "in decoding order",
      reordered([0, 1, 2]),
    ], { variant: "order", picture: 1 }),
    ...drops.map(([type, pass, fail]) =>
      pair("sei-time-code-count", skip(type, pass), skip(type, fail), {
        variant: `type-${type}`,
        field: "cnt_dropped_flag[0]",
      })
    ),
    pair("sei-time-code-count", ["two counts dropped at minute 9", counting(at(2, dropping(4, 9)))], [
      "at minute 10",
      counting(at(2, dropping(4, 10))),
    ], { variant: "type-4", field: "cnt_dropped_flag[0]" }),
  ],
};

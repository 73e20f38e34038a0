// What must hold between the parameter sets that a picture uses.
import { expectAtMost, expectEqual, expectRange } from "../../rule/expect.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import type { ActiveSets } from "../active_sets.ts";
import { raiseBuffering } from "../fixes/buffering.ts";
import { findLevel, limitsOf, maxDpbSize } from "../levels.ts";
import { nearestProfile } from "../profiles.ts";
import type { Sps } from "../syntax/sps.ts";
import type { Vps } from "../syntax/vps.ts";
import { shall, tolerated } from "./define.ts";

const ACTIVATION = shall("7.4.2.4.2");
const SPS = shall("7.4.3.2.1");

export const parameterSetPresent: Rule<{ kind: string; field: string; id?: number; present: boolean }> = rule({
  id: "hevc/parameter-set-missing",
  ...ACTIVATION,
  summary: "Each parameter set that a picture refers to has come before it.",
  hint: "It was probably lost in a cut. Cut at a picture that has the parameter sets, or encode with repeated headers.",
  check({ kind, field, id, present }, report): void {
    if (present) return;
    if (id === undefined) report({ field, message: `The stream has no ${kind}, so none of its pictures can be read.` });
    else report({ field, actual: id, message: `${field} is ${id}, but no ${kind} with that id has come before.` });
  },
});

export const sequenceKeepsItsSets: Rule<{ before: ActiveSets; now: ActiveSets }> = rule({
  id: "hevc/parameter-set-changes-in-sequence",
  ...ACTIVATION,
  summary: "The active SPS and VPS stay the same for a whole coded video sequence.",
  hint:
    "Two streams were probably joined here. Join them at an IDR picture, or put an end of sequence unit between them.",
  check({ before, now }, report): void {
    const kind = now.sps !== before.sps ? "SPS" : before.vps && now.vps && now.vps !== before.vps ? "VPS" : undefined;
    if (!kind) return;
    const field = kind === "SPS" ? "pps_seq_parameter_set_id" : "sps_video_parameter_set_id";
    report({
      field,
      message: `This picture uses another ${kind} than the one before it, but starts no coded video sequence.`,
    });
  },
});

/** For a burst of slice errors from a key frame on. */
export const joinKeepsParameterSets: Rule<{ faulty: number; pictures: number; firstRule: string }> = rule({
  id: "hevc/join-without-parameter-sets",
  ...ACTIVATION,
  summary: "Where another encode is joined on, its parameter sets come with it.",
  hint: "Players show damage from here on. A joined MP4 or Matroska file often keeps only the first part's " +
    "parameter sets. Encode all parts with the same settings, or put each part in a transport stream " +
    "(ffmpeg -i part1.mp4 -c copy part1.ts) and join those: ffmpeg -i " +
    '"concat:part1.ts|part2.ts" -c copy joined.ts',
  check: ({ faulty, pictures, firstRule }, report) =>
    report({
      field: "slice_segment_header",
      message:
        `Another encode seems to be joined on at this key frame, without its parameter sets. The slice headers ` +
        `of ${faulty} of its first ${pictures} pictures don't fit the active parameter sets; the first breaks ` +
        `${firstRule}.`,
    }),
});

/** For a VPS or SPS that replaces the active one. `follows` is a unit of the new sequence that came before it. */
export const newSetComesFirst: Rule<{ kind: "VPS" | "SPS"; follows: string | undefined }> = rule({
  id: "hevc/parameter-set-replaced-late",
  ...tolerated("7.4.2.4.2"),
  summary:
    "A changed VPS comes before the SPS of its sequence, and both come before its active parameter sets message.",
  hint: "The encoder or muxer wrote the units in another order than VPS, SPS, SEI. Most decoders accept this.",
  check({ kind, follows }, report): void {
    if (!follows) return;
    report({
      field: "nal_unit_type",
      message: `The active ${kind} is replaced after ${follows} of the next sequence.`,
    });
  },
});

export const sequenceKeepsItsTools: Rule<{ before: ActiveSets; now: ActiveSets }> = rule({
  id: "hevc/tiles-or-wavefronts-change",
  ...shall("7.4.3.3.1"),
  summary: "Tiles and wavefronts are each on, or off, for a whole coded video sequence.",
  hint: "Decoders plan their threads by these flags once for each sequence. Change them only at an IDR picture.",
  check({ before, now }, report): void {
    for (const name of ["tiles_enabled_flag", "entropy_coding_sync_enabled_flag"] as const) {
      expectEqual(report, name, now.pps[name], before.pps[name], "as in the sequence's earlier pictures");
    }
  },
});

export const layerIsDeclared: Rule<{ layer: number; vps: Vps }> = rule({
  id: "hevc/layer-id-within-vps",
  ...tolerated("7.4.3.1"),
  summary: "No slice is in a layer above vps_max_layer_id.",
  hint:
    "A tool replaced the VPS and kept the upper layers, or the unit is damaged. Decoders of the base layer ignore it.",
  check: ({ layer, vps }, report) =>
    expectAtMost(report, "nuh_layer_id", layer, vps.vps_max_layer_id, "vps_max_layer_id"),
});

export const SPS_WITH_VPS_RULES: readonly Rule<{ vps: Vps; sps: Sps }>[] = [
  rule({
    id: "hevc/sub-layers-within-vps",
    ...SPS,
    summary: "An SPS has no more sub-layers than its VPS. If the VPS declares temporal nesting, the SPS does too.",
    hint:
      "The VPS and the SPS may come from different encodes. Use the parameter sets that were written with the pictures, or encode again.",
    check({ vps, sps }, report): void {
      expectAtMost(
        report,
        "sps_max_sub_layers_minus1",
        sps.sps_max_sub_layers_minus1,
        vps.vps_max_sub_layers_minus1,
        "vps_max_sub_layers_minus1",
      );
      if (!vps.vps_temporal_id_nesting_flag) return;
      expectEqual(
        report,
        "sps_temporal_id_nesting_flag",
        sps.sps_temporal_id_nesting_flag,
        1,
        "when vps_temporal_id_nesting_flag is 1",
      );
    },
  }),
  rule({
    id: "hevc/ordering-within-vps",
    ...SPS,
    summary: "The DPB size and reordering of an SPS don't exceed those of its VPS.",
    hint:
      "The encoder filled in the VPS wrongly, or a tool changed only the SPS. A decoder that takes its buffer sizes from the VPS may fail. Give both the same values.",
    fix: raiseBuffering,
    check({ vps, sps }, report): void {
      for (const name of ["max_dec_pic_buffering_minus1", "max_num_reorder_pics"] as const) {
        sps.ordering[name].forEach((value, i) =>
          expectAtMost(report, `sps_${name}`, value, vps.ordering[name][i], `vps_${name}[${i}]`, i)
        );
      }
    },
  }),
  rule({
    id: "hevc/vps-dpb-size",
    ...tolerated("7.4.3.1"),
    summary: "The DPB of the VPS is no larger than the level allows for the picture size.",
    hint: "The encoder wrote a fixed value into the VPS. Decoders use the smaller DPB of the SPS.",
    check({ vps, sps }, report): void {
      // The Main tier has every level, and the tier has no bearing on the DPB.
      const level = findLevel(sps.profile_tier_level.general_level_idc, "Main");
      if (!level) return;
      const most = maxDpbSize(limitsOf(level, nearestProfile(sps), 1), sps.PicSizeInSamplesY) - 1;
      // Where the SPS is too large as well, the level's own rule reports that.
      if (sps.maxDecPicBufferingMinus1 > most) return;
      const i = vps.vps_max_sub_layers_minus1;
      const size = vps.ordering.max_dec_pic_buffering_minus1[i];
      expectAtMost(report, "vps_max_dec_pic_buffering_minus1", size, most, "MaxDpbSize - 1", i);
    },
  }),
  rule({
    id: "hevc/latency-within-vps",
    ...tolerated("7.4.3.2.1"),
    summary: "Where the VPS limits latency, the SPS has a limit that is no higher.",
    hint:
      "The encoder filled in the VPS wrongly, or a tool changed only the SPS. Decoders use the SPS, so playback is not harmed.",
    fix: raiseBuffering,
    check: ({ vps, sps }, report) =>
      sps.ordering.max_latency_increase_plus1.forEach((value, i) => {
        const limit = vps.ordering.max_latency_increase_plus1[i];
        if (limit) expectRange(report, "sps_max_latency_increase_plus1", value, 1, limit, i);
      }),
  }),
  rule({
    id: "hevc/timing-matches-vps",
    ...tolerated("E.3.1"),
    summary: "Where the VPS and the VUI both have a clock, it is the same.",
    hint: "Not all players use the same one. A tool that changed the frame rate has probably changed only one.",
    check({ vps, sps: { vui } }, report): void {
      if (!vps.vps_timing_info_present_flag || !vui.vui_timing_info_present_flag) return;
      expectEqual(
        report,
        "vui_num_units_in_tick",
        vui.vui_num_units_in_tick,
        vps.vps_num_units_in_tick,
        "as in the VPS",
      );
      expectEqual(report, "vui_time_scale", vui.vui_time_scale, vps.vps_time_scale, "as in the VPS");
    },
  }),
];

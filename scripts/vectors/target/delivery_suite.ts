import { CpbSpecification, HrdParameters, SubLayerHrd } from "../../../lib/hevc/syntax/hrd.ts";
import { Nal } from "../../../lib/hevc/syntax/nal.ts";
import { Sei, type SeiMessage, writeSeiPayload } from "../../../lib/hevc/syntax/sei.ts";
import {
  BufferingPeriod,
  bufferingPeriod,
  InitialDelays,
  PicTiming,
  picTiming,
} from "../../../lib/hevc/syntax/sei_timing.ts";
import type { Sps } from "../../../lib/hevc/syntax/sps.ts";
import { hevcTrack } from "../container/track.ts";
import { doviSpec, profile5, recordBytes, rpu, rpuUnit } from "../dovi/build.ts";
import { colour, hevcStream, type Patch, patched, type PictureSpec, type StreamSpec } from "../hevc/build.ts";
import { matroskaFile } from "../matroska/build.ts";
import { box, mp4File, type Mp4Spec } from "../mp4/build.ts";
import type { SuiteRecipe } from "../recipe.ts";
import { DISPLAY_SEI, LIGHT_SEI, pair } from "./build.ts";

const apple = pair.bind(null, "apple-hls");
const bluray = pair.bind(null, "uhd-bluray");

function segment(spec: StreamSpec = {}, more: Partial<Mp4Spec> = {}): Uint8Array {
  return mp4File({ track: hevcTrack(spec), layout: "fragmented", ...more });
}

function atRate(rate: number, pictures?: PictureSpec[]): Uint8Array {
  return segment({ sps: { vui: { vui_time_scale: rate } }, pictures }, { timescale: rate * 1000 });
}

function profile5At(dv_level: number): Uint8Array {
  const entryBoxes = [box("dvcC", recordBytes({ dv_profile: 5, dv_level, dv_bl_signal_compatibility_id: 0 }))];
  return segment(doviSpec([[rpuUnit(rpu(profile5))]], { sps: colour(2, 2, 2, 1) }), { type: "dvh1", entryBoxes });
}

function encrypted(scheme: string, pattern?: [number, number]): Uint8Array {
  return segment({}, { encryption: { scheme, pattern, subsamples: (sample) => [[sample.length - 2, 2]] } });
}

const pq = (primaries: number, sei: SeiMessage[]): Uint8Array =>
  segment({ sps: colour(primaries, 16, 9), pictures: [{ sei }] });
const scan = (progressive: number): Uint8Array =>
  segment({
    sps: {
      profile_tier_level: {
        general: { progressive_source_flag: progressive, interlaced_source_flag: 1 - progressive },
      },
    },
  });

/** 64 kbit/s into a buffer of 160 kbit. */
const HRD = patched(new HrdParameters(), {
  nal_hrd_parameters_present_flag: 1,
  sub_layers: [0, 1].map(() =>
    patched(new SubLayerHrd(), {
      nal: [patched(new CpbSpecification(), { bit_rate_value_minus1: 999, cpb_size_value_minus1: 9999 })],
    })
  ),
});

const PERIOD: SeiMessage = {
  payloadType: Sei.BUFFERING_PERIOD,
  payload: writeSeiPayload((io) => {
    const nal = [patched(new InitialDelays(), { initial_cpb_removal_delay: 90000 })];
    bufferingPeriod(io, patched(new BufferingPeriod(), { nal }), HRD, 0);
  }),
};

function timing(sincePeriod: number): SeiMessage {
  const values = patched(new PicTiming(), { au_cpb_removal_delay_minus1: Math.max(sincePeriod - 1, 0) });
  return { payloadType: Sei.PIC_TIMING, payload: writeSeiPayload((io) => picTiming(io, values, 0, HRD)) };
}

/** A stream that meets the target, before the changes. It has 8 pictures a second, to keep a second short. */
function disc(sps: Patch<Sps> = {}, pictures: PictureSpec[] = [{}]): Uint8Array {
  const base: Patch<Sps> = {
    pic_width_in_luma_samples: 1920,
    pic_height_in_luma_samples: 1080,
    log2_diff_max_min_luma_coding_block_size: 3,
    profile_tier_level: { general: { tier_flag: 1 }, general_level_idc: 153 },
    ordering: { max_dec_pic_buffering_minus1: [8], max_num_reorder_pics: [0] },
    vui: (vui) =>
      Object.assign(vui, {
        vui_time_scale: 8,
        aspect_ratio_info_present_flag: 1,
        aspect_ratio_idc: 1,
        vui_hrd_parameters_present_flag: 1,
        hrd_parameters: HRD,
      }),
  };
  return hevcStream({
    sps: [colour(1, 1, 1), base, sps],
    pictures: pictures.map((picture, i) => {
      const isKey = i === 0 || picture.type === Nal.IDR_N_LP;
      return { delimiter: 2, parameterSets: isKey, sei: isKey ? [PERIOD, timing(i)] : [timing(i)], ...picture };
    }),
  });
}

const plain = (count: number): PictureSpec[] => Array.from({ length: count }, () => ({}));
/** Each picture refers to all before it. */
const chain = (count: number): PictureSpec[] => plain(count).map((_, i) => ({ refs: [...Array(i).keys()] }));
const bt2020 = (location: number): Patch<Sps> => (sps) =>
  patched(sps, colour(9, 14, 9), {
    vui: {
      chroma_loc_info_present_flag: 1,
      chroma_sample_loc_type_top_field: location,
      chroma_sample_loc_type_bottom_field: location,
    },
  });
const IDR = { type: Nal.IDR_N_LP };
const TWO_SUB_LAYERS = {
  sps_max_sub_layers_minus1: 1,
  ordering: { max_dec_pic_buffering_minus1: [8, 8], max_num_reorder_pics: [0, 0], max_latency_increase_plus1: [0, 0] },
};

export const suite: SuiteRecipe = {
  description: "The delivery targets apple-hls and uhd-bluray.",
  vectors: [
    apple("container", ["fragmented MP4", segment()], ["Matroska", matroskaFile({ track: hevcTrack() })]),
    apple("container", ["fragmented MP4", segment()], ["plain MP4", segment({}, { layout: "moov-last" })], "plain-mp4"),
    apple("sample-entry", ["hvc1", segment()], ["hev1", segment({}, { type: "hev1" })]),
    apple("encryption", ["cbcs, 1:9", encrypted("cbcs", [1, 9])], ["cbcs, 1:8", encrypted("cbcs", [1, 8])], "pattern"),
    apple("encryption", ["cbcs", encrypted("cbcs", [1, 9])], ["cenc", encrypted("cenc")], "scheme"),
    apple("frame-rate", ["60 a second", atRate(60)], ["61 a second", atRate(61)]),
    apple("progressive", ["a progressive source", scan(1)], ["an interlaced source", scan(0)]),
    apple(
      "key-frame-interval-recommended",
      ["IDR pictures 4 apart, at 2 a second", atRate(2, [...plain(4), IDR])],
      ["5 apart", atRate(2, [...plain(5), IDR])],
    ),
    apple(
      "key-frame-interval-recommended",
      ["an IDR picture after 2 seconds", atRate(2, [...plain(4), IDR])],
      ["a CRA picture instead", atRate(2, [...plain(4), { type: Nal.CRA }])],
      "open-gop",
    ),
    apple("hdr-format", ["PQ with BT.2020", pq(9, [DISPLAY_SEI, LIGHT_SEI])], [
      "PQ with P3",
      pq(12, [DISPLAY_SEI, LIGHT_SEI]),
    ]),
    apple("hdr10-metadata", ["both messages", pq(9, [DISPLAY_SEI, LIGHT_SEI])], [
      "no light levels",
      pq(9, [DISPLAY_SEI]),
    ]),
    apple("dovi-recommended", ["profile 5, level 7", profile5At(7)], ["level 8", profile5At(8)]),
    apple("dovi", ["profile 5, level 9", profile5At(9)], ["level 10", profile5At(10)]),

    bluray("picture-size", ["1920×1080", disc()], ["1920×1088", disc({ pic_height_in_luma_samples: 1088 })]),
    bluray("sample-aspect", ["1:1", disc()], ["12:11", disc({ vui: { aspect_ratio_idc: 2 } })]),
    bluray("colour", ["BT.709", disc()], ["BT.601 primaries", disc(colour(6, 1, 1))]),
    bluray("chroma-location", ["BT.2020, top left", disc(bt2020(2))], ["BT.2020, left", disc(bt2020(0))]),
    bluray("hevc-level-declared", ["level 5.1", disc()], [
      "level 5",
      disc({ profile_tier_level: { general_level_idc: 150 } }),
    ]),
    bluray("key-frame-interval", ["8 pictures at 8 a second", disc({}, plain(8))], ["9 pictures", disc({}, plain(9))]),
    bluray("delimiters", ["two delimiters", disc({}, plain(2))], ["one", disc({}, [{}, { delimiter: undefined }])]),
    bluray("hrd", ["HRD parameters", disc()], [
      "none",
      disc({ vui: { vui_hrd_parameters_present_flag: 0 } }, [{ sei: [] }]),
    ]),
    bluray(
      "repeated-headers",
      ["parameter sets at both key frames", disc({}, [{}, IDR])],
      ["only at the first", disc({}, [{}, { ...IDR, parameterSets: false }])],
    ),
    bluray("references", ["6 references", disc({}, chain(7))], ["7 references", disc({}, chain(8))]),
    bluray("sub-layers", ["one sub-layer", disc()], ["two", disc(TWO_SUB_LAYERS)]),
  ],
};

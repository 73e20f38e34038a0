// Valid documents of the kinds that no vector holds. Between them they use every key.

const level6 = {
  max_display_mastering_luminance: 1000,
  min_display_mastering_luminance: 1,
  max_content_light_level: 0,
  max_frame_average_light_level: 200,
};
const level5 = {
  active_area_left_offset: 0,
  active_area_right_offset: 0,
  active_area_top_offset: 20,
  active_area_bottom_offset: 20,
};
const level11 = { content_type: 1, whitepoint: 0, reference_mode_flag: true };
const level1 = { Level1: { min_pq: 0, max_pq: 2900, avg_pq: 1400 } };
const blocks = [
  { Level2: { target_max_pq: 2851, trim_power: 1900, ms_weight: -1 } },
  { Level2: { target_max_pq: 2081 } },
  { Level8: { length: 25, target_display_index: 1 } },
  { Level3: { max_pq_offset: 2000 } },
  { Level4: { anchor_pq: 1, anchor_power: 2 } },
  { Level8: { length: 25, target_display_index: 20, clip_trim: 2000, hue_vector_field5: 100 } },
  { Level9: { length: 1, source_primary_index: 2 } },
  { Level10: { length: 5, target_display_index: 20, target_max_pq: 2500 } },
  { Level11: level11 },
  { Level254: { dm_mode: 0, dm_version_index: 2 } },
];
const area = { presets: [{ id: 0, left: 0, right: 0, top: 276, bottom: 276 }], edits: { all: 0, "0-0": 0 } };

export const EDITOR_CONFIGS: readonly object[] = [
  { mode: 2, remove_mapping: true, min_pq: 7, max_pq: 3079, active_area: area, scene_cuts: { all: false, "0": true } },
  { mode: 1, remove: ["1-1"], duplicate: [{ source: 0, offset: 0, length: 2 }], active_area: { drop_l5: "zeroes" } },
  { mode: 4, level6, level9: "BT.2020", level11, level255: { dm_run_mode: 1 }, active_area: { crop: true } },
  { mode: 5, remove_cmv4: true, source_rpu: "rpu.bin", rpu_levels: [1, 2, 5, 8, 9, 254], allow_cmv4_transfer: true },
];

export const GENERATOR_CONFIGS: readonly object[] = [
  { cm_version: "V40", length: 2, level5, level6, default_metadata_blocks: blocks },
  { cm_version: "V29", profile: "8.4", length: 1, long_play_mode: true, source_min_pq: 7, source_max_pq: 3079 },
  {
    profile: "5",
    l1_avg_pq_cm_version: "V29",
    level6,
    shots: [
      { start: 0, duration: 2, metadata_blocks: [level1], frame_edits: [{ edit_offset: 1, metadata_blocks: blocks }] },
      { id: "b", duration: 1 },
    ],
  },
];

export const HDR10PLUS_EDITS: readonly object[] = [
  { remove: ["1-1", "0"], duplicate: [{ source: 0, offset: 0, length: 2 }, { source: 0, offset: 1, length: 1 }] },
  { duplicate: [{ source: 0, offset: 1, length: 1 }] },
];

export const LINT_CONFIG: object = {
  rules: { "hdr10/*": "warning", "hevc/byte-stream-start": "off" },
  require: ["hevc:main10@5.1", "dovi:8.1"],
  failOn: "warning",
};

export const BASELINE: object = {
  baselineVersion: 1,
  files: { "video": [{ rule: "hevc/byte-stream-start", field: "leading_zero_8bits", track: 1, severity: "error" }] },
};

const tag = (name: string, ...content: (string | number)[]): string =>
  `<${name}>${content.join("")}</${name.split(" ")[0]}>`;
const tags = (values: Record<string, string | number>): string =>
  Object.entries(values).map(([name, value]) => tag(name, value)).join("");
const primaries = tag("Primaries", tags({ Red: "0.7 0.3", Green: "0.2 0.7", Blue: "0.1 0.05" })) +
  tag("WhitePoint", "0.3 0.3");
const range = tags({ PeakBrightness: 600, MinimumBrightness: 0.005 });
const track = tag("Level6", tags({ MaxCLL: 999, MaxFALL: 200 })) + tag("MasteringDisplay", range) +
  tag("TargetDisplay", tags({ ID: 200, ApplicationType: "HOME" }), primaries, range);
const record = tag("Record", tags({ In: 0, Duration: 2 }));
const ratios = tags({ CanvasAspectRatio: 1.77778, ImageAspectRatio: 2.38806 });
const level = (number: number, content: string): string => tag(`Level${number} level="${number}"`, content);
const dynamic = (...levels: string[]): string => tag("PluginNode", tag("DVDynamicData", ...levels));
const brightness = level(1, tag("ImageCharacter", "0 0.4 0.7"));
const trims = dynamic(
  brightness,
  level(2, tags({ TID: 200, Trim: "0 0 0 0.1 0.2 0.3 0 0 0" })),
  level(3, tag("L1Offset", "0 0.1 -0.1")),
  level(5, tag("AspectRatios", "1.77778 1.33333")),
  level(8, tags({ TID: 200, L8Trim: "0.5 0 1 0 -1 1", HighlightClipping: 0.25, HueVectorField: "0 0 0 0 0 0.5" })),
  level(9, tag("SourceColorPrimary", "0.7 0.3 0.2 0.7 0.1 0.05 0.3 0.3")),
);

/** Dolby Vision XML of version 5.1.0 with these shots. */
export function doviXml(shots: string): string {
  const whole = tag("Level254", tags({ DMMode: 0, DMVersion: 2 })) +
    tag("Level11", tags({ ContentType: 1, IntendedWhitePoint: 0 }));
  const output = tag('Output name="a &amp; b"', ratios, tag("Video", track, whole, "<!-- c -->", shots));
  return `<?xml version="1.0"?>\n${tag("DolbyLabsMDF", tag("Version", "5.1.0"), tag("Outputs", output))}`;
}

const oldTrim = tag("PluginNode", tag('DolbyEDR level="2"', tags({ TID: 200, Trim: "0,0,0,0,0.25,0,0,0,-0.5" })));

export const XML_DOCUMENTS: readonly string[] = [
  doviXml(tag("Shot", record, trims, tag("Frame", tag("EditOffset", 1), dynamic(brightness)))),
  tag('DolbyLabsMDF version="2.0.5"', tag("Output", ratios, tag("Video", track, tag("Shot", record, oldTrim)))),
];

/** Two scenes in three frames, with custom targets. */
export function madVrFile(version: 4 | 5 | 6): Uint8Array {
  const header = [0x2b72766d, version, 32, 2, 3, 3, 900, ...[200, 100, 1000].slice(0, [0, 2, 3][version - 4])];
  const words = Uint32Array.of(...header, 0, 2, 2, 3, 800, 400);
  const perFrame = [32, 288, 290][version - 4] + 1;
  const frames = Uint16Array.from({ length: 3 * perFrame }, (_, i) => 100 + i);
  return Uint8Array.of(...new Uint8Array(words.buffer), ...new Uint8Array(frames.buffer));
}

const MD5 = "0123456789abcdef".repeat(2);
export const FLUSTER_SUITE: object = {
  name: "S",
  codec: "H.265",
  test_vectors: [{ name: "F_A_Lab_1", input_file: "F_A.bit", source: "F_A.zip", source_checksum: MD5, result: MD5 }],
};
export const MD5_FILES: readonly string[] = [
  `# A comment\r\n${MD5} *F_A_0.yuv\r\nMD5 (F_A_1.yuv) = ${MD5}\r\n`,
  `${MD5}  F_A-64x64-0001.i420\n`,
];
export const KNOWN_FAILURES: object = {
  formatVersion: 1,
  failures: [{ adapter: "codeclint", vectors: ["S/F_A_Lab_1"], fault: "vector", reason: "Why." }],
};

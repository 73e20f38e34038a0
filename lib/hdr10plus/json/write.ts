import { type Destination, toSink } from "../../media/sink.ts";
import { InputError } from "../../rule/input_error.ts";
import type { Hdr10PlusFrames } from "../frames.ts";
import { findHdr10PlusScenes, type Hdr10PlusScenes } from "../scenes.ts";
import {
  type Hdr10PlusMetadata,
  type Hdr10PlusWindow,
  newHdr10PlusMetadata,
  newHdr10PlusWindow,
} from "../syntax/metadata.ts";
import { GEOMETRY_KEYS } from "./keys.ts";
import { TextBuffer } from "./text_buffer.ts";

const BUFFER_SIZE = 512 << 10;
const NO_WINDOW = newHdr10PlusWindow();

const encoder = new TextEncoder();
const ascii = (text: string): Uint8Array => encoder.encode(text);
const FIRST_FRAME = ascii("\n    {");
const NEXT_FRAME = ascii("\n    },\n    {");
const ANCHORS = ascii('\n      "BezierCurveData": {\n        "Anchors": [');
const KNEE_X = ascii(',\n        "KneePointX": ');
const KNEE_Y = ascii(',\n        "KneePointY": ');
const CURVE_END = ascii("\n      },");
const AVERAGE = ascii('\n      "LuminanceParameters": {\n        "AverageRGB": ');
const PERCENTAGES = ascii(',\n        "LuminanceDistributions": {\n          "DistributionIndex": [');
const PERCENTILES = ascii(',\n          "DistributionValues": [');
const MAXSCL = ascii('\n        },\n        "MaxScl": [');
const WINDOWS = ascii('\n      },\n      "NumberOfWindows": ');
const TARGET = ascii(',\n      "TargetedSystemDisplayMaximumLuminance": ');
const SCENE_FRAME = ascii(',\n      "SceneFrameIndex": ');
const SCENE_ID = ascii(',\n      "SceneId": ');
const SEQUENCE_FRAME = ascii(',\n      "SequenceFrameIndex": ');

/**
 * Writes frames as JSON, byte for byte as hdr10plus_tool 1.7.2 does, with scene information. An empty list or a damaged
 * payload throws an `InputError` before anything is written. `onProgress` is called with the frames written so far.
 *
 * @example
 * ```ts
 * import { encodeHdr10Plus, Hdr10PlusFrames, newHdr10PlusMetadata, writeHdr10PlusJson } from "../../../mod.ts";
 *
 * const frames = new Hdr10PlusFrames();
 * frames.push(encodeHdr10Plus(newHdr10PlusMetadata()));
 * let text = "";
 * await writeHdr10PlusJson(frames, { write: (bytes) => void (text += new TextDecoder().decode(bytes)) });
 * console.log(JSON.parse(text).JSONInfo);
 * ```
 */
export async function writeHdr10PlusJson(
  frames: Hdr10PlusFrames,
  output: Destination,
  onProgress?: (frames: number) => void,
): Promise<Hdr10PlusScenes> {
  if (frames.length === 0) throw new InputError("There are no HDR10+ frames to write.");
  const sink = toSink(output);
  const scenes = findHdr10PlusScenes(frames);
  const { profile, firstFrames } = scenes;
  const out = new TextBuffer(Math.min(BUFFER_SIZE, frames.length << 11));
  const flush = async (): Promise<void> => {
    await sink.write(out.view());
    out.clear();
  };
  const summaryList = async (key: string, value: (scene: number) => number): Promise<void> => {
    out.put(ascii(`\n    "${key}": [`));
    for (let scene = 0; scene < firstFrames.length; scene++) {
      out.entry(scene, value(scene), 6);
      if (out.full) await flush();
    }
    out.put(ascii("\n    ]"));
  };

  const version = `${frames.metadata(0).application_version}.0`;
  out.put(ascii(`{\n  "JSONInfo": {\n    "HDR10plusProfile": "${profile}",\n    "Version": "${version}"\n  },`));
  out.put(ascii('\n  "SceneInfo": ['));
  const place = { frame: 0, scene: 0 };
  while (fillWithFrames(out, frames, firstFrames, place)) {
    await flush();
    onProgress?.(place.frame);
  }
  out.put(ascii('\n    }\n  ],\n  "SceneInfoSummary": {'));
  await summaryList("SceneFirstFrameIndex", (scene) => firstFrames[scene]);
  out.put(ascii(","));
  await summaryList("SceneFrameNumbers", (scene) => (firstFrames[scene + 1] ?? frames.length) - firstFrames[scene]);
  out.put(ascii('\n  },\n  "ToolInfo": {\n    "Tool": "hdr10plus_tool",\n    "Version": "1.7.2"\n  }\n}\n'));
  await flush();
  return scenes;
}

/** Writes frames from `place` on until the buffer is full, and gives whether any are left. */
function fillWithFrames(
  out: TextBuffer,
  frames: Hdr10PlusFrames,
  firstFrames: readonly number[],
  place: { frame: number; scene: number },
): boolean {
  const metadata = newHdr10PlusMetadata();
  let valuesStart = 0;
  let valuesEnd = 0;
  for (; place.frame < frames.length && !out.full; place.frame++) {
    const { frame } = place;
    if (place.scene + 1 < firstFrames.length && firstFrames[place.scene + 1] === frame) place.scene++;
    out.put(frame === 0 ? FIRST_FRAME : NEXT_FRAME);
    if (valuesEnd > 0 && frames.repeats(frame)) {
      out.repeat(valuesStart, valuesEnd);
    } else {
      valuesStart = out.length;
      writeValues(out, frames.metadata(frame, metadata));
      valuesEnd = out.length;
    }
    out.number(frame - firstFrames[place.scene]);
    out.put(SCENE_ID);
    out.number(place.scene);
    out.put(SEQUENCE_FRAME);
    out.number(frame);
  }
  return place.frame < frames.length;
}

/** All of a frame that its payload decides, up to the first scene number. */
function writeValues(out: TextBuffer, metadata: Hdr10PlusMetadata): void {
  const window = metadata.num_windows > 0 ? metadata.windows[0] : NO_WINDOW;
  if (window.tone_mapping_flag) {
    out.put(ANCHORS);
    out.list(window.bezier_curve_anchors, 8);
    out.put(KNEE_X);
    out.number(window.knee_point_x);
    out.put(KNEE_Y);
    out.number(window.knee_point_y);
    out.put(CURVE_END);
  }
  out.put(AVERAGE);
  out.number(window.average_maxrgb);
  out.put(PERCENTAGES);
  out.list(window.distribution_maxrgb_percentages, 10);
  out.put(PERCENTILES);
  out.list(window.distribution_maxrgb_percentiles, 10);
  out.put(MAXSCL);
  out.list(window.maxscl, 8);
  out.put(WINDOWS);
  out.number(metadata.num_windows);
  if (metadata.num_windows > 1) writeLocalWindows(out, metadata.windows);
  out.put(TARGET);
  out.number(metadata.targeted_system_display_maximum_luminance);
  out.put(SCENE_FRAME);
}

/** The format has no place for further windows, so they go under x265's key, which other readers ignore. */
function writeLocalWindows(out: TextBuffer, windows: readonly Hdr10PlusWindow[]): void {
  const [whole, ...local] = windows.map(localParameters);
  // A count with no windows behind it reads as copies of the first window, so those need no entries.
  if (local.every((window) => JSON.stringify(window) === JSON.stringify(whole))) return;
  out.put(ascii(`,\n"LocalParameters": ${JSON.stringify(local, null, 2)}`.replaceAll("\n", "\n      ")));
}

function localParameters(window: Hdr10PlusWindow): object {
  const geometry = (part: keyof typeof GEOMETRY_KEYS): object =>
    Object.fromEntries([...GEOMETRY_KEYS[part]].map(([key, field]) => [key, window[field]]));
  const curve = {
    Anchors: window.bezier_curve_anchors,
    KneePointX: window.knee_point_x,
    KneePointY: window.knee_point_y,
  };
  return {
    WindowData: geometry("WindowData"),
    EllipseData: geometry("EllipseData"),
    BezierCurveData: window.tone_mapping_flag ? curve : undefined,
    LuminanceParameters: {
      AverageRGB: window.average_maxrgb,
      LuminanceDistributions: {
        DistributionIndex: window.distribution_maxrgb_percentages,
        DistributionValues: window.distribution_maxrgb_percentiles,
      },
      MaxScl: window.maxscl,
    },
  };
}

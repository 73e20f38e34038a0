import { type Input, toSource } from "../../media/source.ts";
import { InputError } from "../../rule/input_error.ts";
import { type ConfigWarningListener, MAX_LEVEL6_VALUE } from "../config_shapes.ts";
import { MAX_FRAMES, type RpuJobOptions } from "../intact.ts";
import { nitsToPqCode } from "../../media/pq.ts";
import { PRESET_TARGETS } from "../primaries.ts";
import type { RpuBlock, RpuLevel6 } from "../syntax/block_types.ts";
import { newBlock } from "../syntax/levels.ts";
import type { FrameBlocks, Plan, Shot } from "./plan.ts";
import {
  activeArea,
  type Canvas,
  level10,
  levelBlock,
  type LevelContext,
  luminanceCode,
  numbers,
  quoted,
  type TargetDisplay,
  wholeNumber,
} from "./xml_levels.ts";
import { type DeferredNode, parseXmlTree, type XmlNode } from "./xml_tree.ts";

const KNOWN_VERSIONS = ["2.0.5", "4.0.2", "5.0.0", "5.1.0"];

/** Reads the first output of a Dolby Vision XML. The frames of each shot are read when the plan is written. */
export async function planFromXml(
  input: Input,
  canvas: Canvas | undefined,
  { onWarning, onProgress }: RpuJobOptions & { onWarning?: ConfigWarningListener } = {},
): Promise<Plan> {
  // Every value that is used is ASCII, so a declared legacy encoding needs no decoder of its own.
  const top = await parseXmlTree(toSource(input), ["Shot", "Frame"], onProgress);
  const root = top.name === "DolbyLabsMDF" ? top : top.descendants("DolbyLabsMDF")[0];
  if (!root) throw new InputError(`This is not Dolby Vision XML: its root is ${quoted(top.name)}, not DolbyLabsMDF.`);
  const major = majorVersion(root, onWarning);
  const output = root.descendants("Output")[0] ?? root.fail("has no Output");
  const video = output.descendants("Video")[0] ?? output.fail("has no Video");
  const context: LevelContext = { cmVersion: major < 4 ? "V29" : "V40", canvas, targets: targetDisplays(video, major) };

  const nodes = video.descendants("Shot").flatMap((run) => run.deferred());
  if (nodes.length === 0) video.fail("has no Shot");
  const shots = nodes.map((open) => readShot(open(), context));
  const level6 = staticMetadata(video);
  return {
    profile: "8.1",
    cmVersion: context.cmVersion,
    longPlay: false,
    sourceMinPq: nitsToPqCode(level6.min_display_mastering_luminance / 10000),
    sourceMaxPq: nitsToPqCode(level6.max_display_mastering_luminance),
    blocks: [outputArea(output, canvas, onWarning), level6, ...(major < 4 ? [] : cmV40Blocks(video, context))],
    shots: shots.sort((a, b) => a.start - b.start),
  };
}

function majorVersion(root: XmlNode, warn: ConfigWarningListener | undefined): number {
  const version = root.attribute("version")?.trim() ?? root.required("Version").text;
  const [major, minor, patch] = /^(\d+)\.(\d+)\.(\d+)$/.exec(version)?.slice(1).map(Number) ?? [];
  if (KNOWN_VERSIONS.includes(version)) return major;
  if (!(major > 5 || (major === 5 && minor >= 1 && minor + patch > 1))) {
    root.fail(`has the version ${quoted(version)}; ${KNOWN_VERSIONS.join(", ")} and later ones can be read`);
  }
  warn?.(`The XML has the version ${version}. It is read as 5.1.0, so what is new in it is ignored.`);
  return major;
}

function targetDisplays(video: XmlNode, major: number): Map<string, TargetDisplay> {
  const targets = new Map<string, TargetDisplay>();
  for (const node of video.descendants("TargetDisplay")) {
    const id = node.required("ID").text;
    const forHome = major < 5 || node.required("ApplicationType").text === "HOME";
    if (forHome || !targets.has(id)) {
      targets.set(id, { node, peakPq: luminanceCode(node.required("PeakBrightness")), forHome });
    }
  }
  return targets;
}

function outputArea(output: XmlNode, canvas: Canvas | undefined, warn: ConfigWarningListener | undefined): RpuBlock {
  const [canvasRatio, imageRatio] = ["CanvasAspectRatio", "ImageAspectRatio"].map((name) => {
    const node = output.child(name);
    // Without a canvas size the ratios are not used, so they need not be numbers.
    return node?.text ? Math.fround(canvas ? numbers(node, 1)[0] : Number(node.text)) : undefined;
  });
  if (canvasRatio === undefined || imageRatio === undefined) return newBlock(5);
  if (!canvas && Math.abs(canvasRatio - imageRatio) > 0) {
    warn?.("The image does not fill the canvas, but level 5 gets no bars without a canvas width and height.");
  }
  return activeArea(output, canvasRatio, imageRatio, canvas);
}

function staticMetadata(video: XmlNode): RpuLevel6 {
  const [light] = video.descendants("Level6");
  const [display] = video.descendants("MasteringDisplay");
  const value = (node: XmlNode | undefined, scale: number, round: (value: number) => number): number => {
    if (!node?.text) return 0;
    const code = Math.max(round(Math.fround(Math.fround(numbers(node, 1)[0]) * scale)), 0);
    return code <= MAX_LEVEL6_VALUE
      ? code
      : node.fail(`is ${node.text}; it must be at most ${MAX_LEVEL6_VALUE / scale}`);
  };
  return newBlock(6, {
    max_display_mastering_luminance: value(display?.child("PeakBrightness"), 1, Math.round),
    min_display_mastering_luminance: value(display?.child("MinimumBrightness"), 10000, Math.trunc),
    max_content_light_level: value(light?.child("MaxCLL"), 1, Math.round),
    max_frame_average_light_level: value(light?.child("MaxFALL"), 1, Math.round),
  });
}

/** The levels 10, 11 and 254 that the whole track has. */
function cmV40Blocks(video: XmlNode, { targets }: LevelContext): RpuBlock[] {
  const value = (node: XmlNode | undefined, max: number): number | undefined =>
    node?.text ? wholeNumber(node, max) : undefined;
  const [algorithm] = video.descendants("Level254");
  const blocks: RpuBlock[] = [newBlock(254, {
    dm_mode: value(algorithm?.child("DMMode"), 255) ?? 0,
    dm_version_index: value(algorithm?.child("DMVersion"), 255) ?? 2,
  })];
  const [content] = video.descendants("Level11");
  const content_type = value(content?.child("ContentType"), 15);
  const whitepoint = value(content?.child("IntendedWhitePoint"), 15);
  if (content_type !== undefined && whitepoint !== undefined) blocks.push(newBlock(11, { content_type, whitepoint }));
  for (const target of targets.values()) {
    if (!target.forHome) continue;
    const index = wholeNumber(target.node.required("ID"), 255);
    if (!PRESET_TARGETS.includes(index)) blocks.push(level10(target, index));
  }
  return blocks;
}

function readShot(shot: XmlNode, context: LevelContext): Shot & { start: number } {
  const record = shot.required("Record");
  const frames = shot.children("Frame").flatMap((run) => run.deferred());
  return {
    start: wholeNumber(record.required("In"), Number.MAX_SAFE_INTEGER),
    duration: wholeNumber(record.required("Duration"), MAX_FRAMES),
    // A shot without metadata of its own has that of its first frame.
    blocks: dynamicBlocks(shot, context) ?? (frames[0] && dynamicBlocks(frames[0](), context)) ?? [],
    frames: frames.length > 0 ? frameReader(frames, context) : undefined,
  };
}

/** Kept apart from `readShot`, so that the closure does not hold the shot's tree. */
function frameReader(frames: readonly DeferredNode[], context: LevelContext): () => FrameBlocks {
  return () => {
    const edits = new Map<number, RpuBlock[]>();
    for (const open of frames) {
      const frame = open();
      const offset = wholeNumber(frame.required("EditOffset"), Number.MAX_SAFE_INTEGER);
      if (!edits.has(offset)) edits.set(offset, dynamicBlocks(frame, context) ?? []);
    }
    return (offset) => edits.get(offset);
  };
}

function dynamicBlocks(node: XmlNode, context: LevelContext): RpuBlock[] | undefined {
  const isV40 = context.cmVersion === "V40";
  const [data] = node.descendants(isV40 ? "DVDynamicData" : "PluginNode");
  return data?.children(isV40 ? undefined : "DolbyEDR").flatMap((level) => levelBlock(level, context) ?? []).slice();
}

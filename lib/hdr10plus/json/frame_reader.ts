import {
  type Hdr10PlusMetadata,
  type Hdr10PlusWindow,
  newHdr10PlusMetadata,
  newHdr10PlusWindow,
} from "../syntax/metadata.ts";
import { type JsonCursor, OPEN_LIST, OPEN_OBJECT } from "./cursor.ts";
import { GEOMETRY_KEYS, MAX_LIST_LENGTH, type numberedKeys } from "./keys.ts";

/** One entry of an HDR10+ JSON file. The object and all that it holds are reused for the next entry. */
export interface Hdr10PlusJsonFrame {
  /** Its place in the file, from 0. */
  index: number;
  /** Its offset in the file; -1 where the file is not in UTF-8. */
  offset: number;
  /** Its values. They are not judged, and may exceed their bits. */
  metadata: Hdr10PlusMetadata;
  /** `SceneId`; -1 if it has none. */
  sceneId: number;
  /** `SceneFrameIndex`; -1 if it has none. */
  sceneFrameIndex: number;
  /** `SequenceFrameIndex`; -1 if it has none. */
  sequenceFrameIndex: number;
}

const MAX_WINDOWS = 3;
const MISSING = -1;

/** Reads frames in the keys of either layout. */
export class FrameReader {
  readonly frame: Hdr10PlusJsonFrame = {
    index: 0,
    offset: 0,
    metadata: newHdr10PlusMetadata(),
    sceneId: MISSING,
    sceneFrameIndex: MISSING,
    sequenceFrameIndex: MISSING,
  };
  /** The last frame had the numbered keys of the legacy layout. */
  numbered = false;
  /** Cut fractions off luminances, as x265 does. */
  truncate = false;
  private readonly whole = this.frame.metadata.windows[0];

  constructor(
    private readonly json: JsonCursor,
    private readonly numberedKey: ReturnType<typeof numberedKeys>,
    private readonly onUnknownKey: (key: string) => void,
  ) {}

  read(): void {
    const { json, frame, whole } = this;
    let target = MISSING;
    let count = MISSING;
    let local: Hdr10PlusWindow[] | undefined;
    let hasLuminance = false;
    let hasCurve = false;
    this.numbered = false;
    frame.sceneId = frame.sceneFrameIndex = frame.sequenceFrameIndex = MISSING;
    json.open(OPEN_OBJECT);
    for (let key; (key = json.nextKey()) !== undefined;) {
      if (key === "BezierCurveData") hasCurve = this.curve(whole);
      else if (key === "LuminanceParameters") hasLuminance = this.luminance(whole);
      else if (key === "NumberOfWindows") count = json.whole();
      else if (key === "TargetedSystemDisplayMaximumLuminance") target = json.whole();
      else if (key === "SceneFrameIndex") frame.sceneFrameIndex = json.whole();
      else if (key === "SceneId") frame.sceneId = json.whole();
      else if (key === "SequenceFrameIndex") frame.sequenceFrameIndex = json.whole();
      else if (key === "LocalParameters") local = this.localWindows();
      else this.skip(key);
    }
    if (!hasLuminance) json.refuse("is missing", "LuminanceParameters");
    if (!hasCurve) clearCurve(whole);
    // Without a curve there is no target, and some writers leave the 0 out.
    if (target === MISSING && hasCurve) json.refuse("is missing", "TargetedSystemDisplayMaximumLuminance");
    frame.metadata.targeted_system_display_maximum_luminance = Math.max(target, 0);
    this.setWindows(count === MISSING ? 1 + (local?.length ?? 0) : count, local);
  }

  /** A further window without statistics of its own has those of the whole picture, as in x265. */
  private setWindows(count: number, local: Hdr10PlusWindow[] | undefined): void {
    const { whole, frame: { metadata } } = this;
    metadata.num_windows = count;
    if (count === 1 && metadata.windows.length === 1) return;
    metadata.windows = count === 0 ? [] : [whole];
    for (let w = 1; w < Math.min(count, MAX_WINDOWS); w++) {
      const window = local?.[w - 1] ?? { ...whole };
      if (window.average_maxrgb === MISSING) {
        window.average_maxrgb = whole.average_maxrgb;
        window.maxscl = whole.maxscl;
        window.num_distribution_maxrgb_percentiles = whole.num_distribution_maxrgb_percentiles;
        window.distribution_maxrgb_percentages = whole.distribution_maxrgb_percentages;
        window.distribution_maxrgb_percentiles = whole.distribution_maxrgb_percentiles;
      }
      metadata.windows.push(window);
    }
  }

  private localWindows(): Hdr10PlusWindow[] {
    const { json } = this;
    const windows: Hdr10PlusWindow[] = [];
    if (json.takeNull()) return windows;
    for (json.open(OPEN_LIST); json.nextEntry();) {
      if (windows.length === MAX_LIST_LENGTH) json.refuse(`is past the limit of ${MAX_LIST_LENGTH} entries`);
      const window = { ...newHdr10PlusWindow(), average_maxrgb: MISSING };
      json.open(OPEN_OBJECT);
      for (let key; (key = json.nextKey()) !== undefined;) {
        if (key === "BezierCurveData") this.curve(window);
        else if (key === "LuminanceParameters") this.luminance(window);
        else if (key === "WindowData" || key === "EllipseData") this.geometry(window, key);
        else this.skip(key);
      }
      windows.push(window);
    }
    return windows;
  }

  private geometry(window: Hdr10PlusWindow, part: keyof typeof GEOMETRY_KEYS): void {
    const { json } = this;
    json.open(OPEN_OBJECT);
    for (let key; (key = json.nextKey()) !== undefined;) {
      const field = GEOMETRY_KEYS[part].get(key);
      if (field) window[field] = json.whole(this.truncate);
      else this.skip(key);
    }
    // The legacy layout gives angles up to a full turn; an ellipse is the same after half of one.
    const angle = window.rotation_angle;
    if (this.truncate && angle > 180 && angle <= 360) window.rotation_angle -= 180;
  }

  /** Gives whether there is a curve: null and an empty object stand for none. */
  private curve(window: Hdr10PlusWindow): boolean {
    const { json } = this;
    if (json.takeNull()) return false;
    const anchors = window.bezier_curve_anchors;
    let x = MISSING;
    let y = MISSING;
    let count = MISSING;
    let declared = MISSING;
    let given: number[] | undefined;
    json.open(OPEN_OBJECT);
    for (let key; (key = json.nextKey()) !== undefined;) {
      if (key === "Anchors") count = this.list(anchors);
      else if (key === "KneePointX") x = json.whole();
      else if (key === "KneePointY") y = json.whole();
      else if (key === "NumberOfAnchors") declared = this.listLength();
      else if (this.numberedKey.get(key)?.stem === "Anchor") this.numberedValue(key, given ??= []);
      else this.skip(key);
    }
    if (x === MISSING && y === MISSING && count === MISSING && declared === MISSING && !given) return false;
    if (x === MISSING || y === MISSING) json.refuse("is missing", x === MISSING ? "KneePointX" : "KneePointY");
    if (count === MISSING) {
      if (declared === MISSING) json.refuse("is missing", given ? "NumberOfAnchors" : "Anchors");
      this.takeNumbered(anchors, given ?? [], count = declared, "Anchor");
    }
    window.tone_mapping_flag = 1;
    window.knee_point_x = x;
    window.knee_point_y = y;
    window.num_bezier_curve_anchors = count;
    return true;
  }

  private luminance(window: Hdr10PlusWindow): true {
    const { json } = this;
    let components = MISSING;
    let given: number[] | undefined;
    window.average_maxrgb = window.num_distribution_maxrgb_percentiles = MISSING;
    json.open(OPEN_OBJECT);
    for (let key; (key = json.nextKey()) !== undefined;) {
      if (key === "AverageRGB") window.average_maxrgb = json.whole(this.truncate);
      else if (key === "LuminanceDistributions") this.distribution(window);
      else if (key === "MaxScl") components = this.list(window.maxscl);
      else if (key === "PercentileLuminance") this.numberedDistribution(window);
      else if (this.numberedKey.get(key)?.stem === "MaxScl") this.numberedValue(key, given ??= []);
      else this.skip(key);
    }
    if (given) this.takeNumbered(window.maxscl, given, 3, "MaxScl");
    else if (components === MISSING) json.refuse("is missing", "MaxScl");
    else if (components !== 3) json.refuse(`is a list of ${components}; it must be a list of 3`, "MaxScl");
    if (window.average_maxrgb === MISSING) json.refuse("is missing", "AverageRGB");
    if (window.num_distribution_maxrgb_percentiles === MISSING) {
      json.refuse("is missing", given ? "PercentileLuminance" : "LuminanceDistributions");
    }
    return true;
  }

  private distribution(window: Hdr10PlusWindow): void {
    const { json } = this;
    let percentages = MISSING;
    let values = MISSING;
    json.open(OPEN_OBJECT);
    for (let key; (key = json.nextKey()) !== undefined;) {
      if (key === "DistributionIndex") percentages = this.list(window.distribution_maxrgb_percentages);
      else if (key === "DistributionValues") values = this.list(window.distribution_maxrgb_percentiles);
      else this.skip(key);
    }
    if (percentages === MISSING) json.refuse("is missing", "DistributionIndex");
    if (values === MISSING) json.refuse("is missing", "DistributionValues");
    if (values !== percentages) {
      json.refuse(
        `is a list of ${values}; it must be as long as DistributionIndex, ${percentages}`,
        "DistributionValues",
      );
    }
    window.num_distribution_maxrgb_percentiles = values;
  }

  private numberedDistribution(window: Hdr10PlusWindow): void {
    const { json } = this;
    const percentages: number[] = [];
    const values: number[] = [];
    let count = MISSING;
    json.open(OPEN_OBJECT);
    for (let key; (key = json.nextKey()) !== undefined;) {
      const stem = this.numberedKey.get(key)?.stem;
      if (key === "NumberOfPercentiles") count = this.listLength();
      else if (stem === "PercentilePercentage") this.numberedValue(key, percentages);
      else if (stem === "PercentileLuminance") this.numberedValue(key, values);
      else this.skip(key);
    }
    if (count === MISSING) json.refuse("is missing", "NumberOfPercentiles");
    this.takeNumbered(window.distribution_maxrgb_percentages, percentages, count, "PercentilePercentage");
    this.takeNumbered(window.distribution_maxrgb_percentiles, values, count, "PercentileLuminance");
    window.num_distribution_maxrgb_percentiles = count;
  }

  private list(into: number[]): number {
    const { json } = this;
    let count = 0;
    for (json.open(OPEN_LIST); json.nextEntry(); count++) {
      if (count === MAX_LIST_LENGTH) json.refuse(`is past the limit of ${MAX_LIST_LENGTH} entries`);
      into[count] = json.whole();
    }
    if (into.length > count) into.length = count;
    return count;
  }

  private listLength(): number {
    const count = this.json.whole();
    if (count > MAX_LIST_LENGTH) this.json.refuse(`is ${count}, which is past the limit of ${MAX_LIST_LENGTH}`);
    return count;
  }

  private numberedValue(key: string, into: number[]): void {
    into[this.numberedKey.get(key)!.index] = this.json.whole(true);
    this.numbered = true;
  }

  private takeNumbered(into: number[], given: number[], count: number, stem: string): void {
    for (let i = 0; i < count; i++) into[i] = given[i] ?? this.json.refuse("is missing", stem + i);
    into.length = count;
  }

  private skip(key: string): void {
    this.onUnknownKey(key);
    this.json.skipValue();
  }
}

function clearCurve(window: Hdr10PlusWindow): void {
  window.tone_mapping_flag =
    window.knee_point_x =
    window.knee_point_y =
    window.num_bezier_curve_anchors =
      0;
  if (window.bezier_curve_anchors.length > 0) window.bezier_curve_anchors.length = 0;
}

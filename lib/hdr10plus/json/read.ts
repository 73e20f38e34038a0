import { type Input, toSource } from "../../media/source.ts";
import { closestWord, InputError } from "../../rule/input_error.ts";
import { callback, checkOptions } from "../../text/options.ts";
import { Hdr10PlusFrames } from "../frames.ts";
import { encodeHdr10Plus, T35_HEADER_SIZE } from "../syntax/t35.ts";
import { JsonCursor, JsonValueError, type Mark, OPEN_LIST, OPEN_OBJECT } from "./cursor.ts";
import { FrameReader, type Hdr10PlusJsonFrame } from "./frame_reader.ts";
import { FRAME_KEYS, numberedKeys } from "./keys.ts";
import { TextWindow } from "./text_window.ts";

/** What an HDR10+ JSON file says beside its frames. */
export interface Hdr10PlusJsonInfo {
  /** `llc`: an object with `SceneInfo`, as hdr10plus_tool writes. `legacy`: x265's older list of frames. */
  layout: "llc" | "legacy";
  /** How many frames it has. */
  frameCount: number;
  /** `JSONInfo.HDR10plusProfile`, as it is stated. */
  profile?: string;
  /** `JSONInfo.Version`, as it is stated. */
  version?: string;
  /** `SceneInfoSummary.SceneFirstFrameIndex`, as it is stated. */
  sceneFirstFrameIndex?: number[];
  /** `SceneInfoSummary.SceneFrameNumbers`, as it is stated. */
  sceneFrameNumbers?: number[];
  /** Keys of frames that were ignored though they are close to a known key, each with its first occurrence. */
  misspeltKeys: { path: string; meant: string; frame: number }[];
}

/** How to read HDR10+ JSON. */
export interface Hdr10PlusJsonOptions {
  /** Called now and then with the bytes passed so far. */
  onProgress?: (position: number) => void;
}

/** Is given a frame with a missing or mistyped value, after which reading goes on. */
export type FaultHandler = (error: JsonValueError, frame: Hdr10PlusJsonFrame) => void;

/** How many different unknown keys are compared with the known ones. */
const MAX_UNKNOWN_KEYS = 64;
/** Over eleven hours at 24 frames a second, if each frame is a scene. */
const MAX_SCENES = 1_000_000;

/**
 * Reads HDR10+ JSON of either layout in constant memory, and calls `visit` for each frame. Text that is not such JSON
 * throws an `InputError` with the line and the path.
 */
export async function scanHdr10PlusJson(
  input: Input,
  visit: (frame: Hdr10PlusJsonFrame) => void,
  options: Hdr10PlusJsonOptions = {},
): Promise<Hdr10PlusJsonInfo> {
  checkOptions(options, { onProgress: callback });
  return await (await DocumentReader.open(input, visit, options)).read();
}

/**
 * Reads all frames of HDR10+ JSON into a compact list. A value that does not fit its bits throws an `InputError`
 * that names the frame, and so does a file without frames.
 *
 * @example
 * ```ts
 * import { readHdr10PlusJson } from "../../../mod.ts";
 *
 * const LuminanceParameters = {
 *   AverageRGB: 263,
 *   MaxScl: [7768, 6589, 6912],
 *   LuminanceDistributions: { DistributionIndex: [50, 99], DistributionValues: [4, 5843] },
 * };
 * const { frames } = await readHdr10PlusJson(new Blob([JSON.stringify({ SceneInfo: [{ LuminanceParameters }] })]));
 * console.log(frames.length, frames.metadata(0).windows[0].average_maxrgb);
 * ```
 */
export async function readHdr10PlusJson(
  input: Input,
  options: Hdr10PlusJsonOptions = {},
): Promise<Hdr10PlusJsonInfo & { frames: Hdr10PlusFrames }> {
  const frames = new Hdr10PlusFrames();
  const info = await scanHdr10PlusJson(input, ({ index, metadata }) => {
    try {
      if (metadata.num_windows === 0) {
        throw new InputError("NumberOfWindows is 0, which leaves no place for its values.");
      }
      frames.push(encodeHdr10Plus(metadata));
    } catch (error) {
      throw error instanceof InputError ? new InputError(`Frame ${index}: ${error.message}`) : error;
    }
  }, options);
  if (frames.length === 0) throw new InputError("The JSON has no HDR10+ frames: the list is empty.");
  // JSONInfo may come after the frames.
  const version = applicationVersion(info.version);
  if (version !== undefined && version !== frames.payload(0)[T35_HEADER_SIZE]) {
    for (let i = 0; i < frames.length; i++) frames.payload(i)[T35_HEADER_SIZE] = version;
  }
  return { ...info, frames };
}

/** "0.0" stands for application version 0. Other writers count their layouts from 1.0, all for version 1. */
function applicationVersion(stated: string | undefined): number | undefined {
  return stated === undefined ? undefined : /^0(\.0)?$/.test(stated) ? 0 : 1;
}

/** Walks one document. `info` holds what has been read so far, also after `read` has thrown. */
export class DocumentReader {
  readonly info: Hdr10PlusJsonInfo = { layout: "llc", frameCount: 0, misspeltKeys: [] };
  onFault: FaultHandler | undefined;
  /** Reading is within the list of frames. */
  inFrames = false;
  private readonly json: JsonCursor;
  private readonly frames: FrameReader;
  private readonly unknownKeys = new Set<string>();

  static async open(
    input: Input,
    visit: (frame: Hdr10PlusJsonFrame) => void,
    options: Hdr10PlusJsonOptions = {},
  ): Promise<DocumentReader> {
    return new DocumentReader(await TextWindow.open(toSource(input)), visit, options);
  }

  private constructor(
    readonly window: TextWindow,
    private readonly visit: (frame: Hdr10PlusJsonFrame) => void,
    private readonly options: Hdr10PlusJsonOptions,
  ) {
    const numbered = numberedKeys();
    this.json = new JsonCursor(window, [...FRAME_KEYS, ...numbered.keys()]);
    this.frames = new FrameReader(this.json, numbered, (key) => this.noteUnknown(key));
  }

  async read(): Promise<Hdr10PlusJsonInfo> {
    const { json, window, info } = this;
    const first = json.peek();
    if (window.atEnd && window.at === window.end) throw new InputError("The JSON text is empty.");
    if (first === OPEN_LIST) {
      info.layout = "legacy";
      this.frames.truncate = true;
      await this.frameList();
    } else if (first === OPEN_OBJECT) {
      await this.root();
    } else {
      throw json.unexpected("{ or [");
    }
    for (json.peek(); window.low && window.at === window.end; json.peek()) await this.refill();
    if (window.at < window.end || !window.atEnd) throw json.unexpected("the end of the text");
    return info;
  }

  private async root(): Promise<void> {
    const { info } = this;
    let hasFrames = false;
    await this.members(async (key) => {
      if (key === "SceneInfo") {
        if (hasFrames) this.json.refuse("is given twice");
        hasFrames = true;
        await this.frameList();
      } else if (key === "JSONInfo") {
        await this.members(async (key) => {
          if (key === "HDR10plusProfile") info.profile = this.json.text();
          else if (key === "Version") info.version = this.json.text();
          else await this.skipValue();
        });
      } else if (key === "SceneInfoSummary") {
        await this.members(async (key) => {
          if (key === "SceneFirstFrameIndex") info.sceneFirstFrameIndex = await this.numbers();
          else if (key === "SceneFrameNumbers") info.sceneFrameNumbers = await this.numbers();
          else await this.skipValue();
        });
      } else {
        await this.skipValue();
      }
    });
    if (!hasFrames) this.json.refuse("is missing, so this is not HDR10+ metadata", "SceneInfo");
  }

  private async members(read: (key: string) => Promise<void>): Promise<void> {
    const { json } = this;
    json.open(OPEN_OBJECT);
    for (let key; (key = json.nextKey()) !== undefined;) {
      if (!json.takeNull()) await read(key);
      if (this.window.low) await this.refill();
    }
  }

  private async frameList(): Promise<void> {
    this.json.open(OPEN_LIST);
    this.inFrames = true;
    while (this.framesInWindow()) await this.refill();
    this.inFrames = false;
  }

  /** Gives whether the list goes on. */
  private framesInWindow(): boolean {
    const { json, window, info, frames, frames: { frame } } = this;
    const version = applicationVersion(info.version);
    const start: Mark = { at: 0, line: 0, depth: 0 };
    while (!window.low) {
      if (!json.nextEntry()) return false;
      frame.index = info.frameCount;
      frame.offset = window.offset;
      json.mark(start);
      if (this.readFrame(start)) {
        frame.metadata.application_version = version ?? (info.layout === "legacy" && frames.numbered ? 0 : 1);
        this.visit(frame);
      }
      info.frameCount++;
    }
    return true;
  }

  private readFrame(start: Mark): boolean {
    try {
      this.frames.read();
      return true;
    } catch (error) {
      if (!(error instanceof JsonValueError) || !this.onFault) throw error;
      this.json.rewind(start);
      this.json.skipValue();
      this.onFault(error, this.frames.frame);
      return false;
    }
  }

  private async numbers(): Promise<number[]> {
    const { json } = this;
    const numbers: number[] = [];
    for (json.open(OPEN_LIST); json.nextEntry();) {
      if (numbers.length === MAX_SCENES) json.refuse(`is past the limit of ${MAX_SCENES} entries`);
      numbers.push(json.whole());
      if (this.window.low) await this.refill();
    }
    return numbers;
  }

  private async skipValue(): Promise<void> {
    const { depth } = this.json;
    while (this.json.skipStep(depth)) if (this.window.low) await this.refill();
  }

  private async refill(): Promise<void> {
    await this.window.fill();
    this.options.onProgress?.(this.window.position);
  }

  private noteUnknown(key: string): void {
    if (this.unknownKeys.size >= MAX_UNKNOWN_KEYS || this.unknownKeys.has(key)) return;
    this.unknownKeys.add(key);
    // Writers add keys of their own. Only one that looks like a slip is worth a word.
    const meant = closestWord(key, FRAME_KEYS);
    if (meant === undefined || meant === key || Math.abs(meant.length - key.length) > 2) return;
    this.info.misspeltKeys.push({ path: this.json.path(), meant, frame: this.info.frameCount });
  }
}

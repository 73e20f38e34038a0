import { InputError } from "../../rule/input_error.ts";
import { readIntact, type RpuCarriage } from "../intact.ts";
import { RpuDecoder } from "../syntax/decode.ts";
import { RpuEncoder } from "../syntax/encode.ts";
import type { Rpu } from "../syntax/rpu.ts";
import { checkEditorConfig, rangesOf, type RpuEditorConfig } from "./config.ts";
import { frameEdit } from "./frame_edit.ts";
import type { RpuEdit, RpuMode } from "./modes.ts";

/** What to do to every RPU. */
export interface RpuConversion {
  /** The conversion. */
  mode?: RpuMode;
  /** Sets the active area offsets to 0. */
  crop?: boolean;
  /** Takes the place of `mode` and `crop`. What in it depends on frame numbers or on a second file has no effect. */
  editConfig?: RpuEditorConfig;
}

/** One sentence for each part of a conversion that has no effect. */
export function conversionWarnings({ mode, crop, editConfig: config }: RpuConversion): string[] {
  if (!config) return [];
  const unused = [
    config.remove?.length && "remove",
    config.duplicate?.length && "duplicate",
    rangesOf(config.scene_cuts, "scene_cuts").length && "the ranges in scene_cuts",
    rangesOf(config.active_area?.edits, "active_area.edits").length && "the ranges in active_area.edits",
    config.source_rpu !== undefined && "source_rpu",
  ].filter(Boolean);
  return [
    ...(mode !== undefined || crop ? ["The edit config replaces --mode and --crop."] : []),
    ...unused.map((key) => `An edit config on a stream ignores ${key}. Use "dovi editor" on an RPU file.`),
  ];
}

/**
 * Gives a changed copy of an RPU. Throws an InputError if the mode can't convert its profile.
 *
 * @example
 * ```ts
 * import { convertRpu, defaultRpu, rpuProfile } from "../../../mod.ts";
 *
 * const dualLayer = convertRpu(defaultRpu(), { mode: 1 });
 * console.assert(rpuProfile(dualLayer.header) === 7);
 * ```
 */
export function convertRpu(rpu: Rpu, conversion: RpuConversion): Rpu {
  return structuredClone(conversionEdit(conversion)(rpu));
}

/** Converts the RPUs of one stream, one by one. An RPU that repeats the last one costs a comparison. */
export class RpuTransform {
  private readonly from: RpuCarriage;
  private readonly to: RpuCarriage;
  private readonly decoder = new RpuDecoder();
  private readonly encoder = new RpuEncoder();
  private readonly edit: RpuEdit;
  private input: Uint8Array = new Uint8Array(1024);
  private inputSize = -1;
  private output: Uint8Array = this.input;

  /** RPUs come in as `from` and go out as `to`. A wrong conversion is an InputError. */
  constructor(conversion: RpuConversion, from: RpuCarriage, to: RpuCarriage = from) {
    this.from = from;
    this.to = to;
    this.edit = conversionEdit(conversion);
  }

  /**
   * Converts the RPU in `bytes[start..end)`. The result is valid until the next call. An RPU that is damaged or can't
   * be converted is an InputError that names `frame`.
   */
  apply(bytes: Uint8Array, start: number, end: number, frame: number): Uint8Array {
    if (this.repeats(bytes, start, end)) return this.output;
    this.inputSize = -1;
    const rpu = readIntact(this.decoder, this.from, bytes, start, end, frame);
    try {
      this.output = this.encoder[this.to](this.edit(rpu));
    } catch (error) {
      throw atFrame(error, frame);
    }
    if (end - start > this.input.length) this.input = new Uint8Array(end - start);
    this.input.set(bytes.subarray(start, end));
    this.inputSize = end - start;
    return this.output;
  }

  private repeats(bytes: Uint8Array, start: number, end: number): boolean {
    if (end - start !== this.inputSize) return false;
    // From the end, where the CRC tells two RPUs apart at once.
    const input = this.input;
    for (let i = end - start - 1; i >= 0; i--) if (input[i] !== bytes[start + i]) return false;
    return true;
  }
}

/** Names the frame in an error from an edit, or from a value that the edited RPU has no room for. */
export function atFrame(error: unknown, frame: number): unknown {
  const expected = error instanceof InputError || error instanceof RangeError;
  return expected ? new InputError(`Frame ${frame}: ${error.message}`) : error;
}

function conversionEdit({ mode, crop, editConfig }: RpuConversion): RpuEdit {
  return frameEdit(checkEditorConfig(editConfig ?? { mode, active_area: { crop } }));
}

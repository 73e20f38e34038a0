import { addEmulationPrevention } from "../bits/emulation.ts";
import { BitstreamError } from "../bits/coder.ts";
import type { RpuConversion } from "../dovi/edit/transform.ts";
import { RpuFileWriter } from "../dovi/rpu_file.ts";
import { t35ToPayload } from "../dovi/syntax/t35.ts";
import { type Destination, toSink } from "../media/sink.ts";
import { type Input, toSource } from "../media/source.ts";
import type { Codec } from "../media/unit.ts";
import { InputError } from "../rule/input_error.ts";
import { checked, CONVERSION, EXTRACT } from "./option_shapes.ts";
import type { VideoExtractOptions } from "./options.ts";
import { otherTracksHint } from "./read.ts";
import { type RpuPass, rpuPass } from "./rpu_pass.ts";
import { type Extractor, type ScannedFrame, scanVideo } from "./scan.ts";
import { UnseenEntries } from "./unseen.ts";
import { Warnings } from "./warnings.ts";

const NAL_HEADER_SIZE = 2;

/** Options of `extractRpus`. */
export interface RpuExtractOptions extends VideoExtractOptions, RpuConversion {}

/** What `extractRpus` found. */
export interface RpuExtractResult {
  /** The frames that were read. */
  frames: number;
  /** The RPUs that were written. A frame without one is left out. */
  rpus: number;
}

/**
 * Writes the RPUs of a video as an RPU file, in display order. Throws an `InputError` if it has none. A damaged RPU is
 * a warning and is copied, or an `InputError` if it has to be converted.
 *
 * @example
 * ```ts
 * import { extractRpus, type Input } from "../../mod.ts";
 *
 * async function profile81Rpus(video: Input): Promise<Blob> {
 *   const parts: Uint8Array<ArrayBuffer>[] = [];
 *   await extractRpus(video, { write: (bytes) => void parts.push(bytes.slice()) }, { mode: 2 });
 *   return new Blob(parts);
 * }
 * ```
 */
export async function extractRpus(
  input: Input,
  output: Destination,
  options: RpuExtractOptions = {},
): Promise<RpuExtractResult> {
  options = checked(options, { ...EXTRACT, ...CONVERSION });
  const warnings = new Warnings(options.onWarning);
  const extractor = new RpuExtractor(new RpuFileWriter(toSink(output)), options, warnings);
  const source = toSource(input);
  const others = await scanVideo(source, extractor, options, warnings);
  if (extractor.file.count === 0 && others.length > 0 && options.track === undefined && source.seekable) {
    const layers = await (await import("./layer_tracks.ts")).findLayerTracks(source);
    if (layers) return extractRpus(source, output, { ...options, track: layers.enhancement });
  }
  const { frames, firstWithout, file: { count: rpus } } = extractor;
  if (rpus === 0) throw new InputError(`No RPU was found in ${frames} frames.${otherTracksHint(others)}`);
  if (rpus < frames) {
    warnings.say(
      `The video has ${frames} frames but ${rpus} RPUs. Those without one, of which frame ${firstWithout} is the ` +
        "first, were left out, so the RPUs after them are out of sync with the video.",
    );
  }
  extractor.unseen.warn("dovi", warnings);
  return { frames, rpus };
}

class RpuExtractor implements Extractor {
  readonly kind = "rpu";
  readonly unseen = new UnseenEntries();
  frames = 0;
  firstWithout: number | undefined;
  private hevc = true;
  private pass!: RpuPass;

  constructor(
    readonly file: RpuFileWriter,
    private readonly conversion: RpuConversion,
    private readonly warnings: Warnings,
  ) {}

  async open(codec: Codec): Promise<void> {
    this.hevc = codec === "hevc";
    this.pass = await rpuPass(this.conversion, { from: this.hevc ? "nal" : "t35", to: "escaped" }, this.warnings);
  }

  displayed({ metadata, offset, unseen }: ScannedFrame): void {
    const frame = this.frames++;
    if (!metadata || metadata.length <= NAL_HEADER_SIZE) return void (this.firstWithout ??= frame);
    this.unseen.add(unseen);
    const converted = this.pass(metadata, 0, metadata.length, frame, offset);
    if (converted) this.file.add(converted);
    else if (this.hevc) this.file.add(metadata, NAL_HEADER_SIZE);
    else this.file.add(unwrapped(metadata, frame));
  }

  drain(ended: boolean): Promise<void> | undefined {
    return ended || this.file.full ? this.file.flush() : undefined;
  }
}

function unwrapped(t35: Uint8Array, frame: number): Uint8Array {
  try {
    return addEmulationPrevention(t35ToPayload(t35));
  } catch (error) {
    if (!(error instanceof BitstreamError)) throw error;
    throw new InputError(`The RPU of frame ${frame} can't be extracted from its container. ${error.message}`);
  }
}

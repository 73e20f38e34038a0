import { RpuTransform } from "../dovi/edit/transform.ts";
import { IntactRpuFile } from "../dovi/intact.ts";
import { hasNlq } from "../dovi/syntax/header.ts";
import { type Destination, toSink } from "../media/sink.ts";
import { type Input, toSource } from "../media/source.ts";
import type { Codec } from "../media/unit.ts";
import { boolean } from "../text/shape.ts";
import type { MetadataFeed } from "./edits/inject.ts";
import { editMetadata } from "./metadata_job.ts";
import { checked, DOVI_REWRITE } from "./option_shapes.ts";
import type { DoviRewriteOptions, VideoInjectResult } from "./options.ts";
import { inPart } from "./part_error.ts";

/** Options of `injectRpus`. */
export interface RpuInjectOptions extends DoviRewriteOptions {
  /** Raw HEVC: put a new access unit delimiter before each picture, in place of any that it has. Default: true. */
  addDelimiters?: boolean;
}

/**
 * Writes a video with the RPUs of the RPU file `rpus` in place of any that it has. A damaged RPU is an `InputError` that
 * names its frame. Unless `rpus` is a stream, that is found before anything is written.
 *
 * @example
 * ```ts
 * import { defaultRpu, extractRpus, injectRpus, encodeRpu } from "../../mod.ts";
 *
 * const video = Uint8Array.fromBase64("EgAKEAAAAAf4AfgB+ATwoSIBKIAyCBAAsgAAAACA"); // One frame of AV1.
 * const rpuFile = Uint8Array.of(0, 0, 0, 1, ...encodeRpu(defaultRpu(), "escaped"));
 * const parts: Uint8Array<ArrayBuffer>[] = [];
 * await injectRpus(video, rpuFile, { write: (bytes) => void parts.push(bytes.slice()) });
 * const { rpus } = await extractRpus(new Blob(parts), { write(_bytes) {} });
 * console.assert(rpus === 1);
 * ```
 */
export async function injectRpus(
  input: Input,
  rpus: Input,
  output: Destination,
  options: RpuInjectOptions = {},
): Promise<VideoInjectResult> {
  options = checked(options, { ...DOVI_REWRITE, addDelimiters: boolean });
  const [source, sink] = [toSource(rpus), toSink(output)];
  const count = source.seekable ? await countIntact(new IntactRpuFile(source)) : undefined;
  const feed = new RpuFeed(new IntactRpuFile(source), options);
  const edit = { ...options, addDelimiters: options.addDelimiters ?? true, dropRpus: true };
  const { counts } = await editMetadata(input, { edit, output: sink, feed });
  return { ...counts, metadataFrames: count ?? await countIntact(feed.file) };
}

/** Reads the rest of an RPU file, and gives the count of all its entries. */
async function countIntact(file: IntactRpuFile): Promise<number> {
  try {
    do while (file.next()) file.rpu(); while (await file.fill());
  } catch (error) {
    throw inPart("metadata", error);
  }
  return file.index + 1;
}

class RpuFeed implements MetadataFeed {
  readonly kind = "rpu";
  private transform!: RpuTransform;
  private av1 = false;
  private ended = false;
  private last: Uint8Array | undefined;

  constructor(readonly file: IntactRpuFile, private readonly options: RpuInjectOptions) {}

  open(codec: Codec): void {
    this.av1 = codec === "av1";
    this.transform = new RpuTransform({ mode: 0 }, "escaped", this.av1 ? "t35" : "nal");
  }

  next(): Uint8Array | undefined {
    const { file } = this;
    try {
      if (!file.next()) return this.ended ? this.last : undefined;
      if (this.av1 && file.index === 0 && hasNlq(file.rpu().header)) {
        this.options.onWarning?.(
          'The RPUs are for two layers, and AV1 has one. Convert them first: "dovi editor" with { "mode": 2 }.',
        );
      }
      return this.last = this.transform.apply(file.bytes, file.start, file.end, file.index).slice();
    } catch (error) {
      throw inPart("metadata", error);
    }
  }

  async load(): Promise<void> {
    this.ended = !await this.file.fill().catch((error) => Promise.reject(inPart("metadata", error)));
  }
}

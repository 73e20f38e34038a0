import { InputError } from "../rule/input_error.ts";
import type { TrackContext, TrackObserver } from "../validate/observer.ts";
import type { PixelChecks, ValidateOptions } from "../validate/options.ts";
import type { RunHooks } from "../validate/track_checker.ts";
import { MetadataAgainstPixels } from "./checkers/track.ts";
import type { Decoder } from "./decoder.ts";
import type { Place } from "./frame.ts";
import { TrackDecoder } from "./track_decoder.ts";

/**
 * The value for the `decode` option of `validate`: it decodes the pictures, and runs the `pixels/` rules. If the
 * decoder is missing, dies or stalls, the verdict is "unreadable".
 *
 * @example
 * ```ts
 * import { type Decoder, pixelChecks, validate } from "../../mod.ts";
 *
 * async function isDamaged(path: string, decoder: Decoder): Promise<boolean> {
 *   const { findings } = await validate(await Deno.readFile(path), { decode: pixelChecks(decoder) });
 *   return findings.some(({ rule, severity }) => rule.startsWith("pixels/") && severity === "error");
 * }
 * ```
 */
export function pixelChecks(decoder: Decoder): PixelChecks {
  checkDecoder(decoder);
  return { start: (options) => checkTracks(decoder, options) };
}

export function checkDecoder(decoder: Decoder): void {
  if (typeof decoder?.start === "function") return;
  throw new InputError("The decoder must be one that ffmpegDecoder returns, or an object like it.", {
    code: "wrong-argument",
  });
}

function checkTracks(decoder: Decoder, { onProgress, deep }: ValidateOptions): RunHooks {
  const tracks: { decoding: TrackDecoder; metadata: MetadataAgainstPixels }[] = [];
  let [position, stop] = [0, false];
  // The pass runs ahead of the decoder, so the decoder tells how far the job is.
  const onPicture = ({ offset }: Place): void => {
    position = Math.max(position, offset);
    stop ||= onProgress?.(position) === true;
  };
  return {
    wholeUnits: true,
    observe(context: TrackContext): TrackObserver {
      const metadata = new MetadataAgainstPixels(context);
      const onFrame = context.track.auxiliary ? (): void => {} : metadata.add.bind(metadata);
      const decoding = new TrackDecoder(
        context,
        { decoder, everyPixel: false, checksHashes: true, thorough: deep, onPicture },
        onFrame,
      );
      tracks.push({ decoding, metadata });
      return decoding;
    },
    async checkpoint(): Promise<boolean> {
      for (const { decoding } of tracks) await decoding.drain();
      return stop;
    },
    async finish(): Promise<void> {
      for (const { decoding, metadata } of tracks) {
        await decoding.finish();
        const { stream, tally: { decoded, damaged, hashesMatched } } = decoding;
        if (!stream) continue;
        stream.pixels = { decoded, damaged, hashesMatched };
        metadata.end(stream, decoding.entryCount);
      }
    },
    async close(): Promise<void> {
      for (const { decoding } of tracks) await decoding.abort();
    },
  };
}

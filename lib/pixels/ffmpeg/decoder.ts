import type { Codec } from "../../media/unit.ts";
import { InputError } from "../../rule/input_error.ts";
import { checkOptions } from "../../text/options.ts";
import { number } from "../../text/shape.ts";
import type { DecodeJob, Decoder, DecodeSession } from "../decoder.ts";
import { decodeArguments, LIST_DECODERS } from "./arguments.ts";
import { type RunningProgram, WatchedProgram } from "./process.ts";
import { FfmpegSession } from "./session.ts";

/** Starts FFmpeg with these arguments, without a shell. */
export type StartFfmpeg = (args: string[]) => RunningProgram | Promise<RunningProgram>;

/** How to run FFmpeg. */
export interface FfmpegOptions {
  /** For how many seconds it may take no input and give no picture. Default: 30. */
  timeout?: number;
}

/** What to say where there is no FFmpeg that will do. */
export const HOW_TO_GET_FFMPEG = 'Install FFmpeg 5.1 or later ("apt install ffmpeg", "brew install ffmpeg", ' +
  '"winget install ffmpeg", or from ffmpeg.org/download.html), or name one with --ffmpeg.';

/** The fastest comes first, and the most thorough last. The decoder that FFmpeg calls "av1" works only with hardware. */
const DECODERS: Readonly<Record<Codec, readonly string[]>> = { hevc: ["hevc"], av1: ["libdav1d", "libaom-av1"] };
const OLDEST_VERSION = 5.1;
const MAX_LISTING_SIZE = 1 << 20;

/**
 * A decoder that runs FFmpeg 5.1 or later. FFmpeg gets the coded pictures through a pipe, and may open nothing else.
 *
 * @example
 * ```ts
 * import { ffmpegDecoder } from "../../../mod.ts";
 *
 * const pipes = { stdin: "piped", stdout: "piped", stderr: "piped" } as const;
 * const decoder = ffmpegDecoder((args) => new Deno.Command("ffmpeg", { args, ...pipes }).spawn());
 * ```
 */
export function ffmpegDecoder(start: StartFfmpeg, options: FfmpegOptions = {}): Decoder {
  checkOptions(options, { timeout: number });
  const run = async (args: readonly string[]): Promise<WatchedProgram> =>
    new WatchedProgram(await start([...args]), options.timeout ?? 30);
  let listed: Promise<Set<string>> | undefined;
  return {
    async start(job: DecodeJob): Promise<DecodeSession> {
      const available = await (listed ??= run(LIST_DECODERS).then(listDecoders));
      const name = (job.thorough ? DECODERS[job.codec].toReversed() : DECODERS[job.codec]).find((name) =>
        available.has(name)
      );
      if (name) return new FfmpegSession(await run(decodeArguments(job, name)), job, name);
      const names = DECODERS[job.codec].join(" or ");
      throw noDecoder(`This FFmpeg can't decode ${job.codec.toUpperCase()}: it was built without ${names}.`);
    },
  };
}

async function listDecoders(ffmpeg: WatchedProgram): Promise<Set<string>> {
  const { stdin, stdout, stderr, status } = ffmpeg.program;
  stdin.close().catch(() => {});
  const [listing, banner] = await ffmpeg.wait(Promise.all([textOf(stdout), textOf(stderr), status]));
  const names = new Set(Array.from(listing.matchAll(/^ V[A-Z.]{5} (\w\S*)/gm), (match) => match[1]));
  if (names.size === 0) throw noDecoder("The program that was run as FFmpeg gave no list of decoders.");
  const version = /^ffmpeg version n?(\d+\.\d)/m.exec(banner)?.[1];
  if (Number(version) < OLDEST_VERSION) throw noDecoder(`FFmpeg ${version} is too old.`);
  return names;
}

async function textOf(chunks: AsyncIterable<Uint8Array>): Promise<string> {
  const decoder = new TextDecoder();
  let text = "";
  for await (const chunk of chunks) {
    if (text.length < MAX_LISTING_SIZE) text += decoder.decode(chunk, { stream: true });
  }
  return text;
}

function noDecoder(cause: string): InputError {
  return new InputError(`${cause} ${HOW_TO_GET_FFMPEG}`, { code: "no-decoder" });
}

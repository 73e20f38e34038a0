// YUV4MPEG2: a line of text, and then each picture after a line that starts with FRAME.
import { hasPrefix } from "../bits/bytes.ts";
import type { Ratio, VideoFormat } from "../media/video_format.ts";
import { InputError } from "../rule/input_error.ts";
import type { PictureLayout } from "./decoder.ts";
import { canMeasure } from "./meter/frame_meter.ts";
import type { PipeReader } from "./pipe_reader.ts";

export const Y4M_SIGNATURE = "YUV4MPEG2 ";
const MAX_LINE = 1024;
const CHROMA: Readonly<Record<string, VideoFormat["chroma"]>> = {
  mono: "4:0:0",
  420: "4:2:0",
  422: "4:2:2",
  444: "4:4:4",
};

export interface Y4mHeader extends PictureLayout {
  frameRate: Ratio | undefined;
  fullRange: boolean;
}

export async function readY4mHeader(pipe: PipeReader): Promise<Y4mHeader> {
  const words = (await readLine(pipe, "The Y4M header")).split(" ").slice(1);
  const tag = (name: string): string | undefined => words.findLast((word) => word.startsWith(name))?.slice(name.length);
  const [width, height] = ["W", "H"].map((name) => /^\d+$/.test(tag(name) ?? "") ? Number(tag(name)) : 0);
  if (!canMeasure({ width, height })) {
    throw new InputError(
      `The Y4M header gives the size as W${tag("W") ?? ""} H${tag("H") ?? ""}, which can't be measured.`,
    );
  }
  const [, chroma, depth = "8"] = /^(mono|420|422|444)(?:jpeg|mpeg2|paldv|p?(9|1[0-6]))?$/.exec(tag("C") ?? "420") ??
    [];
  if (!chroma) {
    throw new InputError(`The Y4M format C${tag("C")} is not supported. Use 420, 422, 444 or mono, with 8 to 16 bits.`);
  }
  const [num, den] = (tag("F") ?? "").split(":").map(Number);
  return {
    width,
    height,
    bitDepth: Number(depth),
    chroma: CHROMA[chroma],
    frameRate: num > 0 && den > 0 ? { num, den } : undefined,
    fullRange: tag("XCOLORRANGE=") === "FULL",
  };
}

/** Reads frame `number` into `picture`. Gives false at the end. */
export async function readY4mFrame(pipe: PipeReader, picture: Uint8Array, number: number): Promise<boolean> {
  const head = await pipe.peek("FRAME".length);
  if (head.length === 0) return false;
  if (!hasPrefix(head, "FRAME")) {
    throw new InputError(
      `Frame ${number} of the Y4M does not start with FRAME. The header may give a wrong size or format.`,
    );
  }
  await readLine(pipe, `The header of frame ${number}`);
  if (await pipe.fill(picture)) return true;
  throw new InputError(`The Y4M ends inside frame ${number}. The program that wrote it may have failed.`);
}

async function readLine(pipe: PipeReader, what: string): Promise<string> {
  const bytes = await pipe.peek(MAX_LINE);
  const end = bytes.indexOf(10);
  if (end < 0) throw new InputError(`${what} does not end within ${bytes.length} bytes.`);
  const line = new TextDecoder().decode(bytes.subarray(0, end)).trimEnd();
  pipe.skip(end + 1);
  return line;
}

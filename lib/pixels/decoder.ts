// What the pixel checks need of a video decoder. `lib/` has none of its own.
import type { Codec } from "../media/unit.ts";
import type { VideoFormat } from "../media/video_format.ts";

/** Pictures as planes, one after the other, without padding. Above 8 bits a sample has two bytes, the low one first. */
export type PictureLayout = Pick<VideoFormat, "width" | "height" | "bitDepth" | "chroma">;

/** A run of pictures of one format to decode. The first is a random access point. */
export interface DecodeJob {
  /** What the packets hold. */
  codec: Codec;
  /** How to give the pictures. For a smaller size or for 4:4:4, take the nearest sample and don't filter. */
  layout: PictureLayout;
  /** HEVC: give the whole decoded picture, and not only its conformance window. */
  uncropped: boolean;
  /** Notice all the damage that can be noticed, even if that is slower. */
  thorough: boolean;
  /** Room for one picture. A decoder that fills this one saves a copy. */
  buffer: Uint8Array;
  /** Takes each picture, in output order. `packet` counts the packets of the job from 0. */
  onPicture(packet: number, planes: Uint8Array): void;
  /** Takes each fault in the data. Without a `packet`, it is put down to the pictures that don't come out. */
  onFault(packet: number | undefined, reason: string): void;
  /** Is told if the decoder is known to pass over damage that another would notice, and what to do about that. */
  onBlindSpot(why: string): void;
}

/** A decoder at work on one job. Its methods reject with an `InputError` if the decoder itself fails. */
export interface DecodeSession {
  /** Takes HEVC access units as a byte stream, or AV1 temporal units as OBUs with sizes. It resolves when it wants more. */
  write(packets: readonly Uint8Array[]): Promise<void>;
  /** Resolves once every picture and fault has been passed on. */
  finish(): Promise<void>;
  /** Stops at once, and frees all that it holds. */
  abort(): Promise<void>;
}

/** Decodes HEVC and AV1. `ffmpegDecoder` makes one. */
export interface Decoder {
  /** Rejects with an `InputError` if it can't decode the codec. */
  start(job: DecodeJob): Promise<DecodeSession>;
}

/** One plane of a picture. `start` and `size` count bytes. */
export interface Plane {
  start: number;
  size: number;
  width: number;
  height: number;
}

export function planesOf({ width, height, bitDepth, chroma }: PictureLayout): Plane[] {
  const bytes = bitDepth > 8 ? 2 : 1;
  const luma = { start: 0, size: width * height * bytes, width, height };
  if (chroma === "4:0:0") return [luma];
  const across = chroma === "4:4:4" ? width : Math.ceil(width / 2);
  const down = chroma === "4:2:0" ? Math.ceil(height / 2) : height;
  const size = across * down * bytes;
  return [luma, ...[0, 1].map((k) => ({ start: luma.size + k * size, size, width: across, height: down }))];
}

export function pictureSize(layout: PictureLayout): number {
  return planesOf(layout).reduce((sum, { size }) => sum + size, 0);
}

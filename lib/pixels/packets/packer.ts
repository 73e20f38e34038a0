import type { Picture } from "../../media/picture.ts";
import type { Unit } from "../../media/unit.ts";
import type { PictureHash } from "../picture_hash.ts";

/** A coded picture as a decoder takes it. */
export interface Packet {
  bytes: Uint8Array;
  hash?: PictureHash;
  /** HEVC: the size before cropping, and where the conformance window starts. */
  coded?: { width: number; height: number; left: number; top: number };
}

/** Gathers the units that a decoder needs. It leaves out metadata, so that only picture data can fail to decode. */
export interface Packer {
  unit(unit: Unit): void;
  /** The coding tool of the current picture that decoders lack, in words, if it has one. */
  unsupportedTool(): string | undefined;
  /** Gives the picture whose units were gathered. */
  pack(picture: Picture): Packet;
  /** Forgets the units, and starts on the next picture. */
  clear(): void;
  /** Some of the picture's data is encrypted. */
  readonly encrypted: boolean;
}

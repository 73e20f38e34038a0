// Real encodes of painted frames and test patterns, for check_pixels.ts.
import { concatBytes } from "../../lib/bits/bytes.ts";
import { Sei, writeSeiUnit } from "../../lib/hevc/syntax/sei.ts";
import { isSlice, Nal } from "../../lib/hevc/syntax/nal.ts";
import { make } from "../bench/process.ts";
import { rpuUnit } from "../vectors/dovi/build.ts";
import { lightSei } from "../vectors/hdr10/build.ts";
import { hdr10PlusSei } from "../vectors/hdr10plus/build.ts";
import { annexB } from "../vectors/hevc/build.ts";
import { type Film, paint, y4m } from "./film.ts";

export const PQ_SETTINGS = "--colorprim bt2020 --transfer smpte2084 --colormatrix bt2020nc";

export class Encodes {
  private readonly made = new Map<string, Uint8Array>();
  private files = 0;

  constructor(private readonly folder: string) {}

  path(extension: string): string {
    return `${this.folder}/${this.files++}.${extension}`;
  }

  /** Runs the FFmpeg on PATH, and gives the path of its output. */
  ffmpeg(args: string, extension: string): string {
    const path = this.path(extension);
    make(["ffmpeg", "-nostdin", "-v", "error", ...args.split(" "), "-strict", "-1", path]);
    return path;
  }

  x265(frames: string, settings: string): Uint8Array {
    const path = this.path("hevc");
    make(["x265", "--input", frames, "--preset", "ultrafast", "--no-info", ...settings.split(" "), "--output", path]);
    return Deno.readFileSync(path);
  }

  async frames({ looks }: Film): Promise<string> {
    const path = this.path("y4m");
    Deno.writeFileSync(path, await y4m("W64 H64 F25:1 C420p10", looks.map((look) => paint(look))).bytes());
    return path;
  }

  /** A film with its metadata and its faults, coded in output order. */
  async film(film: Film): Promise<Uint8Array> {
    const settings = `${PQ_SETTINGS} -D 10 --qp 8 --bframes 0 --hash ${Number(film.wrongHash !== undefined)}`;
    const key = JSON.stringify([film.looks, settings]);
    if (!this.made.has(key)) this.made.set(key, this.x265(await this.frames(film), settings));
    let k = -1;
    return annexB(
      unitsOf(this.made.get(key)!).flatMap((unit) => {
        if (isHash(unit) && k === film.wrongHash) return [withWrongHash(unit)];
        if (!isSlice(unit[0] >> 1)) return [unit];
        k++;
        const messages = [
          ...film.contentLight && k === 0 ? [lightSei(...film.contentLight)] : [],
          ...film.hdr10Plus ? [hdr10PlusSei(film.hdr10Plus[k])] : [],
        ];
        const slice = k === film.damaged ? unit.subarray(0, 3) : unit;
        return [
          ...messages.map((message) => writeSeiUnit([message])),
          slice,
          ...film.rpus ? [rpuUnit(film.rpus[k])] : [],
        ];
      }),
    );
  }
}

export function unitsOf(stream: Uint8Array): Uint8Array[] {
  const starts = [...stream.keys()].filter((at) => stream[at] === 0 && stream[at + 1] === 0 && stream[at + 2] === 1);
  return starts.map((start, k) => {
    const end = starts[k + 1] ?? stream.length;
    return stream.subarray(start + 3, stream[end - 1] === 0 ? end - 1 : end);
  });
}

export function isHash(unit: Uint8Array): boolean {
  return unit[0] >> 1 === Nal.SUFFIX_SEI && unit[2] === Sei.PICTURE_HASH;
}

/** Changes the first byte of the luma's hash. */
export function withWrongHash(unit: Uint8Array): Uint8Array {
  return concatBytes([unit.subarray(0, 5), [unit[5] === 0x55 ? 0xaa : 0x55], unit.subarray(6)]);
}

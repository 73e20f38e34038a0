// For tests: a stream with the metadata of a film, and a decoder that paints the film's frames in place of decoding.
import { createHash } from "node:crypto";
import { Nal } from "../../lib/hevc/syntax/nal.ts";
import { Sei, writeSeiUnit } from "../../lib/hevc/syntax/sei.ts";
import { type DecodeJob, type Decoder, type DecodeSession, planesOf } from "../../lib/pixels/decoder.ts";
import { rpuUnit } from "../vectors/dovi/build.ts";
import { lightSei } from "../vectors/hdr10/build.ts";
import { hdr10PlusSei } from "../vectors/hdr10plus/build.ts";
import { accessUnits, annexB, colour, type PictureSpec, type StreamSpec } from "../vectors/hevc/build.ts";
import { type Film, LAYOUT, type Look, paint } from "./film.ts";

export const PQ_STREAM: StreamSpec = { sps: colour(9, 16, 9), hash: false };

let plainUnits: Uint8Array[][] = [];

/** The access units of a film whose pictures are coded in output order. */
export function filmUnits(film: Film): Uint8Array[][] {
  if (plainUnits.length < film.looks.length) {
    const pictures = film.looks.map((_, k): PictureSpec => k === 0 ? {} : { refs: [k - 1] });
    plainUnits = accessUnits({ ...PQ_STREAM, pictures });
  }
  return film.looks.map((look, k) => {
    const messages = [
      ...film.contentLight && k === 0 ? [lightSei(...film.contentLight)] : [],
      ...film.hdr10Plus ? [hdr10PlusSei(film.hdr10Plus[k])] : [],
    ];
    return [
      ...plainUnits[k].slice(0, -1),
      ...messages.map((message) => writeSeiUnit([message])),
      plainUnits[k].at(-1)!,
      ...film.wrongHash === undefined ? [] : [hashUnit(k === film.wrongHash ? { nits: 1 } : look)],
      ...film.rpus ? [rpuUnit(film.rpus[k])] : [],
    ];
  });
}

export function filmStream(film: Film): Uint8Array {
  return annexB(filmUnits(film).flat());
}

function hashUnit(look: Look): Uint8Array {
  const picture = paint(look);
  const digests = planesOf(LAYOUT).flatMap(({ start, size }) => [
    ...createHash("md5").update(picture.subarray(start, start + size)).digest(),
  ]);
  return writeSeiUnit([{ payloadType: Sei.PICTURE_HASH, payload: Uint8Array.of(0, ...digests) }], Nal.SUFFIX_SEI);
}

/** A decoder that shows what it was given. */
export interface SyntheticDecoder extends Decoder {
  jobs: DecodeJob[];
  packets: Uint8Array[];
  /** The jobs that were neither finished nor aborted. */
  running: number;
}

/** `lookOf` counts the packets of all jobs. It gives nothing for one without a picture, and a text for a fault. */
export function syntheticDecoder(lookOf: (packet: number) => Look | string | undefined): SyntheticDecoder {
  const decoder: SyntheticDecoder = {
    jobs: [],
    packets: [],
    running: 0,
    start(job: DecodeJob): Promise<DecodeSession> {
      const first = decoder.packets.length;
      decoder.jobs.push(job);
      decoder.running++;
      const end = (): Promise<void> => Promise.resolve(void decoder.running--);
      const write = (packets: readonly Uint8Array[]): Promise<void> => {
        for (const packet of packets) {
          const number = decoder.packets.push(packet) - 1;
          const look = lookOf(number);
          if (typeof look === "string") job.onFault(number - first, look);
          else if (look) job.onPicture(number - first, paint(look, job.layout));
        }
        return Promise.resolve();
      };
      return Promise.resolve({ write, finish: end, abort: end });
    },
  };
  return decoder;
}

export function filmDecoder({ looks, damaged }: Film): SyntheticDecoder {
  return syntheticDecoder((packet) => packet === damaged ? "it is damaged" : looks[packet]);
}

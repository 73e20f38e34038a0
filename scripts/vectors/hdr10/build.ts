// HDR10 messages and streams for vectors and tests.
import { type CodedDisplay, encodeCodedDisplay, encodeContentLight } from "../../../lib/hdr10/syntax/convert.ts";
import { Sei, type SeiMessage } from "../../../lib/hevc/syntax/sei.ts";
import { colour, hevcStream, type PictureSpec, type StreamSpec } from "../hevc/build.ts";

export type DisplayValues = Omit<CodedDisplay, "layout">;

/** P3 with a D65 white, from 0.005 to 1000 cd/m², in each codec's order and units. */
export const HEVC_P3: DisplayValues = {
  x: [13250, 7500, 34000],
  y: [34500, 3000, 16000],
  whiteX: 15635,
  whiteY: 16450,
  max: 10_000_000,
  min: 50,
};
export const AV1_P3: DisplayValues = {
  x: [44564, 17367, 9830],
  y: [20972, 45220, 3932],
  whiteX: 20493,
  whiteY: 21561,
  max: 256_000,
  min: 82,
};

export function displaySei(values: Partial<DisplayValues> = {}): SeiMessage {
  return { payloadType: Sei.MASTERING_DISPLAY, payload: encodeCodedDisplay({ ...HEVC_P3, ...values }) };
}

export function lightSei(maxCll: number = 1000, maxFall: number = 400): SeiMessage {
  return { payloadType: Sei.CONTENT_LIGHT, payload: encodeContentLight({ maxCll, maxFall }) };
}

/** An HEVC stream in BT.2020 and PQ, unless `sps` says otherwise. */
export function pqStream(pictures: PictureSpec[], sps: StreamSpec["sps"] = {}): Uint8Array {
  return hevcStream({ sps: [colour(9, 16, 9), sps].flat(), pictures });
}

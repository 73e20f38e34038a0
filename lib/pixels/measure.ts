import { hasPrefix } from "../bits/bytes.ts";
import { BT2020, HLG, PQ } from "../hdr10/rules/signalling.ts";
import { describeCodePoint, MATRIX_NAMES, TRANSFER_NAMES } from "../media/colour_names.ts";
import { type ByteSource, type Input, peek, toSource } from "../media/source.ts";
import { perSecond } from "../media/video_format.ts";
import type { NotChecked } from "../rule/findings.ts";
import { InputError } from "../rule/input_error.ts";
import { callback, checkOptions, type OptionShapes } from "../text/options.ts";
import { anything, boolean, integer, number, object, oneOf } from "../text/shape.ts";
import type { TrackContext } from "../validate/observer.ts";
import { parseFrameRate } from "../validate/options.ts";
import { validateWith } from "../validate/validate.ts";
import { checkDecoder } from "./checker.ts";
import type { Claims } from "./claims.ts";
import type { Decoder } from "./decoder.ts";
import { sideOfRange, type TimeRange } from "./frame.ts";
import { type Measurement, Measurer } from "./measurement.ts";
import type { ActiveArea } from "./meter/bars.ts";
import { FrameMeter, windowOf } from "./meter/frame_meter.ts";
import { hasLight, isHdr, type Signal } from "./meter/signal.ts";
import { PipeReader } from "./pipe_reader.ts";
import { unknownFrameRate } from "./timeline.ts";
import { TrackDecoder } from "./track_decoder.ts";
import { readY4mFrame, readY4mHeader, Y4M_SIGNATURE } from "./y4m.ts";

/** How to measure an input. */
export interface MeasureOptions extends TimeRange {
  /** Decodes HEVC and AV1. Y4M needs none. */
  decoder?: Decoder;
  /** Take the pictures for this, whatever the stream says. Y4M is PQ by default. */
  transfer?: "pq" | "hlg";
  /** Take the pictures for this, whatever the stream says. Y4M is BT.2020 by default. */
  matrix?: "bt2020" | "bt709";
  /** Whether the samples use the full range, whatever the stream says. */
  fullRange?: boolean;
  /** Measure inside these offsets, and don't look for bars. */
  activeArea?: ActiveArea;
  /** Measure the track with this id. Default: the first. */
  track?: number;
  /** The frame rate of a stream that has none. Only a time range needs it. */
  frameRate?: number | string;
  /** Add series for plots. */
  series?: boolean;
  /** Called for each frame with the bytes that are done, and with a time range also the seconds of it that are. */
  onProgress?: (position: number, seconds?: number) => void;
  /** Is told of an option that is not known. Default: `console.warn`. */
  onWarning?: (message: string) => void;
}

const MEASURE_OPTIONS: OptionShapes<MeasureOptions> = {
  decoder: anything,
  start: number,
  end: number,
  transfer: oneOf(["pq", "hlg"]),
  matrix: oneOf(["bt2020", "bt709"]),
  fullRange: boolean,
  activeArea: object({ left: integer(0), right: integer(0), top: integer(0), bottom: integer(0) }),
  track: integer(0),
  frameRate: anything,
  series: boolean,
  onProgress: callback,
  onWarning: callback,
};

const CODE_POINTS = { pq: PQ, hlg: HLG, bt2020: BT2020, bt709: 1 };

/**
 * Measures MaxCLL, MaxFALL, the active area and the scene cuts of PQ or HLG video: HEVC or AV1 in any container that
 * `validate` reads, or Y4M. It throws an `InputError` if nothing can be measured.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { measure } from "../../mod.ts";
 *
 * const grey = new Uint16Array(16 * 16).fill(502);
 * const { maxCLL } = await measure(new Blob(["YUV4MPEG2 W16 H16 F24:1 Cmono10\nFRAME\n", grey]));
 * assert.equal(Math.round(maxCLL), 92);
 * ```
 */
export async function measure(input: Input, options: MeasureOptions = {}): Promise<Measurement> {
  checkOptions(options, MEASURE_OPTIONS);
  const { start = 0, end = Infinity } = options;
  if (!(start >= 0 && end > start)) {
    throw new InputError(`The range from ${start} s to ${end} s is empty, or starts before 0.`, {
      code: "wrong-argument",
    });
  }
  const { head, source } = await peek(toSource(input), Y4M_SIGNATURE.length);
  const measurer = new Measurer(options.activeArea, options.series === true);
  const notMeasured = await (hasPrefix(head, Y4M_SIGNATURE) ? measureY4m : measureCoded)(source, measurer, options);
  const measurement = measurer.finish(notMeasured);
  if (measurement) return measurement;
  if (notMeasured.length > 0) {
    const { code, why } = notMeasured[0];
    throw new InputError(`None of the pictures can be measured. ${why}`, { code });
  }
  const { shown } = measurer;
  throw new InputError(shown > 0 ? `None of its ${shown} frames is in the time range.` : "It has no pictures.");
}

async function measureY4m(source: ByteSource, measurer: Measurer, options: MeasureOptions): Promise<NotChecked[]> {
  const pipe = new PipeReader(source);
  const format = await readY4mHeader(pipe);
  const signal = signalOf({ transfer: PQ, matrix: BT2020, fullRange: format.fullRange }, {}, options);
  const rate = format.frameRate ?? (options.frameRate === undefined ? undefined : parseFrameRate(options.frameRate));
  const range = rangeOf(options);
  if (range && !rate) throw unknownFrameRate();
  const meter = new FrameMeter();
  meter.configure(format, signal, windowOf(format, options.activeArea));
  for (let number = 0;; number++) {
    const time = rate ? number / perSecond(rate) : 0;
    const side = sideOfRange(time, options);
    if (side > 0 || !await readY4mFrame(pipe, meter.picture, number)) return [];
    measurer.add({ format, signal, claims: {}, wanted: side === 0, summary: side === 0 ? meter.measure() : undefined });
    options.onProgress?.(pipe.position, range && Math.max(0, time - (range.start ?? 0)));
  }
}

async function measureCoded(source: ByteSource, measurer: Measurer, options: MeasureOptions): Promise<NotChecked[]> {
  const { decoder, track, frameRate, onProgress } = options;
  const range = rangeOf(options);
  let decoding: TrackDecoder | undefined;
  const observe = (context: TrackContext): TrackDecoder | undefined => {
    if (decoding) return undefined;
    checkDecoder(decoder!);
    return decoding = new TrackDecoder(context, {
      decoder: decoder!,
      everyPixel: true,
      checksHashes: false,
      area: options.activeArea,
      range,
      signalOf: (stated, claims) => signalOf(stated, claims, options),
      onPicture: ({ offset, time }) => onProgress?.(offset, range && Math.max(0, time - (range.start ?? 0))),
    }, (frame) => frame.shown && measurer.add(frame));
  };
  const report = await validateWith(
    {
      wholeUnits: true,
      observe,
      async checkpoint(): Promise<boolean> {
        await decoding?.drain();
        return decoding?.pastRange === true;
      },
      finish: () => decoding?.finish(),
      close: () => decoding?.abort(),
    },
    source,
    { track, frameRate },
  );
  if (report.verdict === "unreadable") throw new InputError(report.reason, { code: report.code });
  if (!decoding) throw new InputError("It has no pictures.");
  return decoding.tally.leftOut();
}

function rangeOf({ start, end }: MeasureOptions): TimeRange | undefined {
  return start || end !== undefined ? { start, end } : undefined;
}

function signalOf(stated: Signal, { dovi }: Claims, options: MeasureOptions): Signal {
  const signal = {
    transfer: options.transfer ? CODE_POINTS[options.transfer] : stated.transfer,
    matrix: options.matrix ? CODE_POINTS[options.matrix] : stated.matrix,
    fullRange: options.fullRange ?? stated.fullRange,
  };
  const refusal = dovi?.baseLayer === "ipt"
    ? "The pictures of Dolby Vision profile 5 are IPT, so their light can't be measured without applying the RPUs."
    : !isHdr(signal)
    ? `The transfer is ${describeCodePoint(TRANSFER_NAMES, signal.transfer)}; only PQ and HLG can be measured. ` +
      "If the pictures are one of those, say which with --transfer."
    : !hasLight(signal) &&
      `Pictures with the matrix ${describeCodePoint(MATRIX_NAMES, signal.matrix)} can't be measured.`;
  if (refusal) throw new InputError(refusal, { code: "not-measurable" });
  return signal;
}

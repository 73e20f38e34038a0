import { asFloat } from "../../media/numbers.ts";
import { PeakRate, type PictureRate } from "../../media/peak_rate.ts";
import type { SeriesRecorder } from "../../media/series.ts";
import { presentationOrder, removalTimeMissing } from "../rules/decoder_model.ts";
import { type FrameHeader, isIntra, isShown, KEY_FRAME } from "../syntax/frame.ts";
import type { Scalability } from "../syntax/metadata.ts";
import type { OperatingPointInfo, SequenceHeader } from "../syntax/sequence_header.ts";
import type { TemporalUnit } from "../temporal_unit.ts";
import { DecoderModel, TimedFrame } from "./decoder_model.ts";
import type { FrameDemand } from "./demand.ts";
import { type BreachListener, LevelDecoder, type ModelParameters } from "./level_decoder.ts";
import type { LevelReport } from "./level_report.ts";
import { RandomAccessStart, StatedDisplayStart } from "./other_starts.ts";
import { RateChecker } from "./rate_checker.ts";
import { type PresentationClock, RemovalClock } from "./timeline.ts";

/** A frame header whose OBUs have all come, with what is in force around it. */
export interface CompleteFrame {
  header: FrameHeader;
  offset: number;
  unit: TemporalUnit;
  sequence: SequenceHeader;
  scalability: Scalability | undefined;
  /** TemporalParallelDen / TemporalParallelNum */
  serialShare: number;
  /** initial_presentation_delay_minus_one of av1C. */
  statedDelay: number | undefined;
  /** The bytes of all OBUs since the coded frame before. */
  groupBytes: number;
  /** The bytes of its own header, tile group and metadata OBUs. */
  frameBytes: number;
}

/** Checks all that depends on time, for one operating point, over an unbroken run of frames from a key frame on. */
export class TimedRun {
  private readonly report: LevelReport;
  private readonly index: number;
  private readonly clock: PresentationClock;
  /** A frame had no removal time, so the decoder model has stopped. The limits on rates are still checked. */
  scheduleLost = false;
  /** The defaults are those of resource availability mode, E.3.1. */
  private readonly parameters: ModelParameters = {
    decoder_buffer_delay: 70_000,
    encoder_buffer_delay: 20_000,
    low_delay_mode_flag: 0,
    decodingTick: 0,
    slack: asFloat(0),
  };
  private readonly removalClock: RemovalClock | undefined;
  private readonly model: DecoderModel;
  private readonly lateStart: RandomAccessStart | undefined;
  private readonly statedStart: StatedDisplayStart | undefined;
  private readonly rates: RateChecker;
  /** Gives the display rate where the clock is inexact. */
  private readonly pace: PeakRate | undefined;
  private readonly frame: TimedFrame;
  private readonly outputLayer: number;
  /** The latest temporal unit with a shown frame. */
  private readonly shown = { offset: 0, picture: -1, ticks: 0, samples: 0 };
  private hasInterval = false;
  /** The latest key frame is a random access point, so showing it later is a recovery point. */
  private awaitsRecovery = false;
  /** The coded frames of this temporal unit, in resource availability mode. */
  private headers = 0;
  private tiles = 0;
  private serialTileArea = 0;

  constructor(
    report: LevelReport,
    index: number,
    clock: PresentationClock,
    first: CompleteFrame,
    fullness?: SeriesRecorder,
  ) {
    this.report = report;
    this.index = index;
    this.clock = clock;
    const point = first.sequence.operating_points[index];
    const hasSchedule = point.decoder_model_present_for_this_op && !clock.assumed;
    if (hasSchedule && first.sequence.decoder_model_info.num_units_in_decoding_tick > 0) {
      this.removalClock = new RemovalClock(first.sequence);
      this.parameters.decodingTick = this.removalClock.tick;
      this.takeParameters(point);
    }
    const level = report.declared;
    const listener: BreachListener = (rule, actual, limit, place) =>
      report.checkTimed(rule, { field: report.field, level: level!, actual, limit }, place);
    const declared = level && new LevelDecoder(level, this.parameters, listener, fullness);
    const decoders = report.levels.filter((other) => other !== level && other.MaxPicSize >= report.peakFrame.samples)
      .map((other) => new LevelDecoder(other, this.parameters));
    if (declared) {
      decoders.push(declared);
      const whole = { report, declared, parameters: this.parameters };
      if (!clock.assumed) this.lateStart = new RandomAccessStart(whole, point.initial_display_delay_minus_1);
      if (index === 0) this.statedStart = new StatedDisplayStart(whole);
    }
    this.model = new DecoderModel(decoders, point.initial_display_delay_minus_1);
    this.rates = new RateChecker(report, this.parameters);
    if (clock.inexact) this.pace = new PeakRate();
    this.frame = new TimedFrame(first.header);
    this.frame.interval = clock.interval;
    this.outputLayer = Math.max(0, 31 - Math.clz32(point.operating_point_idc >> 8));
  }

  /** `demand` is that of the latest coded frame. */
  add(complete: CompleteFrame, demand: FrameDemand): void {
    const { header, unit, sequence } = complete;
    const { frame, removalClock } = this;
    const point = sequence.operating_points[this.index];
    frame.header = header;
    frame.offset = complete.offset;
    frame.picture = unit.index;
    frame.randomAccess = !header.show_existing_frame && header.frame_type === KEY_FRAME && unit.hasSequenceHeader;
    if (!header.show_existing_frame && header.frame_type === KEY_FRAME) this.awaitsRecovery = frame.randomAccess;
    frame.isOutput = header.spatial_id >= this.outputLayer;
    frame.presentation = isShown(header) ? this.present(header, unit) : NaN;
    if (!header.show_existing_frame) {
      frame.bits = complete.groupBytes * 8;
      frame.decodeSamples = decodeSamples(complete);
      frame.compressedRatio = sequence.still_picture ? Infinity : demand.compressedRatio;
      this.serialTileArea = this.report.peakFrame.tileArea * complete.serialShare;
      const time = header.buffer_removal_time?.[this.index];
      if (removalClock && time === undefined) this.loseSchedule();
      if (removalClock && time !== undefined && !this.scheduleLost) {
        if (frame.randomAccess) this.takeParameters(point);
        frame.removal = removalClock.seconds(time, frame.randomAccess);
        this.rates.receive(frame.removal, 1, demand.tiles, this.serialTileArea, frame);
      } else {
        this.headers++;
        this.tiles += demand.tiles;
      }
    }
    if (this.scheduleLost) return;
    this.model.add(frame);
    this.lateStart?.add(frame);
    this.statedStart?.add(frame, complete.statedDelay);
  }

  endTemporalUnit(): void {
    if (!this.scheduleLost) this.statedStart?.endTemporalUnit();
    if (this.headers === 0) return;
    this.rates.receive(this.shown.ticks * this.clock.tick, this.headers, this.tiles, this.serialTileArea, this.frame);
    this.headers = this.tiles = 0;
  }

  end(): void {
    const { shown, frame } = this;
    if (this.hasInterval) this.rates.display(shown.samples, frame.interval, shown);
    this.displayAt(this.pace?.end());
    this.model.end();
    for (const decoder of this.model.decoders) if (decoder.failed) this.report.failedModels.add(decoder.level);
  }

  private takeParameters(point: OperatingPointInfo): void {
    this.parameters.decoder_buffer_delay = point.decoder_buffer_delay;
    this.parameters.encoder_buffer_delay = point.encoder_buffer_delay;
    this.parameters.low_delay_mode_flag = point.low_delay_mode_flag;
  }

  /** The presentation time of a shown frame. The spatial layers of a temporal unit share one. */
  private present(header: FrameHeader, unit: TemporalUnit): number {
    const { shown, clock, frame } = this;
    if (unit.index !== shown.picture) {
      const recovers = header.show_existing_frame === 1 && header.frame_type === KEY_FRAME && this.awaitsRecovery;
      const ticks = clock.ticks(header, unit, frame.randomAccess || recovers);
      if (this.pace) {
        this.displayAt(this.pace.add(unit.times));
        this.parameters.slack = this.pace.slack;
      } else if (shown.picture >= 0 && ticks > shown.ticks) {
        frame.interval = (ticks - shown.ticks) * clock.tick;
        this.hasInterval = true;
        this.rates.display(shown.samples, frame.interval, shown);
      } else if (shown.picture >= 0) {
        const actual = header.frame_presentation_time;
        const message =
          `frame_presentation_time is ${actual}, which shows this frame at the same time as the one before.`;
        this.report.check(presentationOrder, { field: "frame_presentation_time", actual, message }, frame);
      }
      shown.ticks = ticks;
      shown.picture = unit.index;
    }
    shown.offset = frame.offset;
    shown.samples = header.UpscaledWidth * header.FrameHeight;
    return shown.ticks * clock.tick;
  }

  private displayAt(rate: PictureRate | undefined): void {
    if (!rate) return;
    this.frame.interval = 1 / rate.atLeast;
    this.rates.display(this.shown.samples, this.frame.interval, this.shown);
  }

  private loseSchedule(): void {
    const { report } = this;
    this.scheduleLost = true;
    // Without a level's limits there is no decoder model to keep.
    if (!report.declared) return;
    const expected = "1, since the sequence header signals a decoder model";
    report.check(removalTimeMissing, { field: "buffer_removal_time_present_flag", actual: 0, expected }, this.frame);
    report.findings.skip(
      "no-removal-time",
      "the AV1 decoder model, and so the bit rate, from a frame without a removal time on",
      "It resumes at the next key frame that has one.",
    );
  }
}

/** lumaSamples of time_to_decode_frame(), E.4.6. */
function decodeSamples({ header, sequence, scalability }: CompleteFrame): number {
  if (isIntra(header)) return header.UpscaledWidth * header.FrameHeight;
  const layer = header.spatial_id;
  if (scalability && layer < scalability.spatial_layer_max_width.length) {
    return scalability.spatial_layer_max_width[layer] * scalability.spatial_layer_max_height[layer];
  }
  return (sequence.max_frame_width_minus_1 + 1) * (sequence.max_frame_height_minus_1 + 1);
}

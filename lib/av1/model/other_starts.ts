// The decoder model must also hold where decoding starts later than the stream, or display sooner than its own delay.
import { DeferredViolation, type Rule, type Violation } from "../../rule/rule.ts";
import { delayAtRandomAccess, presentationDelayModel, randomAccessModel } from "../rules/decoder_model.ts";
import { ALL_FRAMES, FrameHeader, isShownKeyFrame, KEY_FRAME } from "../syntax/frame.ts";
import { BUFFER_POOL_MAX_SIZE } from "../syntax/sequence_header.ts";
import { DecoderModel, TimedFrame } from "./decoder_model.ts";
import { LevelDecoder, type ModelParameters } from "./level_decoder.ts";
import type { LevelReport } from "./level_report.ts";

/** The model of the whole run at the declared level. Another start's failure is news only while this one holds. */
export interface WholeRun {
  report: LevelReport;
  declared: LevelDecoder;
  parameters: ModelParameters;
}

/** E.6.1: what follows a random access point must conform by itself. Only the latest point is followed. */
export class RandomAccessStart {
  private model: DecoderModel | undefined;
  private isFirst = true;
  /** The key frame of a delayed random access point, until it is shown. */
  private hidden: TimedFrame | undefined;

  constructor(private readonly whole: WholeRun, private readonly initialDisplayDelayMinus1: number) {}

  add(frame: TimedFrame): void {
    if (this.whole.declared.failed) return;
    const { header } = frame;
    if (header.frame_type === KEY_FRAME && !this.isFirst) {
      const { hidden } = this;
      this.hidden = undefined;
      if (frame.randomAccess && isShownKeyFrame(header)) this.start(frame.picture);
      // The text gives no removal time to the key frame that stands for a delayed point, so a schedule can't be kept.
      else if (frame.randomAccess && this.whole.parameters.decodingTick === 0) this.hidden = asShown(frame);
      else if (hidden && header.show_existing_frame) {
        this.start(hidden.picture);
        hidden.presentation = frame.presentation;
        frame = hidden;
      }
    }
    this.isFirst = false;
    this.model?.add(frame);
  }

  private start(picture: number): void {
    const premise = `That is when decoding starts at picture ${picture}.`;
    const decoder = variantDecoder(this.whole, randomAccessModel, this.whole.report.field, premise);
    this.model = new DecoderModel([decoder], this.initialDisplayDelayMinus1);
  }
}

/** AV1-ISOBMFF 2.3.4: display may start once the samples that av1C states are decoded. */
export class StatedDisplayStart {
  private readonly whole: WholeRun;
  private model: DecoderModel | undefined;
  private stated: number | undefined;
  private samplesLeft = 0;

  constructor(whole: WholeRun) {
    this.whole = whole;
  }

  /** `stated` is initial_presentation_delay_minus_one of the frame's sample entry. */
  add(frame: TimedFrame, stated: number | undefined): void {
    if (this.whole.declared.failed) return;
    if (stated !== this.stated) {
      this.model = undefined;
      if (stated !== undefined && !isShownKeyFrame(frame.header)) return;
      this.stated = stated;
      if (stated !== undefined) this.start(stated);
    }
    this.model?.add(frame);
  }

  endTemporalUnit(): void {
    if (--this.samplesLeft === 0) this.model?.startDisplay();
  }

  private start(stated: number): void {
    const field = "initial_presentation_delay_minus_one";
    const premise = `That is with the ${field} of av1C, ${stated}.`;
    const decoder = variantDecoder(this.whole, presentationDelayModel, field, premise);
    this.model = new DecoderModel([decoder], BUFFER_POOL_MAX_SIZE - 1);
    this.samplesLeft = stated + 1;
  }
}

/** A decoder whose breaches are reported under `rule`. */
function variantDecoder(
  { report, declared, parameters }: WholeRun,
  rule: Rule<Violation>,
  field: string,
  premise: string,
): LevelDecoder {
  const { level } = declared;
  return new LevelDecoder(level, parameters, (broken, actual, limit, place) => {
    if (broken === delayAtRandomAccess) return;
    broken.check({ field, level, actual, limit }, (breach) => {
      report.check(rule, new DeferredViolation(field, () => ({ message: `${breach.message} ${premise}` })), place);
    });
  });
}

/** A copy of a hidden key frame, as if it were shown at once. */
function asShown(frame: TimedFrame): TimedFrame {
  const header = Object.assign(new FrameHeader(), frame.header, { show_frame: 1, refresh_frame_flags: ALL_FRAMES });
  return Object.assign(new TimedFrame(header), frame, { header });
}

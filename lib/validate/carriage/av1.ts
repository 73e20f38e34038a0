import { Av1Parser } from "../../av1/parser.ts";
import {
  type FrameHeader,
  INTRA_ONLY_FRAME,
  isShownKeyFrame,
  KEY_FRAME,
  SWITCH_FRAME,
} from "../../av1/syntax/frame.ts";
import { METADATA_TYPE_ITUT_T35 } from "../../av1/syntax/metadata.ts";
import {
  OBU_FRAME,
  OBU_FRAME_HEADER,
  OBU_METADATA,
  OBU_SEQUENCE_HEADER,
  OBU_TEMPORAL_DELIMITER,
} from "../../av1/syntax/obu.ts";
import type { SequenceHeader } from "../../av1/syntax/sequence_header.ts";
import { sameBytes } from "../../bits/bytes.ts";
import { BitReader } from "../../bits/reader.ts";
import { type Av1Configuration, av1Configuration, readPartly } from "../../container/decoder_configuration.ts";
import { isHdr10PlusT35 } from "../../hdr10plus/syntax/t35.ts";
import type { Sample, SampleEntry } from "../../media/sample.ts";
import { Unit } from "../../media/unit.ts";
import type { VideoFormat } from "../../media/video_format.ts";
import type { Rule } from "../../rule/rule.ts";
import type { TrackContext } from "../observer.ts";
import { Av1InMp4 } from "./av1_mp4.ts";
import type { CodecCarriage } from "./codec_carriage.ts";
import * as configuration from "./rules/av1_configuration.ts";
import { av1Colour, av1ContentLight, av1MasteringDisplay } from "./rules/av1_mp4.ts";
import { av1IntraOnlyReference, Av1Sample, OBU_RULES, SAMPLE_RULES, type SampleObu } from "./rules/av1_sample.ts";
import * as described from "./rules/description.ts";

/** More kinds of metadata in one sample are not compared with its groups. */
const MAX_METADATA_KINDS = 64;
/** What a codec string means by leaving out its last six fields. */
const DEFAULT_FIELDS = "0.110.01.01.01.0";

/** Compares an AV1 stream with what MP4 or Matroska says about it. */
export class Av1Carriage implements CodecCarriage {
  private readonly context: TrackContext;
  readonly displayRule: Rule<described.DescribedDisplay>;
  readonly lightRule: Rule<described.DescribedLight>;
  private readonly mp4: Av1InMp4 | undefined;
  private readonly parser = new Av1Parser();
  private readonly held = new Av1Sample();
  private readonly obu: SampleObu = { unit: new Unit(), type: 0, index: 0, payloadStart: 0 };
  private entry: SampleEntry | undefined;
  private record: Av1Configuration | undefined;
  private configObus = 0;
  /** The sequence header in the configOBUs, and the first one in the samples of the entry. */
  private configured: SequenceHeader | undefined;
  private first: SequenceHeader | undefined;
  /** The bytes of the last sequence header that was checked against the entry. */
  private checked: Uint8Array | undefined;

  constructor(context: TrackContext) {
    this.context = context;
    const inMp4 = context.track.container === "mp4";
    this.mp4 = inMp4 ? new Av1InMp4(context.findings) : undefined;
    this.displayRule = inMp4 ? av1MasteringDisplay : described.masteringDisplay;
    this.lightRule = inMp4 ? av1ContentLight : described.contentLight;
  }

  configure(entry: SampleEntry): void {
    const { findings, checker } = this.context;
    this.entry = entry;
    this.configObus = 0;
    this.record =
      this.configured =
      this.first =
      this.checked =
        undefined;
    if (entry.configuration) {
      const { value, error } = readPartly(new BitReader(entry.configuration.bytes), av1Configuration);
      if (!error) findings.at(entry.configuration.offset).check(configuration.av1cVersion, this.record = value);
    }
    if (checker.codec === "av1") {
      const { record } = this;
      checker.statedDelay = record?.initial_presentation_delay_present
        ? record.initial_presentation_delay_minus_one
        : undefined;
    }
    this.mp4?.configure(entry, this.record);
  }

  beginSample(sample: Sample): void {
    this.held.begin(sample);
  }

  unit(unit: Unit): void {
    const { held, obu, context: { findings } } = this;
    const { obu: header, sequence, frame, error, metadataType, payloadStart } = this.parser.parse(unit);
    const type = header.obu_type;
    const isHdr10Plus = metadataType === METADATA_TYPE_ITUT_T35 && isHdr10PlusT35(unit.bytes, payloadStart, unit.end);
    if (unit.outOfBand) {
      const subject = { header, index: this.configObus++, inMatroska: !this.mp4, metadataType, isHdr10Plus };
      findings.check(configuration.av1cObus, subject);
      findings.check(configuration.av1cHdr10Plus, subject);
    } else {
      obu.unit = unit;
      obu.type = type;
      obu.index = held.obus++;
      obu.payloadStart = payloadStart;
      findings.checkAll(OBU_RULES, obu);
      if (type === OBU_FRAME || type === OBU_FRAME_HEADER) this.frame(error ? undefined : frame);
      else if (type === OBU_SEQUENCE_HEADER) held.sequenceHeaderFirst ||= held.frames === 0;
      else if (type === OBU_TEMPORAL_DELIMITER) held.lateDelimiter ||= obu.index > 0;
      else if (type === OBU_METADATA) this.metadata(unit, metadataType, payloadStart);
      this.mp4?.sampleUnit(held.sample, unit, isHdr10Plus);
    }
    if (type === OBU_METADATA) this.mp4?.metadata(unit, metadataType, payloadStart);
    if (type === OBU_SEQUENCE_HEADER && !error) this.sequenceHeader(unit, sequence!);
  }

  picture(): void {}

  format(format: VideoFormat): void {
    const { entry, context: { findings } } = this;
    if (!entry) return;
    const subject = { entry, format, statesRange: true };
    findings.byte = entry.colour?.offset ?? entry.offset;
    // The binding speaks only of nclx.
    findings.check(entry.colour?.box === "nclx" ? av1Colour : described.colourDescription, subject);
    findings.check(described.colourFormat, subject);
  }

  endSample(): boolean {
    const { held, context: { findings } } = this;
    if (!held.sample.incomplete) {
      findings.checkAll(SAMPLE_RULES, held);
      findings.check(av1IntraOnlyReference, held);
    }
    this.mp4?.endSample(held);
    return held.startsWithShownKeyFrame && held.sequenceHeaderFirst;
  }

  endEntry(): void {
    this.mp4?.endEntry();
  }

  end(): void {
    this.mp4?.end();
  }

  codecString(usual: string, { type, colour }: SampleEntry): string {
    const [, ...fields] = usual.split(".");
    const optional = fields.length > 3 ? fields.slice(3) : DEFAULT_FIELDS.split(".");
    if (colour?.box === "nclx") {
      optional.splice(
        2,
        3,
        ...[colour.primaries, colour.transfer, colour.matrix].map((code) => String(code).padStart(2, "0")),
      );
      if (colour.fullRange !== undefined) optional[5] = colour.fullRange ? "1" : "0";
    }
    return [type, ...fields.slice(0, 3), ...optional.join(".") === DEFAULT_FIELDS ? [] : optional].join(".");
  }

  private frame(frame: FrameHeader | undefined): void {
    const { held } = this;
    const isFirst = held.frames++ === 0;
    if (!frame) return void (held.unread = true);
    const type = frame.show_existing_frame ? -1 : frame.frame_type;
    if (isFirst) {
      held.startsWithShownKeyFrame = isShownKeyFrame(frame);
      held.startsWithSwitchFrame = type === SWITCH_FRAME;
    }
    held.intraOnly = type === INTRA_ONLY_FRAME && (isFirst || held.intraOnly);
    held.hasHiddenKeyFrame ||= type === KEY_FRAME && !frame.show_frame;
    this.mp4?.frame(frame);
  }

  private metadata({ bytes, end }: Unit, type: number, at: number): void {
    const { metadata } = this.held;
    if (type < 0 || type > 0xff || metadata.length === MAX_METADATA_KINDS) return;
    const start = type === METADATA_TYPE_ITUT_T35 && at + 3 <= end
      ? bytes[at] << 16 | bytes[at + 1] << 8 | bytes[at + 2]
      : 0;
    metadata.push(type * 2 ** 24 + start);
  }

  private sequenceHeader({ bytes, start, end, outOfBand }: Unit, sequence: SequenceHeader): void {
    const { entry, record, configured, first, context: { findings } } = this;
    if (outOfBand) this.configured ??= sequence;
    else this.first ??= sequence;
    if (!entry || (this.checked && sameBytes(this.checked, bytes, start, end))) return;
    this.checked = bytes.slice(start, end);
    findings.check(configuration.av1TimingInfo, sequence);
    if (configured && !outOfBand) {
      findings.checkAll([configuration.av1cSequenceHeader, configuration.av1cCodingTools], {
        first: configured,
        sequence,
      });
    }
    if (first && !this.mp4) findings.check(configuration.av1SequenceChange, { first, sequence });
    this.mp4?.sequenceHeader(sequence, outOfBand);
    findings.byte = entry.offset;
    const [widths, heights] = [[sequence.max_frame_width_minus_1 + 1], [sequence.max_frame_height_minus_1 + 1]];
    findings.check(configuration.av1PictureSize, { entry, widths, heights });
    findings.byte = entry.configuration?.offset ?? entry.offset;
    if (record) findings.check(configuration.av1cFields, { record, sequence });
  }
}

import { BitReader } from "../bits/reader.ts";
import type { CheckContext, CodecChecker, CodecSummary } from "../media/checker.ts";
import { CleanRepeats } from "../media/clean_repeats.ts";
import { Picture, type PictureListener } from "../media/picture.ts";
import type { SampleTimes } from "../media/sample.ts";
import { SeriesRecorder } from "../media/series.ts";
import { Unit } from "../media/unit.ts";
import type { VideoFormat } from "../media/video_format.ts";
import type { Findings } from "../rule/findings.ts";
import { CurrentObu } from "./current_obu.ts";
import { codecString, videoFormat } from "./format.ts";
import type { StreamState } from "./frame_checker.ts";
import { MetadataChecker } from "./metadata_checker.ts";
import { type FrameListener, OperatingPoints } from "./operating_points.ts";
import * as obuRules from "./rules/obu.ts";
import { bufferDelaySum } from "./rules/operating_point.ts";
import * as order from "./rules/order.ts";
import { firstDifference, SequenceHeaderChecker } from "./sequence_checker.ts";
import {
  isFramePart,
  OBU_FRAME,
  OBU_FRAME_HEADER,
  OBU_METADATA,
  OBU_PADDING,
  OBU_SEQUENCE_HEADER,
  OBU_TEMPORAL_DELIMITER,
  OBU_TILE_LIST,
  obuHeader,
  obuName,
} from "./syntax/obu.ts";
import type { SequenceHeader } from "./syntax/sequence_header.ts";
import { TemporalUnit } from "./temporal_unit.ts";
import { Verdicts } from "./verdicts.ts";

/** The bytes of the temporal delimiter that MP4 and Matroska leave out. The decoder model counts them all the same. */
const DELIMITER_SIZE = 2;

/** Checks an AV1 stream OBU by OBU, and tells the listener of each temporal unit as one picture. */
export class Av1Checker implements CodecChecker {
  private readonly context: CheckContext;
  private readonly listener: PictureListener;
  readonly codec = "av1";
  /** The sequence header in force, from the stream or from the decoder configuration. */
  sequenceHeader: SequenceHeader | undefined;
  /** The temporal unit that ended last. */
  temporalUnit: TemporalUnit | undefined;
  /** initial_presentation_delay_minus_one, which whoever reads av1C keeps current. */
  statedDelay: number | undefined;

  private readonly findings: Findings;
  private readonly obu = new CurrentObu(new Unit(), new BitReader());
  private readonly sequenceHeaders: SequenceHeaderChecker;
  /** OBU headers without an extension, by their one byte. */
  private readonly cleanHeaders: CleanRepeats<true>;
  private readonly metadata: MetadataChecker;
  private readonly verdicts: Verdicts;
  private readonly fullness: SeriesRecorder | undefined;
  private points: OperatingPoints | undefined;
  private format: VideoFormat | undefined;
  private first: { format: VideoFormat; codecString: string } | undefined;
  /** The open temporal unit. */
  private current: TemporalUnit | undefined;
  private picture = new Picture();
  private pictures = 0;
  /** The times that the latest picture took, which a second one in the same sample doesn't get. */
  private sampleTimes: SampleTimes | undefined;
  /** The bytes of its OBUs so far, as the decoder model counts them. */
  private unitBytes = 0;
  /** The header in force came with the stream, where the next must agree with it. */
  private inBand = false;
  private inConfiguration = false;
  /** The latest sequence header could not be read, so neither can its frames. */
  private sequenceUnreadable = false;
  /** A change of sequence header, which is a fault unless this temporal unit turns out to start a sequence. */
  private change: (order.SequenceChange & { offset: number }) | undefined;

  constructor(context: CheckContext, listener: PictureListener) {
    this.context = context;
    this.listener = listener;
    this.findings = context.findings;
    this.sequenceHeaders = new SequenceHeaderChecker(context);
    this.cleanHeaders = new CleanRepeats(context, undefined, 256);
    this.metadata = new MetadataChecker(context);
    this.verdicts = new Verdicts(context.findings);
    if (context.series) this.fullness = new SeriesRecorder("buffer-fullness", "Smoothing buffer", "%");
  }

  unit(unit: Unit): void {
    const { obu, findings, context: { structs } } = this;
    if (unit.outOfBand && !this.inConfiguration) this.metadata.configure();
    this.inConfiguration = unit.outOfBand;
    if (!unit.outOfBand) this.place(unit);
    findings.at(unit.offset, this.current?.index);
    obu.unit = unit;
    obu.io = structs.open(unit.bytes, unit.start, unit.end);
    obu.value = undefined;
    let complete = true;
    try {
      obuHeader(obu.io, obu.header);
      this.checkHeader(unit);
      this.readPayload(unit);
    } catch (error) {
      complete = false;
      obu.reportStop(error, findings);
    }
    if (!structs.inspecting) return;
    structs.close(
      obuName(obu.header.obu_type),
      unit.offset,
      complete ? { ...obu.header, ...obu.value as object | undefined } : undefined,
    );
  }

  endSample(incomplete: boolean = false): void {
    const { current: unit, picture, findings, sequenceHeader } = this;
    if (incomplete) this.points?.lose();
    if (!unit) return;
    if (incomplete) unit.unreadable = picture.metadataHidden = true;
    this.current = undefined;
    this.temporalUnit = unit;
    this.reportChange(unit);
    this.sequenceHeaders.checkDelays(unit.lacksRemovalTimes);
    findings.at(unit.offset, unit.index);
    const layered = sequenceHeader !== undefined && obuRules.isLayered(sequenceHeader);
    if (!unit.unreadable) findings.check(order.shownFrames, { unit, layered });
    this.points?.endTemporalUnit();

    picture.format = this.format;
    picture.startsSequence = unit.startsSequence || (unit.firstFrame === "shown-key" && !this.inBand);
    picture.randomAccess = unit.isKeyFrameRandomAccessPoint || picture.startsSequence;
    picture.output = unit.shownFrames > 0 || unit.unreadable;
    findings.at(unit.offset, unit.index);
    this.metadata.endTemporalUnit(unit, picture);
    this.listener.picture(picture);
    if (picture.output) this.listener.output?.(picture);
  }

  end(): CodecSummary {
    this.endSample();
    this.sequenceHeaders.checkDelays(false);
    this.points?.end(this.verdicts);
    if (this.pictures === 0) {
      const picture = new Picture(this.format);
      this.metadata.applyConfigured(picture);
      this.listener.standIn?.(picture);
    }
    return {
      pictures: this.pictures,
      profiles: this.verdicts.finish(),
      series: this.fullness?.finish() ?? [],
      ...this.first,
    };
  }

  /** Puts an OBU in its temporal unit. */
  private place(unit: Unit): void {
    const isDelimiter = (unit.bytes[unit.start] >> 3 & 15) === OBU_TEMPORAL_DELIMITER;
    if (isDelimiter) this.endSample();
    if (!this.current) {
      this.picture = new Picture();
      this.picture.index = this.pictures++;
      this.picture.offset = unit.offset;
      if (unit.times !== this.sampleTimes) this.picture.times = this.sampleTimes = unit.times;
      this.current = new TemporalUnit(this.picture.index, unit.offset, this.picture.times);
      this.unitBytes = isDelimiter ? 0 : DELIMITER_SIZE;
      this.points?.countShared(this.unitBytes);
    }
    this.unitBytes += unit.size;
    this.picture.size += unit.prefixSize + unit.size;
  }

  private checkHeader(unit: Unit): void {
    const { findings, current, sequenceHeader: sequence, obu: { header: obu } } = this;
    if (!this.cleanHeaders.at(unit.bytes[unit.start])) {
      findings.checkAll(obuRules.OBU_HEADER_RULES, obu);
      if (!obu.obu_extension_flag) this.cleanHeaders.keep(true, unit.bytes[unit.start]);
    }
    if (unit.outOfBand || !current) return;
    this.points?.count(obu, unit.size);
    // A sequence header, and the delimiter before it, may belong to another sequence than the one in force.
    const ownSequence = obu.obu_type > OBU_TEMPORAL_DELIMITER || obu.obu_type === 0 ? sequence : undefined;
    if (!obu.obu_extension_flag) {
      return ownSequence && findings.check(obuRules.extensionMissing, { obu, sequence: ownSequence });
    }
    findings.check(obuRules.extensionNotLayerSpecific, obu);
    if (!ownSequence) return;
    findings.check(obuRules.extensionWithoutLayers, { obu, sequence: ownSequence });
    findings.checkAll(order.LAYER_ORDER_RULES, { obu, unit: current });
    current.spatialId = Math.max(current.spatialId, obu.spatial_id);
    current.temporalIds[obu.spatial_id] = obu.temporal_id;
  }

  private readPayload(unit: Unit): void {
    const { obu, findings } = this;
    const type = obu.header.obu_type;
    const current = unit.outOfBand ? undefined : this.current;
    if (type === OBU_SEQUENCE_HEADER) {
      this.readSequenceHeader(current);
    } else if (type === OBU_METADATA) {
      this.metadata.read(obu, this.sequenceHeader, current, current && this.picture);
    } else if (isFramePart(type) || type === OBU_TILE_LIST) {
      if (current) this.readFramePart(current, type === OBU_FRAME || type === OBU_FRAME_HEADER);
    } else if (obu.io.bitsLeft > 0) {
      if (type === OBU_TEMPORAL_DELIMITER) obu.checkEnd(findings);
      else obu.checkOpenEnd(findings, type === OBU_PADDING);
    }
  }

  /** `unit` is undefined for the header of a decoder configuration. */
  private readSequenceHeader(unit: TemporalUnit | undefined): void {
    const { findings, sequenceHeader: before } = this;
    const isFirstInUnit = !unit?.hasSequenceHeader;
    if (unit) {
      findings.check(order.sequenceHeaderPosition, unit);
      if (isFirstInUnit) this.metadata.hdr10Plus.sequenceHeader();
      unit.addSequenceHeader();
    }
    this.sequenceUnreadable = true;
    const header = this.sequenceHeaders.read(this.obu);
    if (!header) return;
    this.sequenceUnreadable = false;
    const change = before && firstDifference(before, header);
    const mustAgree = unit !== undefined && this.inBand;
    if (change && mustAgree) {
      if (isFirstInUnit && unit.frames === 0) this.change = { ...change, offset: this.obu.unit.offset };
      else findings.check(order.sequenceHeaderChange, change);
    } else if (before && before !== header && mustAgree) {
      findings.check(bufferDelaySum, { before: before.operating_points, after: header.operating_points });
    }
    this.sequenceHeader = header;
    this.inBand = unit !== undefined;
    if (change || !before) this.startSequence(header, !mustAgree, unit);
  }

  private startSequence(header: SequenceHeader, expectsKeyFrame: boolean, unit: TemporalUnit | undefined): void {
    const { findings, context } = this;
    this.points?.end(this.verdicts);
    findings.at(this.obu.unit.offset, unit?.index);
    this.points = new OperatingPoints(context, header, expectsKeyFrame, this.fullness);
    if (unit) this.points.countShared(this.unitBytes);
    this.metadata.startSequence(header);
    this.format = videoFormat(header, context.frameRate);
    if (this.pictures <= (unit ? 1 : 0) || !this.first) {
      this.first = { format: this.format, codecString: codecString(header) };
    }
  }

  private readFramePart(unit: TemporalUnit, startsFrame: boolean): void {
    const { findings, points, sequenceHeader } = this;
    if (!startsFrame) this.metadata.hdr10Plus.framePart();
    if (points && sequenceHeader && !this.sequenceUnreadable) {
      if (points.read(this.obu, this.state(), this.onFrame)) return;
      findings.skip("layer-unused", "AV1 frames of a layer that is in no operating point", "No decoder reads them.");
    } else if (this.sequenceUnreadable) {
      findings.skip(
        "after-damage",
        "AV1 frames after a sequence header that can't be read",
        "Checking resumes at the next sequence header.",
      );
    } else if (startsFrame) {
      findings.check(order.sequenceHeaderMissing, { message: "A frame header comes before any sequence header." });
    }
    if (startsFrame) unit.addFrame(undefined);
  }

  private readonly onFrame: FrameListener = (header) => {
    const unit = this.current!;
    unit.addFrame(header);
    if (header) {
      this.picture.checked = true;
      this.metadata.frameHeader(header, this.obu.unit.offset, this.sequenceHeader!, unit);
    }
    return this.state();
  };

  private state(): StreamState {
    const { scalability, serialShare } = this.metadata;
    return {
      unit: this.current!,
      sequence: this.sequenceHeader!,
      scalability,
      serialShare,
      statedDelay: this.statedDelay,
    };
  }

  private reportChange(unit: TemporalUnit): void {
    const { change } = this;
    this.change = undefined;
    if (change && !unit.startsSequence) {
      this.findings.at(change.offset, unit.index).check(order.sequenceHeaderChange, change);
    }
  }
}

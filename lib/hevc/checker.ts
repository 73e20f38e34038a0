import type { CheckContext, CodecChecker, CodecSummary } from "../media/checker.ts";
import type { Picture, PictureListener } from "../media/picture.ts";
import type { SampleTimes } from "../media/sample.ts";
import { appended } from "../media/short_list.ts";
import type { Unit } from "../media/unit.ts";
import type { VideoFormat } from "../media/video_format.ts";
import { AccessUnit, MAX_SIZED_UNITS } from "./access_unit.ts";
import type { ActiveSets } from "./active_sets.ts";
import { codecString, codedFrameRate, videoFormat } from "./format.ts";
import { JoinFinder } from "./join_finder.ts";
import type { LevelChecker } from "./level_checker.ts";
import { StreamModels } from "./models.ts";
import { OutputQueue } from "./output_queue.ts";
import { ParameterSets } from "./parameter_sets.ts";
import { PictureChecker } from "./picture_checker.ts";
import * as order from "./rules/access_unit.ts";
import { layerIsDeclared, parameterSetPresent } from "./rules/activation.ts";
import * as nalRules from "./rules/nal.ts";
import { captureStartsAtIrap, startsWithIrap } from "./rules/picture_order.ts";
import { endUnitIsLast, otherUnitAfterSlice, zeroBytePresent } from "./rules/unit_order.ts";
import { hasTiming } from "./rules/vui.ts";
import { SeiChecker } from "./sei_checker.ts";
import { SliceChecker } from "./slice_checker.ts";
import { isIrap, isSlice, isVcl, Nal, type NalHeader, opensAccessUnit } from "./syntax/nal.ts";
import { UnitChecker } from "./unit_checker.ts";
import { UnitParser } from "./unit_parser.ts";

/** Checks the NAL units of an HEVC stream: it gathers them into access units, and passes each part to its checker. */
export class HevcChecker implements CodecChecker {
  private readonly context: CheckContext;
  private readonly listener: PictureListener;
  readonly codec = "hevc";
  readonly levels: LevelChecker;
  /** The parameter sets of the latest picture. During `picture`, those of that picture. */
  active: ActiveSets | undefined;
  /** The access unit that was completed last. During `picture`, the one of that picture. */
  accessUnit: AccessUnit = new AccessUnit();

  private readonly parser: UnitParser;
  private readonly units: UnitChecker;
  private readonly parameterSets: ParameterSets;
  private readonly sei: SeiChecker;
  private readonly joins: JoinFinder;
  private readonly slices: SliceChecker;
  private readonly sequence: PictureChecker;
  private readonly models: StreamModels;
  private readonly outputs: OutputQueue<Picture>;
  /** The access unit whose slices are being read. */
  private current: AccessUnit | undefined;
  /** Units since the last slice that start the next access unit, unless more slices of the current one follow. */
  private next = new AccessUnit();
  private pictures = 0;
  private format: VideoFormat | undefined;
  private first: { format: VideoFormat; codecString: string } | undefined;
  /** The times that the latest picture took. */
  private times: SampleTimes | undefined;
  /** The pictures that a capture starts with, before its first SPS: the first of them, and their number. */
  private leadIn: { first: AccessUnit; pictures: number } | undefined;

  constructor(context: CheckContext, listener: PictureListener) {
    this.context = context;
    this.listener = listener;
    this.parser = new UnitParser(context);
    this.units = new UnitChecker(context, this.parser);
    this.parameterSets = new ParameterSets(context, this.parser);
    this.sei = new SeiChecker(context, this.parser);
    this.joins = new JoinFinder(context.findings);
    this.slices = new SliceChecker(context, this.parser, this.joins);
    this.models = new StreamModels(context);
    this.levels = this.models.levels;
    this.sequence = new PictureChecker(context, this.models.dpb);
    this.outputs = new OutputQueue((picture) => listener.output?.(picture));
  }

  unit(unit: Unit): void {
    const { findings } = this.context;
    findings.at(unit.offset, this.current ? this.pictures - 1 : this.pictures);
    if (unit.end - unit.start < 2) return this.unitWithoutHeader(unit);
    const nal = this.units.header(unit);
    const type = nal.nal_unit_type;
    const au = nal.nuh_layer_id === 0 ? this.accessUnitOf(unit, nal) : undefined;
    if (au) findings.at(unit.offset, au === this.current ? au.picture.index : this.pictures);
    this.units.check(unit, nal);
    if (!au) return this.upperLayerUnit(nal);
    if (!unit.outOfBand) this.checkPlace(unit, type, au);
    this.count(unit, type, au);
    if (isSlice(type)) this.slice(unit, nal, au);
    else if (!isVcl(type)) this.nonVclUnit(unit, nal, au);
  }

  endSample(incomplete: boolean = false): void {
    if (incomplete && this.current) {
      this.current.picture.metadataHidden = true;
      this.slices.lose(this.current);
    } else if (incomplete) this.sequence.lose();
    this.finishAccessUnit();
  }

  end(): CodecSummary {
    const { findings } = this.context;
    this.finishAccessUnit();
    this.joins.end();
    this.outputs.flush();
    findings.at(this.next.picture.offset);
    findings.check(order.endsWithPicture, { pictures: this.pictures, unitsLeft: this.next.units });
    const sets = this.pictures === 0 ? this.parameterSets.first() : undefined;
    if (sets) this.takeConfiguration(sets);
    this.checkLeadIn();
    this.sei.end();
    const { verdict, series } = this.models.end();
    return {
      pictures: this.pictures,
      ...this.first,
      profiles: verdict ? [{ ...verdict, conforms: findings.conformsTo("hevc") }] : [],
      series,
    };
  }

  /** For a track without pictures, such as an init segment. */
  private takeConfiguration(sets: ActiveSets): void {
    const au = new AccessUnit();
    this.sei.applyDeclared(au);
    this.sei.readHeld(au, sets);
    this.activate(sets);
    au.picture.format = this.format;
    this.listener.standIn?.(au.picture);
  }

  private checkLeadIn(): void {
    if (!this.leadIn) return;
    const { first, pictures } = this.leadIn;
    const findings = this.context.findings.at(first.picture.offset, 0);
    if (pictures < this.pictures) {
      findings.check(captureStartsAtIrap, pictures);
      return findings.skip("before-first-sps", "the pictures before the first SPS", "They can't be read without it.");
    }
    findings.check(startsWithIrap, { type: first.nalType, first: true });
    findings.check(parameterSetPresent, {
      kind: "SPS",
      field: "pps_seq_parameter_set_id",
      id: undefined,
      present: false,
    });
  }

  /** Decides which access unit a unit of the base layer belongs to (7.4.2.4.4). */
  private accessUnitOf(unit: Unit, nal: NalHeader): AccessUnit {
    const { current } = this;
    const type = nal.nal_unit_type;
    if (!isSlice(type)) return current && this.next.units === 0 && !opensAccessUnit(type) ? current : this.next;
    const flagIsHidden = unit.end - unit.start < 3;
    const first = flagIsHidden ? !current : unit.bytes[unit.start + 2] >= 0x80;
    // A picture that has lost its first slice is still told from the last by a delimiter or an end of sequence.
    const startsAnyway = !current || current.ended || this.next.picType >= 0;
    if (!first && !startsAnyway) return this.continueAccessUnit(current);

    this.finishAccessUnit();
    const au = this.current = this.next;
    this.next = new AccessUnit();
    au.picture.index = this.pictures++;
    au.picture.randomAccess = isIrap(type);
    au.nalType = type;
    au.temporalId = nal.TemporalId;
    const tuningIn = this.context.startsAnywhere === true && au.picture.index === (this.leadIn?.pictures ?? 0);
    au.beforeTuneIn = tuningIn && !this.parameterSets.hasSps && !(first && isIrap(type));
    if (au.beforeTuneIn) (this.leadIn ??= { first: au, pictures: 0 }).pictures++;
    else if (!first) this.context.findings.at(unit.offset, au.picture.index).check(order.firstSlicePresent, first);
    return au;
  }

  private continueAccessUnit(current: AccessUnit): AccessUnit {
    if (this.next.units === 0) return current;
    current.absorb(this.next);
    this.next = new AccessUnit();
    return current;
  }

  private upperLayerUnit({ nal_unit_type: type, nuh_layer_id: layer }: NalHeader): void {
    this.context.findings.skip(
      "upper-layers",
      "layers above the base",
      "Units with a nuh_layer_id above 0 are skipped.",
    );
    if (!isVcl(type) || !this.current || this.next.picType >= 0) return;
    const vps = this.continueAccessUnit(this.current).sets?.vps;
    if (vps) this.context.findings.check(layerIsDeclared, { layer, vps });
  }

  private unitWithoutHeader(unit: Unit): void {
    if (unit.size < 2) return this.context.findings.check(nalRules.hasHeader, unit.size);
    (this.current ?? this.next).picture.metadataHidden = true;
    if (this.current) this.slices.lose(this.current);
    this.parser.skipRest("nal_unit_header", unit);
  }

  private checkPlace(unit: Unit, type: number, au: AccessUnit): void {
    const { findings } = this.context;
    if (unit.inByteStream && unit.prefixSize === 3) {
      // Whether a unit was the first of an access unit is known only when that ends.
      if (au.units === 0 && (type < Nal.VPS || type > Nal.PPS)) au.shortStartType = type;
      else if (!isVcl(type)) findings.check(zeroBytePresent, { type, first: false });
    }
    if (au.endType >= 0) findings.check(endUnitIsLast, { endType: au.endType, type });
    // At the start of a sample, an end unit still belongs to the access unit before.
    au.endType = (type === Nal.EOS || type === Nal.EOB) && au.units > 0 ? type : -1;
    if (type > Nal.SUFFIX_SEI && au !== this.current && !this.mayBeTuningIn) findings.check(otherUnitAfterSlice, type);
  }

  /** A capture may start with the last units of an access unit. */
  private get mayBeTuningIn(): boolean {
    return this.context.startsAnywhere === true && this.pictures === 0;
  }

  private count(unit: Unit, type: number, au: AccessUnit): void {
    this.models.unit(unit);
    if (unit.outOfBand) return;
    if (au.picture.size === 0) au.picture.offset = unit.offset;
    // A sample's times belong to the first picture that starts in it.
    if (au.picture.size === 0 && unit.times !== this.times) au.picture.times = this.times = unit.times;
    au.picture.size += unit.prefixSize + unit.size + unit.trailingZeros;
    au.inByteStream = unit.inByteStream;
    if (unit.encrypted && !isVcl(type)) au.picture.metadataHidden = true;
    if (au.picture.rpus.length > 0 && au.picture.unitTypeAfterRpu < 0 && type !== Nal.EOS && type !== Nal.EOB) {
      au.picture.unitTypeAfterRpu = type;
    }
    // An enhancement layer is another bitstream, with a buffer of its own.
    if (type === Nal.ENHANCEMENT) return;

    const shortestStartCode = au.units === 0 || (type >= Nal.VPS && type <= Nal.PPS) ? 4 : 3;
    const nal = unit.size + (unit.inByteStream ? unit.prefixSize + unit.trailingZeros : shortestStartCode);
    const vcl = isVcl(type) || type === Nal.FD ? unit.size : 0;
    au.units++;
    au.nal += nal;
    au.vcl += vcl;
    au.unitBytes += unit.size;
    const mayHaveDecodingUnits = !this.active || au.parameterSets !== 0 ||
      this.active.hrd?.sub_pic_hrd_params_present_flag;
    if (mayHaveDecodingUnits && au.units <= MAX_SIZED_UNITS) au.unitSizes = appended(au.unitSizes, { type, nal, vcl });
  }

  private nonVclUnit(unit: Unit, nal: NalHeader, au: AccessUnit): void {
    const { findings } = this.context;
    const type = nal.nal_unit_type;
    const isSequenceLevel = type === Nal.VPS || type === Nal.SPS || type === Nal.EOS || type === Nal.EOB;
    if (!isSequenceLevel && type <= Nal.SUFFIX_SEI && !unit.outOfBand && nal.TemporalId < au.lowestTemporalId) {
      au.lowestTemporalId = nal.TemporalId;
      au.lowestTemporalIdType = type;
    }
    if (type === Nal.AUD || type === Nal.FD) au.highestTemporalId = Math.max(au.highestTemporalId, nal.TemporalId);
    if (au !== this.current && (type === Nal.FD || type === Nal.SUFFIX_SEI) && !unit.outOfBand) {
      au.earlySuffixType = type;
    }

    if (type >= Nal.VPS && type <= Nal.PPS) {
      this.parameterSets.unit(unit, nal, au);
      if (!unit.outOfBand) au.parameterSets |= 1 << (type - Nal.VPS);
    } else if (type === Nal.PREFIX_SEI || type === Nal.SUFFIX_SEI) this.sei.unit(unit, nal, au);
    else if (type === Nal.AUD) au.picType = this.units.delimiter(unit, au.units - 1);
    else if (type === Nal.EOS || type === Nal.EOB) {
      au.ended = au === this.current;
      this.sequence.order.endOfSequence();
      findings.check(nalRules.endUnitIsEmpty, unit);
      if (type === Nal.EOB) au.endsBitstream = true;
    } else if (type === Nal.FD) findings.check(nalRules.fillerBytes, unit);
    else if (type === Nal.RPU || type === Nal.ENHANCEMENT) this.dolbyVisionUnit(unit, type, au);
  }

  private dolbyVisionUnit(unit: Unit, type: number, au: AccessUnit): void {
    const { picture } = au;
    if (type === Nal.ENHANCEMENT) {
      picture.enhancementUnits++;
      const { bytes, start, end } = unit;
      if (end - start > 4 && isSlice(bytes[start + 2] >> 1) && bytes[start + 4] >= 0x80) picture.enhancementPictures++;
    } else if (unit.end - unit.start === unit.size) {
      const bytes = this.parser.payload(unit);
      if (au.keep(bytes)) picture.rpus = appended(picture.rpus, { bytes, offset: unit.offset });
    }
  }

  private slice(unit: Unit, nal: NalHeader, au: AccessUnit): void {
    if (au.beforeTuneIn) return;
    au.sliceSegments++;
    if (au.sliceSegments > 1) this.context.findings.checkAll(order.SAME_PICTURE_RULES, { nal, au });
    const ppsId = this.slices.readPpsId(unit, nal);
    const sets = ppsId === undefined ? undefined : this.parameterSets.activate(ppsId);
    if (!sets) return this.slices.lose(au);
    if (!au.sets) {
      au.sets = sets;
      this.joins.startPicture(au, sets);
      const startsSequence = this.sequence.order.wouldStartSequence(au.nalType);
      if (startsSequence && sets.sps !== this.active?.sps) this.sei.preferredTransfer = undefined;
      if (au.picture.randomAccess) this.sei.applyDeclared(au);
    }
    this.sei.readHeld(au, au.sets);
    if (au.sets === sets && !au.header) this.activate(sets);
    const header = this.slices.read(unit, nal, sets, au);
    if (header && !this.joins.doubtsPicture) {
      this.models.slice(header, sets, unit.size);
      this.sei.segment(header);
    }
    if (!header || au.header || header.dependent_slice_segment_flag || this.joins.doubtsPicture) return;
    au.header = header;
    au.place = this.sequence.picture(au, header, sets);
  }

  private activate(sets: ActiveSets): void {
    const { findings, frameRate } = this.context;
    if (sets === this.active && this.format!.preferredTransfer === this.sei.preferredTransfer) return;
    const changed = sets.sps !== this.active?.sps || sets.vps !== this.active.vps;
    if (changed || this.format!.preferredTransfer !== this.sei.preferredTransfer) {
      this.format = { ...videoFormat(sets, frameRate), preferredTransfer: this.sei.preferredTransfer };
      this.first ??= { format: this.format, codecString: codecString(sets.sps.profile_tier_level) };
    }
    if (changed) {
      const { byte, picture } = findings;
      findings.at(sets.spsOffset, picture).check(hasTiming, { sps: sets.sps, rate: codedFrameRate(sets) });
      findings.at(byte, picture);
    }
    this.active = sets;
    this.models.activate(sets);
  }

  private finishAccessUnit(): void {
    const au = this.current;
    if (!au) return;
    this.current = undefined;
    if (au.beforeTuneIn) return;
    const { picture, place } = au;
    const { findings } = this.context;
    findings.at(picture.offset, picture.index).checkAll(order.ACCESS_UNIT_RULES, au);
    if (au.temporalId > 0 || au.highestTemporalId > 0) findings.checkAll(order.SUB_LAYER_UNIT_RULES, au);
    if (au.shortStartType >= 0) findings.check(zeroBytePresent, { type: au.shortStartType, first: true });
    this.slices.endPicture(au);
    this.joins.endPicture(au);
    picture.format = this.format;
    picture.startsSequence = place?.startsSequence ?? this.sequence.order.wouldStartSequence(au.nalType);
    picture.output = place?.output ?? true;
    if (!place) this.sequence.lostPicture(au);
    picture.checked = au.header !== undefined;
    this.sei.endAccessUnit(au);
    this.models.accessUnit(au);

    if (picture.startsSequence || place?.joined) this.outputs.flush();
    this.accessUnit = au;
    this.listener.picture(picture);
    if (place?.output) this.outputs.add(place.poc, picture);
  }
}

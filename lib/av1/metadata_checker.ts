import { BitstreamError } from "../bits/coder.ts";
import { pooledCopy } from "../bits/pool.ts";
import { CONTENT_LIGHT_SIZE } from "../hdr10/syntax/content_light.ts";
import { MASTERING_DISPLAY_SIZE } from "../hdr10/syntax/mastering_display.ts";
import { isHdr10PlusT35, T35_HEADER_SIZE } from "../hdr10plus/syntax/t35.ts";
import type { CheckContext } from "../media/checker.ts";
import type { Payload } from "../media/payload.ts";
import type { Picture } from "../media/picture.ts";
import { appended, EMPTY } from "../media/short_list.ts";
import type { Findings } from "../rule/findings.ts";
import type { CurrentObu } from "./current_obu.ts";
import { Hdr10PlusCarriage } from "./hdr10plus_checker.ts";
import { serialShare } from "./model/parallelism.ts";
import * as rules from "./rules/metadata.ts";
import { leb128 } from "./syntax/descriptors.ts";
import { type FrameHeader, isShown } from "./syntax/frame.ts";
import {
  METADATA_TYPE_HDR_CLL,
  METADATA_TYPE_HDR_MDCV,
  METADATA_TYPE_ITUT_T35,
  METADATA_TYPE_SCALABILITY,
  METADATA_TYPE_TIMECODE,
  metadataScalability,
  metadataTimecode,
  Scalability,
  Timecode,
  trailingByteAt,
} from "./syntax/metadata.ts";
import type { SequenceHeader } from "./syntax/sequence_header.ts";
import type { TemporalUnit } from "./temporal_unit.ts";

/** Of one kind in one temporal unit, no more payloads or bytes than this are passed on. */
const MAX_PAYLOADS = 256;
const MAX_PAYLOAD_BYTES = 32 << 20;

type StaticPayloads = Pick<Picture, "masteringPayloads" | "contentLightPayloads">;

/** Checks metadata OBUs, and collects the payloads that other standards define. */
export class MetadataChecker {
  private readonly context: CheckContext;
  readonly hdr10Plus: Hdr10PlusCarriage;
  /** The scalability metadata in force, and the share of frames that it keeps from being decoded side by side. */
  scalability: Scalability | undefined;
  serialShare = 1;
  private readonly findings: Findings;
  /** The temporal unit that it came in; Infinity for the decoder configuration, which holds for all. */
  private scalabilityUnit = -1;
  /** The static HDR metadata of the decoder configuration. */
  private configured: StaticPayloads = { masteringPayloads: EMPTY, contentLightPayloads: EMPTY };
  private collectedBytes = 0;
  /** The latest timecode, one that waits for its frame, and that of the latest shown frame. */
  private timecode: Timecode | undefined;
  private pendingTimecode: Timecode | undefined;
  private shownTimecode: Timecode | undefined;
  private knownTimecodeParts = 0;

  constructor(context: CheckContext) {
    this.context = context;
    this.findings = context.findings;
    this.hdr10Plus = new Hdr10PlusCarriage(context.findings);
  }

  /** A new decoder configuration starts. */
  configure(): void {
    this.configured = { masteringPayloads: EMPTY, contentLightPayloads: EMPTY };
  }

  startSequence(sequence: SequenceHeader): void {
    this.hdr10Plus.startSequence(sequence);
    this.shownTimecode = undefined;
  }

  /** `unit` and `picture` are undefined for an OBU of the decoder configuration. Throws a BitstreamError. */
  read(obu: CurrentObu, sequence: SequenceHeader | undefined, unit?: TemporalUnit, picture?: Picture): void {
    const { findings } = this;
    if (picture && !obu.isWhole) picture.metadataHidden = true;
    const metadata_type = leb128(obu.io, "metadata_type", 0);
    obu.value = { metadata_type };
    findings.checkAll(rules.METADATA_RULES, { obu: obu.header, metadata_type });
    switch (metadata_type) {
      case METADATA_TYPE_HDR_CLL:
        return this.staticHdr(obu, CONTENT_LIGHT_SIZE, picture ?? this.configured, "contentLightPayloads");
      case METADATA_TYPE_HDR_MDCV:
        return this.staticHdr(obu, MASTERING_DISPLAY_SIZE, picture ?? this.configured, "masteringPayloads");
      case METADATA_TYPE_ITUT_T35:
        return this.t35(obu, picture);
      case METADATA_TYPE_SCALABILITY:
        return this.readScalability(obu, sequence, unit);
      case METADATA_TYPE_TIMECODE:
        return this.readTimecode(obu, sequence);
      default:
        return obu.checkOpenEnd(findings, false, rules.metadataTrailingBits);
    }
  }

  /** Takes a frame header, which `unit` now includes. */
  frameHeader(header: FrameHeader, offset: number, sequence: SequenceHeader, unit: TemporalUnit): void {
    const { findings, pendingTimecode: timecode, shownTimecode: previous } = this;
    this.hdr10Plus.frameHeader(isShown(header), offset);
    if (unit.startsSequence && this.scalabilityUnit < unit.index) {
      this.scalability = undefined;
      this.serialShare = 1;
    }
    if (this.scalability?.spatial_layer_dimensions_present_flag && !header.show_existing_frame) {
      findings.check(rules.spatialLayerSize, { scalability: this.scalability, header });
    }
    this.pendingTimecode = undefined;
    // The timecode of a hidden frame is out of output order.
    if (!timecode || !isShown(header)) return;
    if (previous) findings.check(rules.timecodeOrder, { timecode, previous, sequence });
    this.shownTimecode = timecode;
  }

  endTemporalUnit(unit: TemporalUnit, picture: Picture): void {
    const { scalability } = this;
    if (scalability) this.findings.check(rules.scalabilityTemporalGroup, { scalability, unit });
    this.hdr10Plus.endTemporalUnit(unit.index, !unit.unreadable && !picture.metadataHidden);
    this.collectedBytes = 0;
    // The decoder configuration holds for every sample, so it is in force wherever playing starts.
    if (picture.randomAccess) this.applyConfigured(picture);
  }

  /** Gives a picture the static metadata of the decoder configuration, where it has none of its own. */
  applyConfigured(picture: Picture): void {
    for (const list of ["masteringPayloads", "contentLightPayloads"] as const) {
      if (picture[list].length === 0) picture[list] = [...this.configured[list]];
    }
  }

  private staticHdr(obu: CurrentObu, size: number, owner: StaticPayloads, list: keyof StaticPayloads): void {
    const { io, unit, index: start } = obu;
    if (!obu.isWhole) return;
    if (io.bitsLeft >= 8 * size) {
      io.position += 8 * size;
      obu.checkEnd(this.findings, rules.metadataTrailingBits);
      return void (owner[list] = this.collect(obu, start, start + size, owner[list]));
    }
    // The check of the contents says that it is short.
    const end = trailingByteAt(unit.bytes, start, unit.end);
    owner[list] = this.collect(obu, start, end < 0 ? unit.end : end, owner[list]);
  }

  private t35(obu: CurrentObu, picture: Picture | undefined): void {
    const { io, unit, index: start } = obu;
    if (!obu.isWhole) return;
    const trailing = trailingByteAt(unit.bytes, start, unit.end);
    const end = trailing < 0 ? unit.end : trailing;
    obu.checkOpenEnd(this.findings, true, rules.metadataTrailingBits);
    if (io.u("itu_t_t35_country_code", 8) === 0xff) io.u("itu_t_t35_country_code_extension_byte", 8);
    if (obu.index > end) {
      throw new BitstreamError("itu_t_t35_country_code", "The payload ends inside its country code.");
    }
    if (this.context.structs.inspecting) io.bytes("itu_t_t35_payload_bytes", end - obu.index);
    if (!picture) return;
    if (isHdr10PlusT35(unit.bytes, start, end)) {
      const mode = start + T35_HEADER_SIZE;
      this.hdr10Plus.message(mode < end ? unit.bytes[mode] : undefined, unit.offset);
    }
    picture.t35 = this.collect(obu, start, end, picture.t35);
  }

  private collect({ unit }: CurrentObu, start: number, end: number, list: readonly Payload[]): readonly Payload[] {
    this.collectedBytes += end - start;
    if (list.length < MAX_PAYLOADS && this.collectedBytes <= MAX_PAYLOAD_BYTES) {
      return appended(list, { bytes: pooledCopy(unit.bytes, start, end), offset: unit.offset });
    }
    const limit = `${MAX_PAYLOADS} payloads of a kind, or ${MAX_PAYLOAD_BYTES >> 20} MiB`;
    this.findings.skip(
      "over-limit",
      "some metadata OBUs of a temporal unit",
      `The limit for one temporal unit is ${limit}.`,
    );
    return list;
  }

  private readScalability(obu: CurrentObu, sequence: SequenceHeader | undefined, unit: TemporalUnit | undefined): void {
    const scalability = new Scalability();
    metadataScalability(obu.io, scalability);
    obu.value = { ...obu.value, ...scalability };
    obu.checkEnd(this.findings, rules.metadataTrailingBits);
    this.findings.checkAll(rules.SCALABILITY_RULES, { scalability, sequence });
    // One that lies where a sequence may be starting is taken to belong to that.
    const opens = !unit || (unit.frames === 0 && unit.hasSequenceHeader);
    if (!opens) {
      const differs = this.scalability !== undefined &&
        JSON.stringify(this.scalability) !== JSON.stringify(scalability);
      this.findings.check(rules.scalabilityPosition, { late: this.scalability === undefined, differs });
    }
    this.scalability = scalability;
    this.serialShare = serialShare(scalability);
    this.scalabilityUnit = unit?.index ?? Infinity;
  }

  private readTimecode(obu: CurrentObu, sequence: SequenceHeader | undefined): void {
    const previous = this.timecode;
    const timecode = new Timecode();
    // Reading leaves these as they are where the timecode has none.
    timecode.seconds_value = previous?.seconds_value ?? 0;
    timecode.minutes_value = previous?.minutes_value ?? 0;
    timecode.hours_value = previous?.hours_value ?? 0;
    metadataTimecode(obu.io, timecode);
    obu.value = { ...obu.value, ...timecode };
    obu.checkEnd(this.findings, rules.metadataTrailingBits);
    const knownParts = this.knownTimecodeParts;
    this.findings.checkAll(rules.TIMECODE_RULES, { timecode, previous, knownParts, sequence });
    this.knownTimecodeParts = Math.max(knownParts, timecode.seconds_flag + timecode.minutes_flag + timecode.hours_flag);
    this.timecode = this.pendingTimecode = timecode;
  }
}

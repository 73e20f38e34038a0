import type { CheckContext } from "../media/checker.ts";
import { appended, EMPTY } from "../media/short_list.ts";
import type { Unit } from "../media/unit.ts";
import { type AccessUnit, MAX_KEPT_BYTES, MAX_KEPT_PAYLOADS } from "./access_unit.ts";
import type { ActiveSets } from "./active_sets.ts";
import * as rules from "./rules/sei.ts";
import { Fields } from "./sei/fields.ts";
import type { PlacedMessage } from "./sei/history.ts";
import type { Segment } from "./sei/kind.ts";
import { PayloadReader } from "./sei/payload_reader.ts";
import { PictureMessages } from "./sei/picture_messages.ts";
import { hasTrait, mayBeOfLaterEdition, Trait } from "./sei/types.ts";
import { TimingReader } from "./sei_timing_reader.ts";
import { Nal, type NalHeader } from "./syntax/nal.ts";
import { Sei, type SeiMessage, seiMessages } from "./syntax/sei.ts";
import * as payloads from "./syntax/sei_payloads.ts";
import type { SliceHeader } from "./syntax/slice_header.ts";
import type { UnitParser } from "./unit_parser.ts";

/** Past this many in one access unit, messages and slice segments are not judged against each other. */
const MAX_PLACED = 2048;

/** Reads SEI units, hands their metadata to the picture, and checks the messages that HEVC itself defines. */
export class SeiChecker {
  private readonly context: CheckContext;
  private readonly parser: UnitParser;
  /** From the latest alternative transfer characteristics message of the sequence. */
  preferredTransfer: number | undefined;
  /** Messages of the container's decoder configuration hold for every sequence of the track. */
  private declared: PlacedMessage[] = [];
  private declaring = false;
  private readonly payloads: PayloadReader;
  private readonly timing: TimingReader;
  private readonly pictures: PictureMessages;
  /** The messages of the picture whose slices are being read, and the starts of those. */
  private placed: readonly PlacedMessage[] = EMPTY;
  private segments: readonly Segment[] = EMPTY;
  /** Messages since the last slice, which belong to the picture of the next. `waitingIn` gathers their units. */
  private waiting: readonly PlacedMessage[] = EMPTY;
  private waitingIn: AccessUnit | undefined;
  private placedBytes = 0;

  constructor(context: CheckContext, parser: UnitParser) {
    this.context = context;
    this.parser = parser;
    this.payloads = new PayloadReader(context, parser);
    this.timing = new TimingReader(context, this.payloads);
    this.pictures = new PictureMessages(context, this.payloads);
  }

  unit(unit: Unit, nal: NalHeader, au: AccessUnit): void {
    if (nal.nal_unit_type !== Nal.PREFIX_SEI || !this.takeLoneT35(unit, au)) this.readUnit(unit, nal, au);
  }

  /** Call before each slice segment. Reads the messages that waited for the picture's parameter sets. */
  readHeld(au: AccessUnit, sets: ActiveSets): void {
    if (au.held.length === 0 && this.waiting.length === 0) return;
    const { findings } = this.context;
    const { byte, picture } = findings;
    for (const message of au.held) {
      findings.at(message.offset, picture);
      this.readWithSets(message as PlacedMessage, au, sets);
    }
    au.held = EMPTY;
    findings.at(byte, picture);
    if (this.waiting.length === 0) return;
    // Those of another picture are left over where none of its slices could be read.
    for (const message of this.waitingIn === au || this.waitingIn!.nalType < 0 ? this.waiting : []) {
      message.slicesBefore = au.sliceSegments - 1;
      this.placed = appended(this.placed, message);
    }
    this.waiting = EMPTY;
  }

  /** Takes each slice segment header that could be read. */
  segment({ slice_segment_address: address, dependent_slice_segment_flag }: SliceHeader): void {
    if (this.segments.length < MAX_PLACED) {
      this.segments = appended(this.segments, { address, dependent: dependent_slice_segment_flag === 1 });
    }
  }

  /** All units of the access unit have been read. */
  endAccessUnit(au: AccessUnit): void {
    const { findings } = this.context;
    const { byte, picture } = findings;
    this.pictures.judge(au, this.placed, this.segments);
    findings.at(byte, picture);
    this.placed = EMPTY;
    this.segments = EMPTY;
    this.placedBytes = 0;
  }

  /** The stream has ended. */
  end(): void {
    this.pictures.endSequence();
  }

  /** Gives a random access picture the static metadata of the decoder configuration, where it has none of its own. */
  applyDeclared(au: AccessUnit): void {
    this.declaring = false;
    for (const message of this.declared) {
      const { payloadType } = message;
      const isStatic = payloadType === Sei.MASTERING_DISPLAY || payloadType === Sei.CONTENT_LIGHT;
      if (isStatic && au.picture[payloadList(payloadType)!].length === 0) this.take(message, au);
      if (payloadType === Sei.ALTERNATIVE_TRANSFER) au.held = [message, ...au.held];
      const isOwn = this.waitingIn === au && this.waiting.some((other) => other.payloadType === payloadType);
      if (!isOwn && !message.suffix && hasTrait(payloadType, Trait.CONSTANT | Trait.FROM_START)) {
        this.placed = appended(this.placed, message);
      }
    }
  }

  /** Takes a unit that is one sound T.35 message, as HDR10+ is on every picture. Returns false for any other. */
  private takeLoneT35(unit: Unit, au: AccessUnit): boolean {
    const { bytes, start, end } = unit;
    if (end - start !== unit.size || unit.size < 8 || unit.outOfBand || this.context.structs.inspecting) return false;
    const size = bytes[start + 3];
    if (bytes[start + 2] !== Sei.T35 || size < 3 || size === 255 || bytes[end - 1] !== 0x80) return false;
    const payload = this.parser.payload(unit, 2, 1);
    if (payload.length !== size) return false;
    this.declaring = false;
    this.checkOrder(Sei.T35, false, au);
    if (au.keep(payload)) au.picture.t35 = appended(au.picture.t35, { bytes: payload, offset: unit.offset });
    else this.overLimit(MAX_KEPT_PAYLOADS);
    return true;
  }

  private readUnit(unit: Unit, nal: NalHeader, au: AccessUnit): void {
    const { findings } = this.context;
    const messages: SeiMessage[] = [];
    this.parser.read(unit, "sei", messages, seiMessages);
    if (unit.outOfBand && !this.declaring) this.declared = [];
    this.declaring = unit.outOfBand;

    const suffix = nal.nal_unit_type === Nal.SUFFIX_SEI;
    let nestsTiming = false;
    for (let i = 0; i < messages.length; i++) {
      const { payloadType, payload } = messages[i];
      const message: PlacedMessage = {
        payloadType,
        payload,
        offset: unit.offset,
        subLayer: -1,
        unit: au.units - 1,
        suffix,
        temporalId: unit.outOfBand ? 0 : nal.TemporalId,
        slicesBefore: au.sliceSegments,
        fields: undefined,
      };
      if (unit.outOfBand) {
        if (this.declared.length < MAX_KEPT_PAYLOADS) this.declared.push(message);
        continue;
      }
      const defined = hasTrait(payloadType, suffix ? Trait.SUFFIX : Trait.PREFIX);
      const nested = defined && payloadType === Sei.SCALABLE_NESTING && this.unnest(message, au);
      nestsTiming ||= nested;
      if (!suffix) this.checkOrder(payloadType, nested, au);
      if (defined) this.accept(message, au);
      else this.reserved(message);
    }
    if (messages.length > 1 && !suffix && !unit.outOfBand) {
      findings.check(rules.seiSharesUnit, { messages, nestsTiming });
    }
  }

  private accept(message: PlacedMessage, au: AccessUnit): void {
    const { findings } = this.context;
    const { payloadType } = message;
    if (payloadType === Sei.T35 || payloadType === Sei.UNREGISTERED) findings.check(rules.userDataHasHeader, message);
    else if (hasTrait(payloadType, Trait.SINGLE_LAYER | Trait.FEW_REPEATS | Trait.TIMING)) this.place(message, au);
    if (payloadType === Sei.FILLER) findings.check(rules.fillerPayloadBytes, message.payload);
    if (payloadType === Sei.GREEN_METADATA) {
      findings.skip("unknown-sei", "green metadata", "ISO/IEC 23001-11 defines it, and it is not read.");
    }
    this.take(message, au);
  }

  private reserved({ payloadType, suffix }: PlacedMessage): void {
    const { findings } = this.context;
    findings.check(rules.seiInRightUnit, { payloadType, suffix });
    if (!mayBeOfLaterEdition(payloadType)) return findings.check(rules.seiTypeDefined, payloadType);
    findings.skip("unknown-sei", `SEI messages of type ${payloadType}`, "H.265 of 08/2021 doesn't define them.");
  }

  /** Keeps a message until its picture ends. */
  private place(message: PlacedMessage, au: AccessUnit): void {
    if (au.beforeTuneIn) return;
    if (au.nalType < 0 && au !== this.waitingIn) {
      this.waitingIn = au;
      this.waiting = EMPTY;
    }
    this.placedBytes += message.payload.length;
    if (this.placed.length + this.waiting.length >= MAX_PLACED || this.placedBytes > MAX_KEPT_BYTES) {
      this.overLimit(MAX_PLACED);
    } else if (au.nalType < 0) this.waiting = appended(this.waiting, message);
    else this.placed = appended(this.placed, message);
  }

  private overLimit(limit: number): void {
    const why = `An access unit has more than the limit of ${limit}, or 16 MiB of them.`;
    this.context.findings.skip("over-limit", "some SEI messages", why);
  }

  private checkOrder(payloadType: number, nestsTiming: boolean, au: AccessUnit): void {
    const rank = rules.seiRank(payloadType, nestsTiming);
    if (rank < au.seiRank) this.context.findings.check(rules.seiOrder, { payloadType, after: au.seiRankType });
    else if (rank > au.seiRank) {
      au.seiRank = rank;
      au.seiRankType = payloadType;
    }
  }

  private take(message: PlacedMessage, au: AccessUnit): void {
    const { picture } = au;
    const { payloadType, payload: bytes, offset } = message;
    const list = payloadList(payloadType);
    if (!list && !NEEDS_SETS.includes(payloadType)) return;
    if (!au.keep(bytes)) return this.overLimit(MAX_KEPT_PAYLOADS);
    if (list) picture[list] = appended(picture[list], { bytes, offset });
    else au.held = appended(au.held, message);
  }

  /** Takes the timing messages for operation points of the base layer. Gives whether it nests any timing. */
  private unnest(message: PlacedMessage, au: AccessUnit): boolean {
    const nesting = this.payloads.read(
      "scalable_nesting",
      message,
      new payloads.ScalableNesting(),
      payloads.scalableNesting,
      false,
    );
    if (!nesting) return false;
    message.fields = Fields.of(nesting);
    const timing = nesting.messages.filter(({ payloadType }) => hasTrait(payloadType, Trait.TIMING));
    if (!nesting.bitstream_subset_flag || !nesting.nesting_op_flag) return timing.length > 0;
    const subLayers = new Set(nesting.default_op_flag ? [message.temporalId] : []);
    nesting.nesting_op_idx.forEach((layerSet, i) => {
      if (layerSet === 0 && nesting.nesting_max_temporal_id_plus1[i] > 0) {
        subLayers.add(nesting.nesting_max_temporal_id_plus1[i] - 1);
      }
    });
    for (const nested of timing) {
      for (const subLayer of subLayers) this.take({ ...message, ...nested, subLayer }, au);
    }
    return timing.length > 0;
  }

  private readWithSets(message: PlacedMessage, au: AccessUnit, sets: ActiveSets): void {
    const { findings } = this.context;
    switch (message.payloadType) {
      case Sei.RECOVERY_POINT: {
        const point = this.payloads.read(
          "recovery_point",
          message,
          new payloads.RecoveryPoint(),
          payloads.recoveryPoint,
        );
        message.fields = point && Fields.of(point);
        return point && findings.check(rules.recoveryPocRange, { point, sps: sets.sps });
      }
      case Sei.ACTIVE_PARAMETER_SETS: {
        const struct = new payloads.ActiveParameterSets();
        // With more layers, fields for those follow.
        const whole = sets.vps?.vps_max_layers_minus1 === 0 && sets.vps.vps_base_layer_internal_flag === 1;
        const listed = this.payloads.read(
          "active_parameter_sets",
          message,
          struct,
          payloads.activeParameterSets,
          whole,
        );
        message.fields = listed && Fields.of(listed);
        return listed && findings.checkAll(rules.ACTIVE_SETS_RULES, { listed, sps: sets.sps });
      }
      case Sei.ALTERNATIVE_TRANSFER: {
        const struct = new payloads.AlternativeTransfer();
        const transfer = this.payloads.read(
          "alternative_transfer_characteristics",
          message,
          struct,
          payloads.alternativeTransfer,
        );
        message.fields = transfer && Fields.of(transfer);
        if (transfer) this.preferredTransfer = transfer.preferred_transfer_characteristics;
        return transfer && findings.check(rules.preferredTransferKnown, transfer);
      }
      default:
        return this.timing.read(message, au, sets);
    }
  }
}

const TIMING_TYPES: readonly number[] = [Sei.BUFFERING_PERIOD, Sei.PIC_TIMING, Sei.DECODING_UNIT_INFO];
const NEEDS_SETS = [...TIMING_TYPES, Sei.RECOVERY_POINT, Sei.ACTIVE_PARAMETER_SETS, Sei.ALTERNATIVE_TRANSFER];

function payloadList(payloadType: number): "t35" | "masteringPayloads" | "contentLightPayloads" | undefined {
  if (payloadType === Sei.T35) return "t35";
  if (payloadType === Sei.MASTERING_DISPLAY) return "masteringPayloads";
  return payloadType === Sei.CONTENT_LIGHT ? "contentLightPayloads" : undefined;
}

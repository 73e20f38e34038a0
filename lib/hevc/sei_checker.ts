import type { CheckContext } from "../media/checker.ts";
import type { Payload, Picture } from "../media/picture.ts";
import type { Unit } from "../media/unit.ts";
import { type AccessUnit, type HeldMessage, MAX_KEPT_PAYLOADS } from "./access_unit.ts";
import type { ActiveSets } from "./active_sets.ts";
import * as rules from "./rules/sei.ts";
import { PayloadReader } from "./sei/payload_reader.ts";
import { TimingReader } from "./sei_timing_reader.ts";
import { Nal, type NalHeader } from "./syntax/nal.ts";
import { Sei, type SeiMessage, seiMessages } from "./syntax/sei.ts";
import * as payloads from "./syntax/sei_payloads.ts";
import type { UnitParser } from "./unit_parser.ts";

/** Reads SEI units, hands their metadata to the picture, and checks the messages that HEVC itself defines. */
export class SeiChecker {
  /** From the latest alternative transfer characteristics message of the sequence. */
  preferredTransfer: number | undefined;
  /** Messages of the container's decoder configuration hold for every sequence of the track. */
  private declared: HeldMessage[] = [];
  private declaring = false;
  private readonly payloads: PayloadReader;
  private readonly timing: TimingReader;

  constructor(private readonly context: CheckContext, private readonly parser: UnitParser) {
    this.payloads = new PayloadReader(context, parser);
    this.timing = new TimingReader(context, this.payloads);
  }

  unit(unit: Unit, nal: NalHeader, au: AccessUnit): void {
    const { findings } = this.context;
    const messages: SeiMessage[] = [];
    this.parser.read(unit, "sei", messages, seiMessages);
    if (unit.outOfBand && !this.declaring) this.declared = [];
    this.declaring = unit.outOfBand;

    const suffix = nal.nal_unit_type === Nal.SUFFIX_SEI;
    for (const { payloadType, payload } of messages) {
      const message: HeldMessage = { payloadType, payload, offset: unit.offset, subLayer: -1, unit: au.units - 1 };
      if (unit.outOfBand) {
        if (this.declared.length < MAX_KEPT_PAYLOADS) this.declared.push(message);
        continue;
      }
      findings.check(rules.seiInRightUnit, { payloadType, suffix });
      if (suffix && payloadType !== Sei.T35) continue;
      if (!suffix) this.checkOrder(payloadType, au);
      if (payloadType === Sei.SCALABLE_NESTING) this.unnest(message, nal.TemporalId, au);
      else this.take(message, au);
    }
  }

  /** Reads the messages that waited for the picture's parameter sets. */
  readHeld(au: AccessUnit, sets: ActiveSets): void {
    const { findings } = this.context;
    const { byte, picture } = findings;
    for (const message of au.held) {
      findings.at(message.offset, picture);
      this.readWithSets(message, au, sets);
    }
    au.held.length = 0;
    findings.at(byte, picture);
  }

  /** All units of the access unit have been read. */
  endAccessUnit(_au: AccessUnit): void {}

  /** The stream has ended. */
  end(): void {}

  /** Gives a random access picture the static metadata of the decoder configuration, where it has none of its own. */
  applyDeclared(au: AccessUnit): void {
    this.declaring = false;
    for (const message of this.declared) {
      const { payloadType } = message;
      const isStatic = payloadType === Sei.MASTERING_DISPLAY || payloadType === Sei.CONTENT_LIGHT;
      if (isStatic && payloadList(payloadType, au.picture)?.length === 0) this.take(message, au);
      if (payloadType === Sei.ALTERNATIVE_TRANSFER) au.held.unshift(message);
    }
  }

  private checkOrder(payloadType: number, au: AccessUnit): void {
    const rank = rules.seiRank(payloadType);
    if (rank < au.seiRank) this.context.findings.check(rules.seiOrder, { payloadType, after: au.seiRankType });
    else if (rank > au.seiRank) [au.seiRank, au.seiRankType] = [rank, payloadType];
  }

  private take(message: HeldMessage, au: AccessUnit): void {
    const list = payloadList(message.payloadType, au.picture);
    if (!list && !NEEDS_SETS.includes(message.payloadType)) return;
    if (!au.keep(message.payload)) {
      return this.context.findings.skip(
        "over-limit",
        "some SEI messages",
        `An access unit has more than the limit of ${MAX_KEPT_PAYLOADS}, or 16 MiB of them.`,
      );
    }
    if (list) list.push({ bytes: message.payload, offset: message.offset });
    else au.held.push(message);
  }

  /** Takes the timing messages for operation points of the base layer. The rest is for other layers. */
  private unnest(message: HeldMessage, temporalId: number, au: AccessUnit): void {
    const nesting = this.payloads.read(
      "scalable_nesting",
      message,
      new payloads.ScalableNesting(),
      payloads.scalableNesting,
      false,
    );
    if (!nesting?.bitstream_subset_flag || !nesting.nesting_op_flag) return;
    const subLayers = new Set(nesting.default_op_flag ? [temporalId] : []);
    nesting.nesting_op_idx.forEach((layerSet, i) => {
      if (layerSet === 0 && nesting.nesting_max_temporal_id_plus1[i] > 0) {
        subLayers.add(nesting.nesting_max_temporal_id_plus1[i] - 1);
      }
    });
    for (const nested of nesting.messages.filter(({ payloadType }) => TIMING_TYPES.includes(payloadType))) {
      for (const subLayer of subLayers) this.take({ ...message, ...nested, subLayer }, au);
    }
  }

  private readWithSets(message: HeldMessage, au: AccessUnit, sets: ActiveSets): void {
    const { findings } = this.context;
    switch (message.payloadType) {
      case Sei.RECOVERY_POINT: {
        const point = this.payloads.read(
          "recovery_point",
          message,
          new payloads.RecoveryPoint(),
          payloads.recoveryPoint,
        );
        return point && findings.check(rules.recoveryPocRange, { point, sps: sets.sps });
      }
      case Sei.ACTIVE_PARAMETER_SETS: {
        const struct = new payloads.ActiveParameterSets();
        const listed = this.payloads.read("active_parameter_sets", message, struct, payloads.activeParameterSets);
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

function payloadList(payloadType: number, picture: Picture): Payload[] | undefined {
  if (payloadType === Sei.T35) return picture.t35;
  if (payloadType === Sei.MASTERING_DISPLAY) return picture.masteringPayloads;
  return payloadType === Sei.CONTENT_LIGHT ? picture.contentLightPayloads : undefined;
}

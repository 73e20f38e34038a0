import { sameBytes } from "../../bits/bytes.ts";
import { BitstreamError } from "../../bits/coder.ts";
import type { BitReader } from "../../bits/reader.ts";
import type { CheckContext } from "../../media/checker.ts";
import { CleanRepeats } from "../../media/clean_repeats.ts";
import type { AccessUnit } from "../access_unit.ts";
import type { ActiveSets } from "../active_sets.ts";
import * as rules from "../rules/sei.ts";
import { Sei } from "../syntax/sei.ts";
import { DecodedPictureHash, decodedPictureHash, pictureHashSize } from "../syntax/sei_payloads.ts";
import type { Sps } from "../syntax/sps.ts";
import { announcementKinds } from "./announcements.ts";
import { COLOUR_KINDS } from "./colour.ts";
import { FieldCoder, Fields, TooManyValues } from "./fields.ts";
import { FILTER_KINDS } from "./filters.ts";
import { History, type PastMessage, type PlacedMessage } from "./history.ts";
import type { MessageKind, Segment } from "./kind.ts";
import type { PayloadReader } from "./payload_reader.ts";
import { PRESENTATION_KINDS } from "./presentation.ts";
import { REGION_KINDS } from "./regions.ts";
import { SPHERE_KINDS } from "./sphere.ts";
import { STRUCTURE_KINDS } from "./structure.ts";
import { TIME_CODE, TimeCodes } from "./time_code.ts";
import { announcedType, hasTrait, nameOf, Trait } from "./types.ts";

/** These hold only numbers: no text, bytes or other messages. */
const PLAIN_KINDS = [COLOUR_KINDS, FILTER_KINDS, PRESENTATION_KINDS, SPHERE_KINDS, STRUCTURE_KINDS, TIME_CODE].flat();

/** The messages that are judged by their fields, by payloadType. */
export const KINDS: ReadonlyMap<number, MessageKind> = new Map(
  [...PLAIN_KINDS, ...REGION_KINDS, ...announcementKinds(PLAIN_KINDS)].map((kind) => [kind.payloadType, kind]),
);

/** Judges the SEI messages of each picture: against the picture, each other, and the messages of earlier pictures. */
export class PictureMessages {
  private readonly history = new History();
  private readonly timeCodes: TimeCodes;
  /** The first content in this sequence of each message that must stay the same. */
  private readonly constant = new Map<number, Uint8Array>();
  /** By type, the latest message of this sequence that binds later pictures. */
  private readonly binding = new Map<number, PastMessage>();
  /** By type, the latest message that stands alone and gave no finding. A film may repeat one on every picture. */
  private readonly clean: CleanRepeats<{ message: PlacedMessage; sps: Sps }>;
  /** The first picture of this sequence, while it has no alternative transfer though the one before had one. */
  private lostTransfer: AccessUnit | undefined;

  constructor(private readonly context: CheckContext, private readonly payloads: PayloadReader) {
    this.clean = new CleanRepeats(
      context,
      (a, b) => a.sps === b.sps && sameBytes(a.message.payload, b.message.payload),
    );
    this.timeCodes = new TimeCodes(context.findings);
  }

  /** `segments` are those whose headers could be read. */
  judge(au: AccessUnit, messages: readonly PlacedMessage[], segments: readonly Segment[]): void {
    const { history, context: { findings } } = this;
    if (history.picture(au, messages)) this.startSequence(au);
    const { sets, picture } = au;
    if (!sets || (messages.length === 0 && this.binding.size === 0)) return;
    // Such an SPS is reported as damaged, and gives no sizes to judge a message by.
    if (sets.sps.chroma_format_idc > 3 || !Number.isFinite(sets.sps.CtbSizeY)) return;
    if (segments.length !== au.sliceSegments) segments = [];

    // One message may depend on another that follows it, so all are read first.
    for (const message of messages) {
      findings.at(message.offset, picture.index);
      this.read(message, au, sets);
    }
    if (messages.length > 1) findings.at(picture.offset, picture.index).check(rules.fewRepeats, { messages, au });
    if (this.binding.size > 0) this.judgeByEarlier(au, sets, segments);
    for (const message of messages) {
      findings.at(message.offset, picture.index).checkAll(rules.PLACEMENT_RULES, { message, messages, au });
      const kind = KINDS.get(message.payloadType);
      if (!kind && !hasTrait(message.payloadType, Trait.CONSTANT)) continue;
      this.checkPersistence(message);
      const { fields } = message;
      if (fields && kind?.rule && !kind.standsAlone) {
        const subject = { message, fields, au, sets, segments, history, origin: undefined };
        findings.check(kind.rule, subject);
        if (kind === TIME_CODE && !history.inPicture(Sei.TIME_CODE)) this.timeCodes.add(subject);
      }
      const past = history.add(message, au);
      if (kind?.bindsLater) this.binding.set(message.payloadType, past);
    }
  }

  /** The coded video sequence has ended. */
  endSequence(): void {
    const { lostTransfer: first, history, context: { findings } } = this;
    this.timeCodes.flush();
    if (!first || history.incomplete) return;
    const present = history.latest.get(Sei.ALTERNATIVE_TRANSFER)!.au.picture.index >= first.picture.index;
    findings.at(first.picture.offset, first.picture.index).check(rules.transferInEverySequence, present);
  }

  private startSequence(au: AccessUnit): void {
    this.endSequence();
    if (this.constant.size > 0) this.constant.clear();
    if (this.binding.size > 0) this.binding.clear();
    const transfer = this.history.latest.get(Sei.ALTERNATIVE_TRANSFER);
    // With another SPS, the sequence is other content.
    this.lostTransfer = transfer && transfer.au.sets?.sps === au.sets?.sps ? au : undefined;
  }

  private judgeByEarlier(au: AccessUnit, sets: ActiveSets, segments: readonly Segment[]): void {
    const { history, context: { findings } } = this;
    findings.at(au.picture.offset, au.picture.index);
    for (const [payloadType, origin] of this.binding) {
      const { message, message: { fields } } = origin;
      if (!fields || history.current.some((other) => other.payloadType === payloadType)) continue;
      findings.check(KINDS.get(payloadType)!.rule!, { message, fields, au, sets, segments, history, origin });
    }
  }

  private checkPersistence(message: PlacedMessage): void {
    const { history, context: { findings } } = this;
    const { payloadType, payload } = message;
    const previous = history.last(payloadType);
    if (!previous && !history.incomplete && hasTrait(payloadType, Trait.FROM_START)) {
      findings.check(rules.presentFromStart, { payloadType, late: history.pictures - history.sequenceStart });
    }
    if (previous?.pictures === history.pictures && hasTrait(payloadType, Trait.CONSTANT_IN_PICTURE)) {
      findings.check(rules.contentStays, { payloadType, before: previous.message.payload, now: payload });
    }
    if (!hasTrait(payloadType, Trait.CONSTANT)) return;
    // There is a prefix indication for each type of message.
    const key = payloadType === Sei.PREFIX_INDICATION ? ~announcedType(message) : payloadType;
    const before = this.constant.get(key);
    if (before) findings.check(rules.contentStays, { payloadType, before, now: payload });
    else if (this.constant.size < MAX_CONSTANT) this.constant.set(key, payload);
  }

  /** Also judges a message that stands alone. */
  private read(message: PlacedMessage, au: AccessUnit, sets: ActiveSets): void {
    const { payloadType } = message;
    const { sps } = sets;
    if (payloadType === Sei.PICTURE_HASH) return this.readHash(message, sps);
    const kind = KINDS.get(payloadType);
    const syntax = kind?.syntax;
    if (!syntax) return;
    const { findings } = this.context;
    const subject = { message, sps };
    const known = this.clean.find(subject, payloadType);
    if (known) {
      message.fields = known.message.fields;
      return;
    }
    const fields = new Fields();
    const read = this.readTolerantly(message, fields.values, (reader) => {
      const io = new FieldCoder(reader, fields);
      syntax(io, sps);
      return !io.stopped;
    });
    if (!read) return;
    message.fields = fields;
    if (!kind.standsAlone) return;
    if (kind.rule) {
      findings.check(kind.rule, { message, fields, au, sets, segments: [], history: this.history, origin: undefined });
    }
    this.clean.keep(subject, payloadType);
  }

  private readHash(message: PlacedMessage, sps: Sps): void {
    const { payload } = message;
    // Every picture may have one, and any bytes of the right number are a valid hash.
    if (payload.length === pictureHashSize(payload[0], sps) && !this.context.structs.inspecting) return;
    const hash = new DecodedPictureHash();
    const read = this.readTolerantly(message, hash, (reader) => {
      decodedPictureHash(reader, hash, sps);
      return pictureHashSize(hash.hash_type, sps) !== undefined;
    });
    if (read) this.context.findings.check(rules.hashTypeKnown, hash);
  }

  /** Reads a message that no decoder needs. `syntax` gives whether it knew the message up to its end. */
  private readTolerantly(message: PlacedMessage, struct: object, syntax: (io: BitReader) => boolean): boolean {
    const { findings, structs } = this.context;
    const name = nameOf(message.payloadType);
    const reader = structs.open(message.payload);
    try {
      if (syntax(reader)) this.payloads.checkEnd(name, reader);
      structs.close(name, message.offset, struct);
      return true;
    } catch (error) {
      structs.close(name, message.offset);
      if (error instanceof TooManyValues) findings.skip("over-limit", `a ${name} message`, error.message);
      else if (error instanceof BitstreamError) {
        findings.check(rules.payloadReadable, {
          field: error.field,
          message: `${name} can't be read. ${error.message}`,
        });
      } else throw error;
      return false;
    }
  }
}

const MAX_CONSTANT = 64;

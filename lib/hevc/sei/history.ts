import type { AccessUnit, HeldMessage } from "../access_unit.ts";
import { isIrap, isNonDiscardable } from "../syntax/nal.ts";
import type { Fields } from "./fields.ts";

/** A message with its place in the access unit. */
export interface PlacedMessage extends HeldMessage {
  suffix: boolean;
  /** Of its NAL unit. */
  temporalId: number;
  /** How many slice segments of its picture come before it. */
  slicesBefore: number;
  /** Undefined until it is read, and if it can't be. */
  fields: Fields | undefined;
}

/** How many of each there were up to a picture, that picture included. */
interface Counts {
  pictures: number;
  sequences: number;
  iraps: number;
  /** Pictures with TemporalId 0 that are not leading or sub-layer non-reference pictures. */
  anchors: number;
}

/** A message of this picture or an earlier one. */
export interface PastMessage extends Counts {
  message: PlacedMessage;
  au: AccessUnit;
  /** The order count of its picture, or NaN. */
  poc: number;
}

/** More than a decoded picture buffer holds. */
const KEPT_POCS = 32;

/** The latest message of each type, and where it came. */
export class History implements Counts {
  pictures = 0;
  sequences = 0;
  iraps = 0;
  anchors = 0;
  /** The value of `pictures` at the first picture of the coded video sequence. */
  sequenceStart = 0;
  /** The order count of the current picture, and of the latest IRAP picture. NaN where it is unknown. */
  poc = NaN;
  irapPoc = NaN;
  /** The sequence began before the stream did, or encryption hides part of it. So it may have had other messages. */
  incomplete = false;
  /** All messages of the current picture, also those that are still to be judged. */
  current: readonly PlacedMessage[] = [];
  readonly latest: Map<number, PastMessage> = new Map();
  private byType: Map<number, PlacedMessage[]> | undefined;
  private readonly pocs = new Float64Array(KEPT_POCS);

  /** Call for each picture, before its messages are judged. Gives whether it starts a coded video sequence. */
  picture({ nalType, temporalId, picture, place }: AccessUnit, messages: readonly PlacedMessage[]): boolean {
    const starts = picture.startsSequence || place?.joined === true || this.pictures === 0;
    this.current = messages;
    this.byType = undefined;
    this.poc = this.pocs[++this.pictures % KEPT_POCS] = place?.poc ?? NaN;
    if (isIrap(nalType)) {
      this.iraps++;
      this.irapPoc = this.poc;
    }
    if (isNonDiscardable(nalType, temporalId)) this.anchors++;
    if (starts) {
      this.sequences++;
      this.sequenceStart = this.pictures;
    }
    this.incomplete = picture.metadataHidden || !place || (starts ? !isIrap(nalType) : this.incomplete);
    return starts;
  }

  add(message: PlacedMessage, au: AccessUnit): PastMessage {
    const { pictures, sequences, iraps, anchors, poc } = this;
    const past = { pictures, sequences, iraps, anchors, poc, message, au };
    this.latest.set(message.payloadType, past);
    return past;
  }

  /** The order counts of the latest pictures of the sequence, the current one first. */
  recentPocs(): number[] {
    const length = Math.min(KEPT_POCS, this.pictures - this.sequenceStart + 1);
    return Array.from({ length }, (_, back) => this.pocs[(this.pictures - back) % KEPT_POCS]);
  }

  /** The latest message of the type that this coded video sequence has had. */
  last(payloadType: number): PastMessage | undefined {
    const latest = this.latest.get(payloadType);
    return latest?.sequences === this.sequences ? latest : undefined;
  }

  inSequence(payloadType: number): Fields | undefined {
    return this.last(payloadType)?.message.fields;
  }

  /** The latest message of the type that came earlier in this picture. */
  inPicture(payloadType: number): Fields | undefined {
    const latest = this.latest.get(payloadType);
    return latest?.pictures === this.pictures ? latest.message.fields : undefined;
  }

  /** The messages of the type in this picture, wherever they stand. */
  ofPicture(payloadType: number): PlacedMessage[] {
    let found = (this.byType ??= new Map()).get(payloadType);
    if (!found) this.byType.set(payloadType, found = this.current.filter((other) => other.payloadType === payloadType));
    return found;
  }

  /** Whether this picture or an earlier one of the sequence has the type. */
  has(payloadType: number): boolean {
    return this.last(payloadType) !== undefined || this.ofPicture(payloadType).length > 0;
  }

  /** The message that applies to this picture: its own, or one that persists by the flag with that name. */
  applying(payloadType: number, persistence: string): Fields | undefined {
    const own = this.ofPicture(payloadType).at(-1);
    const fields = own ? own.fields : this.inSequence(payloadType);
    if (own) return fields?.has(persistence) ? fields : undefined;
    // A message persists in output order.
    return fields?.get(persistence) === 1 && this.last(payloadType)!.poc < this.poc ? fields : undefined;
  }
}

import { sameBytes } from "../bits/bytes.ts";
import { BitstreamError, type Coder } from "../bits/coder.ts";
import type { CheckContext } from "../media/checker.ts";
import { CleanRepeats } from "../media/clean_repeats.ts";
import type { Payload } from "../media/payload.ts";
import { type MessageRules, payloadComplete, payloadHasNoEndByte } from "./rules/carriage.ts";

/** What tells the mastering display message from the content light level message. */
export interface MessageKind<Struct, Value> {
  name: string;
  size: number;
  rules: MessageRules;
  read(io: Coder): Struct;
  value(struct: Struct): Value;
  check(struct: Struct): void;
}

/** Follows one kind of static message through a stream. */
export class StaticMessage<Struct, Value> {
  readonly kind: MessageKind<Struct, Value>;
  private readonly context: CheckContext;
  /** The values in force. The object changes only when they do. */
  current: Value | undefined;
  /** The first values of the stream. */
  first: Value | undefined;
  /** Pictures of this sequence before its first message; -1 while it has none. */
  firstAt = -1;
  private last: { bytes: Uint8Array; struct: Struct; value: Value } | undefined;
  private readonly clean: CleanRepeats<object | undefined>;

  constructor(kind: MessageKind<Struct, Value>, context: CheckContext) {
    this.kind = kind;
    this.context = context;
    this.clean = new CleanRepeats(context);
  }

  startSequence(): void {
    this.current = undefined;
    this.firstAt = -1;
  }

  /** Something else that its rules look at has changed, so the next message is checked even if it repeats. */
  forget(): void {
    this.clean.forget();
  }

  /** Takes a message of the picture with the index `picture`, which has `position` pictures of its sequence before it. */
  take({ bytes, offset }: Payload, picture: number, position: number): void {
    const { kind: { name, size, rules }, context: { findings, structs }, last } = this;
    if (this.firstAt < 0) this.firstAt = position;
    const same = last !== undefined && bytes.length >= size && sameBytes(last.bytes, bytes, 0, size);
    if (this.clean.find(same && bytes.length === size ? last : undefined)) {
      this.current = last!.value;
      return;
    }
    const ends = rules.ends.demand === "shall" && bytes.length === size + 1 && bytes[size] === 0x80
      ? payloadHasNoEndByte
      : rules.ends;
    findings.at(offset, picture).checkAll([payloadComplete, ends], { name, size: bytes.length, needed: size });
    const struct = same && !structs.inspecting ? last.struct : this.parse(bytes, offset);
    if (struct === undefined) return;
    const now = same ? last : { bytes: bytes.slice(0, size), struct, value: this.kind.value(struct) };
    if (last && !same && this.current) findings.check(rules.constant, { name, before: last.bytes, now: now.bytes });
    this.kind.check(struct);
    this.clean.keep(now);
    this.last = now;
    this.current = now.value;
    this.first ??= now.value;
  }

  private parse(bytes: Uint8Array, offset: number): Struct | undefined {
    const { structs } = this.context;
    let struct: Struct | undefined;
    try {
      struct = this.kind.read(structs.open(bytes));
    } catch (error) {
      // The size rule has reported it.
      if (!(error instanceof BitstreamError)) throw error;
    }
    structs.close(this.kind.name, offset, struct);
    return struct;
  }
}

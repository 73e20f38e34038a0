// How the two static messages are framed and repeated.
import { toHex } from "../../bits/bytes.ts";
import type { Codec } from "../../media/unit.ts";
import { citations } from "../../rule/citation.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import { repeatStaticMetadata } from "../fixes.ts";

const { tolerated, practice } = citations("ISO/IEC 23008-2");
const SOURCE = citations("ISO/IEC 23008-2 D.2.28, D.2.35; AV1 5.8.3, 5.8.4");
const REPEAT_HINT =
  "A player that starts or seeks there shows the wrong brightness. Repeat the message with every key " +
  "frame (x265: --repeat-headers).";

export interface SizedPayload {
  name: string;
  size: number;
  needed: number;
}

/** How one kind of message occurs in a coded video sequence. */
export interface Presence {
  name: string;
  /** Pictures of the sequence before its first message; -1 if it has none. */
  firstAt: number;
  /** An earlier sequence with the same transfer had the message. */
  earlier: boolean;
}

export const payloadComplete: Rule<SizedPayload> = rule({
  id: "hdr10/payload-truncated",
  ...SOURCE.shall(),
  summary: "A mastering display payload has its 24 bytes, and a content light level payload its 4.",
  hint: "Write the message again. Decoders drop one that is cut short.",
  check({ name, size, needed }, report): void {
    if (size < needed) {
      report({ field: name, actual: size, message: `${name} has ${size} bytes; it must have ${needed}.` });
    }
  },
});

export const payloadEnds: Rule<SizedPayload> = rule({
  id: "hdr10/payload-trailing-bytes",
  ...tolerated("D.3.1"),
  summary: "No bytes follow the last field of a mastering display or content light level payload. " +
    "In AV1, and for one byte that has only the stop bit, no standard requires this.",
  hint: "Check the size that the muxer or the injector declares for the message.",
  check({ name, size, needed }, report): void {
    if (size > needed) {
      report({ field: name, actual: size, message: `${name} has ${size} bytes, but its fields take ${needed}.` });
    }
  },
});

export const constantInSequence: Rule<{ name: string; before: Uint8Array; now: Uint8Array }> = rule({
  id: "hdr10/changes-within-sequence",
  ...tolerated("D.3.28, D.3.35"),
  summary: "Static metadata keeps its values throughout a coded video sequence. In AV1, no standard requires this.",
  hint: "Some displays blank when it changes. Remove the stale message, or start a new sequence at the change.",
  check({ name, before, now }, report): void {
    const [from, to] = [toHex(before), toHex(now)];
    if (from === to) return;
    report({ field: name, message: `${name} changes within a coded video sequence, from ${from} to ${to}.` });
  },
});

export const presentFromStart: Rule<Presence> = rule({
  id: "hdr10/missing-at-sequence-start",
  ...tolerated("D.3.28"),
  summary: "A coded video sequence that has static metadata has it on its first picture. " +
    "In AV1, and for the content light level, no standard requires this.",
  hint: REPEAT_HINT,
  fix: repeatStaticMetadata,
  check({ name, firstAt }, report): void {
    if (firstAt <= 0) return;
    const pictures = firstAt === 1 ? "1 picture" : `${firstAt} pictures`;
    report({ field: name, message: `${name} first comes ${pictures} after the start of its coded video sequence.` });
  },
});

export const presentInEverySequence: Rule<Presence> = rule({
  id: "hdr10/missing-in-later-sequence",
  ...practice("D.3.28, D.3.35"),
  summary: "Static metadata is repeated in every coded video sequence, since it applies only to its own sequence.",
  hint: REPEAT_HINT,
  fix: repeatStaticMetadata,
  check({ name, firstAt, earlier }, report): void {
    if (firstAt >= 0 || !earlier) return;
    report({ field: name, message: `This coded video sequence has no ${name}, though an earlier one has.` });
  },
});

/** For a payload whose further byte has only the bit that ends it, as H.265 allows. */
export const payloadHasNoEndByte: Rule<SizedPayload> = { ...payloadEnds, ...practice("D.2.1") };

/** The rules for one kind of message in one codec. */
export interface MessageRules {
  ends: Rule<SizedPayload>;
  constant: typeof constantInSequence;
  fromStart: Rule<Presence>;
}

/** The same fault has the same id everywhere, but breaks a "shall" only where H.265 has one. */
export function messageRules(codec: Codec, message: "display" | "light"): MessageRules {
  const source = codec === "av1" ? citations("AV1").practice("6.7.3, 6.7.4") : practice("D.3.35");
  return {
    ends: codec === "hevc" ? payloadEnds : { ...payloadEnds, ...source },
    constant: codec === "hevc" ? constantInSequence : { ...constantInSequence, ...source },
    fromStart: codec === "hevc" && message === "display" ? presentFromStart : { ...presentFromStart, ...source },
  };
}

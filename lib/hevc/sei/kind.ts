// How an SEI message is defined: its syntax, and one rule for the constraints of its clause.
import { type Report, type Rule, rule } from "../../rule/rule.ts";
import type { AccessUnit } from "../access_unit.ts";
import type { ActiveSets } from "../active_sets.ts";
import { MAX_UE, tolerated } from "../rules/define.ts";
import { Sei } from "../syntax/sei.ts";
import type { Sps } from "../syntax/sps.ts";
import type { Element, FieldCoder, Fields, Visitor } from "./fields.ts";
import type { History, PastMessage, PlacedMessage } from "./history.ts";
import { describeMessage, nameOf } from "./types.ts";

/** Where a slice segment starts, as a raster address. */
export interface Segment {
  address: number;
  dependent: boolean;
}

/** A message with all that its constraints depend on. */
export interface MessageSubject {
  message: PlacedMessage;
  fields: Fields;
  /** The picture that is judged. */
  au: AccessUnit;
  sets: ActiveSets;
  /** Its slice segments. Empty unless all could be read. */
  segments: readonly Segment[];
  /** The messages before it. */
  history: History;
  /** Set where the message came with an earlier picture. */
  origin: PastMessage | undefined;
}

export interface MessageKind {
  payloadType: number;
  /** Undefined where other code uses the message, and so reads it. */
  syntax: ((io: FieldCoder, sps: Sps) => void) | undefined;
  /** Undefined where the clause has no constraint on the values. */
  rule: Rule<MessageSubject> | undefined;
  /** The rule also runs on later pictures. */
  bindsLater: boolean;
  /** The rule looks only at the message and the SPS, so it need not run again on a copy. */
  standsAlone: boolean;
}

interface Constraints {
  id: string;
  clause: string;
  summary: string;
  hint?: string;
  standsAlone?: boolean;
  check(must: Must, fields: Fields, subject: MessageSubject): void;
  /** Runs on each later picture of the sequence, up to the next message of the type. */
  later?(must: Must, fields: Fields, subject: MessageSubject, origin: PastMessage): void;
}

/** No decoder needs these messages, so a broken constraint is tolerated. */
export function messageKind(
  payloadType: number,
  syntax: MessageKind["syntax"],
  constraints?: Constraints,
): MessageKind {
  if (!constraints) return { payloadType, syntax, rule: undefined, bindsLater: false, standsAlone: true };
  const { id, clause, summary, hint = messageHint(payloadType), standsAlone = false, check, later } = constraints;
  return {
    payloadType,
    syntax,
    rule: rule({
      id,
      ...tolerated(clause),
      summary,
      hint,
      check(subject, report): void {
        const { fields, origin } = subject;
        const must = new Must(payloadType, fields, report);
        if (origin) later?.(must, fields, subject, origin);
        else check(must, fields, subject);
      },
    }),
    bindsLater: later !== undefined,
    standsAlone,
  };
}

function messageHint(payloadType: number): string {
  return `The pictures still decode, but a player may ignore or misread this ${nameOf(payloadType)} message. ` +
    "Correct it in the tool that wrote it, or leave it out.";
}

type Bound = number | Visitor<number>;

/** States constraints. Each holds for every value of its element, and for none if the element is absent. */
export class Must {
  constructor(private readonly payloadType: number, private readonly fields: Fields, private readonly report: Report) {}

  /** `expected` completes "it must be". */
  hold(name: string, holds: Visitor<boolean>, expected: string | Visitor<string>): void {
    const at: number[] = [];
    const visit = (element: Element, depth: number): void => {
      if (typeof element !== "number") {
        return element.forEach((inner, index) => {
          at[depth] = index;
          visit(inner, depth + 1);
        });
      }
      if (holds(element, at[0], at[1], at[2])) return;
      this.report({
        field: name + at.map((index) => `[${index}]`).join(""),
        actual: element,
        expected: typeof expected === "string" ? expected : expected(element, at[0], at[1], at[2]),
      });
    };
    if (this.fields.has(name)) visit(this.fields.values[name], 0);
  }

  /** A bound that comes from an absent element doesn't bind. */
  range(name: string, min: Bound, max: Bound, because?: string): void {
    const of = (bound: Bound, i: number, j: number, k: number): number =>
      typeof bound === "number" ? bound : bound(0, i, j, k);
    this.hold(name, (value, i, j, k) => !(value < of(min, i, j, k) || value > of(max, i, j, k)), (_, i, j, k) => {
      const [low, high] = [of(min, i, j, k), of(max, i, j, k)];
      const open = !Number.isFinite(high) ? `at least ${low}` : !Number.isFinite(low) ? `at most ${high}` : undefined;
      const range = open ?? (low === high ? `${low}` : `in the range ${low} to ${high}`);
      return because ? `${range} ${because}` : range;
    });
  }

  equal(name: string, wanted: number, because?: string): void {
    this.range(name, wanted, wanted, because);
  }

  differ(name: string, unwanted: number, because?: string): void {
    this.hold(name, (value) => value !== unwanted, because ? `another value ${because}` : "another value");
  }

  /** An identifying number. */
  identify(name: string): void {
    this.range(name, 0, MAX_UE);
  }

  /** A signed element of 32 bits. */
  fit(name: string): void {
    this.range(name, 1 - 2 ** 31, 2 ** 31 - 1);
  }

  /** No two values of a list are the same. */
  beUnique(name: string): void {
    const seen = new Set<number>();
    this.hold(name, (value, i, j) => {
      if ((j ?? i) === 0) seen.clear();
      return seen.size < seen.add(value).size;
    }, "different from those before it");
  }

  /** The element has the value that it had in the previous message of the sequence. */
  stay(name: string, previous: Fields | undefined): void {
    if (previous?.has(name)) this.equal(name, previous.get(name), "as earlier in the coded video sequence");
  }

  /** The picture breaks what the message says of it. `fault` is whole sentences. */
  fail(field: string, fault: string): void {
    this.report({ field, message: fault });
  }

  /** The message is not allowed here. `where` completes "must not be present". */
  beAbsent(where: string): void {
    const { payloadType: actual } = this;
    const message = `SEI message ${describeMessage(actual)} must not be present ${where}.`;
    this.report({ field: "payloadType", actual, message });
  }
}

/** Messages that describe packed pictures are ruled out by a flag of the profile. */
export function expectPackingAllowed(must: Must, sps: Sps): void {
  if (sps.profile_tier_level.general.non_packed_constraint_flag) {
    must.beAbsent("when general_non_packed_constraint_flag is 1");
  }
}

/** The frame packing arrangement that applies to the picture. */
export function framePackingOf(history: History): Fields | undefined {
  return history.applying(Sei.FRAME_PACKING, "frame_packing_arrangement_persistence_flag");
}

/** The pic_struct of the picture, if it has one. */
export function picStructOf({ au, sets: { sps } }: MessageSubject): number | undefined {
  return sps.vui.frame_field_info_present_flag
    ? au.timing[sps.sps_max_sub_layers_minus1]?.picture?.pic_struct
    : undefined;
}

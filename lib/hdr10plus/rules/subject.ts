// What the value rules judge. Values are in coded units whatever form they came in, and need not be whole.
import { fieldName } from "../../bits/coder.ts";
import { type Citations, citations } from "../../rule/citation.ts";
import type { Report } from "../../rule/rule.ts";
import type { Hdr10PlusMetadata, Hdr10PlusWindow } from "../syntax/metadata.ts";

export const SOURCE: Citations = citations("SMPTE ST 2094-40; CTA-861 Annex S");
/** The `--require` target that makes all of the SMPTE text binding. */
export const STRICT = "st2094-40";
export const UNKNOWN = -1;

/** Spells fields and values as the input does, so that a finding can be found in it. */
export interface Notation {
  /** `w` is the index of the window, or `UNKNOWN` for a field of the whole message or of a window on its own. */
  field(name: string, w: number, i?: number): string;
  value(name: string, coded: number): number;
}

export const CODED: Notation = {
  field: (name, w, i) => w === UNKNOWN ? fieldName(name, i) : fieldName(name, w, i),
  value: (_name, coded) => coded,
};

export interface Spelled {
  notation: Notation;
  index: number;
}

export interface MessageSubject extends Spelled {
  metadata: Hdr10PlusMetadata;
}

export interface WindowSubject extends Spelled {
  window: Hdr10PlusWindow;
  /** `application_version`, or `UNKNOWN`. */
  version: number;
  /** The size of the picture; infinite where it is unknown. */
  width: number;
  height: number;
  /** The greatest corner coordinates. They differ from the last pixel where a struct has corners from 0 to 1. */
  right: number;
  bottom: number;
}

/** Reports unless `min <= actual <= max`, in the subject's own notation. */
export function expectWithin(
  report: Report,
  subject: Spelled,
  name: string,
  actual: number,
  min: number,
  max: number,
  i?: number,
): void {
  // Not inverted, so that NaN, which stands for an unset value, passes.
  if (actual < min || actual > max) reportField(report, subject, name, actual, range(subject, name, min, max), i);
}

/** Reports a field of the subject that is not as `expected`. */
export function reportField(
  report: Report,
  { notation, index }: Spelled,
  name: string,
  actual: number,
  expected: string,
  i?: number,
): void {
  report({ field: notation.field(name, index, i), actual: notation.value(name, actual), expected });
}

/** "NAME, VALUE" of another field, for the end of a comparison. */
export function otherField({ notation, index }: Spelled, name: string, value: number, i?: number): string {
  return `${notation.field(name, index, i)}, ${notation.value(name, value)}`;
}

/** Whether entries 1 and 2 of the distribution are the two slots in which version 1 holds no percentile. */
export function hasSpecialSlots(window: Hdr10PlusWindow, version: number): boolean {
  const percentages = window.distribution_maxrgb_percentages;
  return version !== 0 && percentages.length > 2 && percentages[1] === 5 && percentages[2] === 10;
}

function range({ notation }: Spelled, name: string, min: number, max: number): string {
  const [from, to] = [notation.value(name, min), notation.value(name, max)];
  return min === max ? `${from}` : max === Infinity ? `at least ${from}` : `in the range ${from} to ${to}`;
}

// How the struct forms spell the syntax elements.
import { fieldName } from "../../bits/coder.ts";
import { type Notation, UNKNOWN } from "../rules/subject.ts";
import type { Scales } from "./units.ts";

/** The fields of an `AVDynamicHDRPlus`. */
export const AV_FIELDS: Notation["field"] = (name, w, i) =>
  w === UNKNOWN ? WINDOW_FIELDS(name, w, i) : `params[${w}].${WINDOW_FIELDS(name, w, i)}`;

/** The fields of an `AVHDRPlusColorTransformParams` on its own. */
export const WINDOW_FIELDS: Notation["field"] = (name, _w, i) => {
  if (!name.startsWith("distribution_maxrgb")) return fieldName(name, i);
  if (i === undefined) return "distribution_maxrgb[].percentage";
  return `distribution_maxrgb[${i}].${name.endsWith("percentages") ? "percentage" : "percentile"}`;
};

/** The fields of an `Hdr10PlusDynamicMeta`. */
export const META_FIELDS: Notation["field"] = (name, _w, i) => {
  if (name === "targeted_system_display_maximum_luminance") return "targeted_system_display_max_luminance";
  if (!name.startsWith("distribution_maxrgb")) return fieldName(name, i);
  return fieldName("maxrgb_percentiles", i, name.endsWith("percentages") ? 0 : 1);
};

/** Shows values as the fractions of 1 that a struct holds. */
export function fractionNotation(field: Notation["field"], scales: Scales): Notation {
  return { field, value: (name, coded) => Number((coded / (scales[name] ?? 1)).toPrecision(15)) };
}

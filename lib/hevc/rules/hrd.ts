import { fieldName } from "../../bits/coder.ts";
import { expectAtMost, expectRange } from "../../rule/expect.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import type { CpbSpecification, HrdParameters } from "../syntax/hrd.ts";
import { MAX_UE, shall } from "./define.ts";

const CPB = shall("E.3.3");

export const HRD_RULES: readonly Rule<HrdParameters>[] = [
  rule({
    id: "hevc/hrd-elemental-duration-range",
    ...shall("E.3.2"),
    summary: "elemental_duration_in_tc_minus1 is in the range 0 to 2047.",
    hint: "A picture may last at most 2048 ticks. Use a slower clock, or declare no fixed picture rate.",
    check: (hrd, report) =>
      hrd.sub_layers.forEach((sub, i) =>
        expectRange(report, "elemental_duration_in_tc_minus1", sub.elemental_duration_in_tc_minus1, 0, 2047, i)
      ),
  }),
];

type Rates = "bit_rate_value_minus1" | "bit_rate_du_value_minus1";
type Sizes = "cpb_size_value_minus1" | "cpb_size_du_value_minus1";
const RATES: readonly Rates[] = ["bit_rate_value_minus1", "bit_rate_du_value_minus1"];
const SIZES: readonly Sizes[] = ["cpb_size_value_minus1", "cpb_size_du_value_minus1"];

/** Visits each value that has one before it. */
function eachStep(
  cpbs: CpbSpecification[],
  names: readonly (Rates | Sizes)[],
  visit: (name: string, i: number, value: number, before: number) => void,
): void {
  for (const name of names) {
    for (let i = 1; i < cpbs.length; i++) {
      const [value, before] = [cpbs[i][name], cpbs[i - 1][name]];
      if (value !== undefined && before !== undefined) visit(name, i, value, before);
    }
  }
}

/** For the NAL or the VCL parameters of one sub-layer. */
export const CPB_RULES: readonly Rule<CpbSpecification[]>[] = [
  rule({
    id: "hevc/hrd-cpb-count",
    ...shall("E.3.2"),
    summary: "A sub-layer has at most 32 CPB specifications.",
    hint: "List fewer specifications. One is enough for most streams.",
    check: (cpbs, report) => expectRange(report, "cpb_cnt_minus1", Math.max(0, cpbs.length - 1), 0, 31),
  }),
  rule({
    id: "hevc/hrd-value-range",
    ...CPB,
    summary: "Each bit rate and CPB size value is in the range 0 to 2^32 - 2.",
    hint: "Raise bit_rate_scale or cpb_size_scale, so that a smaller value gives the same rate or size.",
    check: (cpbs, report) =>
      cpbs.forEach((cpb, i) => {
        for (const name of [...RATES, ...SIZES]) expectRange(report, name, cpb[name] ?? 0, 0, MAX_UE, i);
      }),
  }),
  rule({
    id: "hevc/hrd-bit-rate-increases",
    ...CPB,
    summary: "Each CPB specification has a higher bit rate than the one before it.",
    hint: "List the specifications from the lowest rate to the highest, and each rate once.",
    check: (cpbs, report) =>
      eachStep(cpbs, RATES, (name, i, actual, before) => {
        if (actual <= before) {
          report({ field: fieldName(name, i), actual, expected: `greater than ${name}[${i - 1}], ${before}` });
        }
      }),
  }),
  rule({
    id: "hevc/hrd-cpb-size-never-rises",
    ...CPB,
    summary: "No CPB specification has a larger buffer than the one before it.",
    hint: "A higher rate needs no larger buffer. List the specifications from the largest buffer to the smallest.",
    check: (cpbs, report) =>
      eachStep(
        cpbs,
        SIZES,
        (name, i, actual, before) => expectAtMost(report, name, actual, before, `${name}[${i - 1}]`, i),
      ),
  }),
];

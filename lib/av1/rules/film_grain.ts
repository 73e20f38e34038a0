import { fieldName } from "../../bits/coder.ts";
import { expectRange } from "../../rule/expect.ts";
import { type Report, type Rule, rule } from "../../rule/rule.ts";
import type { FilmGrain } from "../syntax/film_grain.ts";
import { DAMAGED_HEADER, shall } from "./clause.ts";

export interface Grain {
  grain: FilmGrain;
  ref_frame_idx: readonly number[];
  is420: boolean;
}

function expectIncreasing(report: Report, name: string, values: readonly number[]): void {
  for (let i = 1; i < values.length; i++) {
    if (values[i] > values[i - 1]) continue;
    const expected = `greater than ${fieldName(name, i - 1)}, ${values[i - 1]}`;
    return report({ field: fieldName(name, i), actual: values[i], expected });
  }
}

export const FILM_GRAIN_RULES: readonly Rule<Grain>[] = [
  rule<Grain>({
    id: "av1/film-grain-reference",
    ...shall("6.8.20"),
    summary: "Film grain parameters are taken only from a frame that this one refers to.",
    hint: DAMAGED_HEADER,
    check({ grain, ref_frame_idx }, report): void {
      const actual = grain.film_grain_params_ref_idx;
      if (grain.update_grain || ref_frame_idx.includes(actual)) return;
      report({
        field: "film_grain_params_ref_idx",
        actual,
        expected: `among ref_frame_idx: ${ref_frame_idx.join(", ")}`,
      });
    },
  }),
  rule<Grain>({
    id: "av1/film-grain-point-count",
    ...shall("6.8.20"),
    summary: "A scaling function has at most 14 points for luma, and 10 for each chroma plane.",
    hint: "Remove points from the film grain table that the encoder was given.",
    check({ grain }, report): void {
      expectRange(report, "num_y_points", grain.num_y_points, 0, 14);
      expectRange(report, "num_cb_points", grain.num_cb_points, 0, 10);
      expectRange(report, "num_cr_points", grain.num_cr_points, 0, 10);
    },
  }),
  rule<Grain>({
    id: "av1/film-grain-point-order",
    ...shall("6.8.20"),
    summary: "The points of a scaling function are in increasing order.",
    hint: "Sort the points in the film grain table, and remove repeated ones.",
    check({ grain }, report): void {
      expectIncreasing(report, "point_y_value", grain.point_y_value);
      expectIncreasing(report, "point_cb_value", grain.point_cb_value);
      expectIncreasing(report, "point_cr_value", grain.point_cr_value);
    },
  }),
  rule<Grain>({
    id: "av1/film-grain-chroma-planes",
    ...shall("6.8.20"),
    summary: "In 4:2:0, both chroma planes have grain or neither has.",
    hint: "In the film grain table, give points to both chroma planes, or to neither.",
    check({ grain: { num_cb_points, num_cr_points }, is420 }, report): void {
      if (!is420 || (num_cb_points === 0) === (num_cr_points === 0)) return;
      const expected = `${num_cb_points === 0 ? "0" : "above 0"} in 4:2:0, as num_cb_points is`;
      report({ field: "num_cr_points", actual: num_cr_points, expected });
    },
  }),
];

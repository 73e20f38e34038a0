// The two HEVC structs that can be given as JSON, for libraries that hold them in the same form.
import type { Vector } from "../../../conformance/suite.ts";
import { boundary, fieldBoundary, type RecipeInput, type SuiteRecipe } from "../recipe.ts";

const MAX_UE = 2 ** 32 - 2;
const ORDERING = ["sps_max_dec_pic_buffering_minus1", "sps_max_num_reorder_pics", "sps_max_latency_increase_plus1"];

/** Sound specifications, of which the last has `last`. */
function cpbs(count: number, last: object = {}): RecipeInput {
  const value = Array.from({ length: count }, (_, i) => ({
    bit_rate_value_minus1: 10 + i,
    cpb_size_value_minus1: 20,
    cpb_size_du_value_minus1: 20,
    bit_rate_du_value_minus1: 10 + i,
    cbr_flag: false,
    ...i === count - 1 ? last : {},
  }));
  return { json: { type: "SubLayerHrdParameters", value } };
}

/** Each sub-layer is its buffering, reordering and latency. */
function ordering(...subLayers: number[][]): RecipeInput {
  const value = Object.fromEntries(ORDERING.map((name, k) => [name, subLayers.map((subLayer) => subLayer[k])]));
  return { json: { type: "SubLayerOrderingInfo", value } };
}

function edge(rule: string, field: string, values: [number, number], build: (value: number) => RecipeInput): Vector[] {
  const variant = `struct-${field.replace(/\[.*/, "").replaceAll("_", "-")}`;
  return fieldBoundary(`hevc/${rule}`, field, values, build, { variant });
}

function cpbEdge(rule: string, name: string, index: number, values: [number, number]): Vector[] {
  return edge(rule, `${name}[${index}]`, values, (value) => cpbs(index + 1, { [name]: value }));
}

export const suite: SuiteRecipe = {
  description: "SubLayerHrdParameters and SubLayerOrderingInfo as JSON.",
  vectors: [
    boundary("hevc/hrd-cpb-count", {
      variant: "struct",
      pass: { about: "32 specifications", input: cpbs(32) },
      fail: { about: "33", input: cpbs(33), field: "cpb_cnt_minus1" },
    }),
    ...["bit_rate_value_minus1", "cpb_size_value_minus1", "bit_rate_du_value_minus1", "cpb_size_du_value_minus1"]
      .map((name) => cpbEdge("hrd-value-range", name, 0, [MAX_UE, MAX_UE + 1])),
    cpbEdge("hrd-bit-rate-increases", "bit_rate_value_minus1", 1, [11, 10]),
    cpbEdge("hrd-cpb-size-never-rises", "cpb_size_value_minus1", 1, [20, 21]),
    cpbEdge("hrd-cpb-size-never-rises", "cpb_size_du_value_minus1", 1, [20, 21]),

    edge("sub-layer-count", "sps_max_sub_layers_minus1", [6, 7], (n) => ordering(...Array(n + 1).fill([1, 0, 0]))),
    edge("dpb-size-range", `${ORDERING[0]}[0]`, [15, 16], (value) => ordering([value, 0, 0])),
    edge("latency-range", `${ORDERING[2]}[0]`, [MAX_UE, MAX_UE + 1], (value) => ordering([1, 0, value])),
    edge("ordering-never-falls", `${ORDERING[0]}[1]`, [4, 3], (value) => ordering([4, 2, 0], [value, 2, 0])),
    edge("ordering-never-falls", `${ORDERING[1]}[1]`, [2, 1], (value) => ordering([4, 2, 0], [4, value, 0])),
  ],
};

// Checks the structs of sub_layer.ts, given as JSON, by the rules that a bitstream meets.
import { InputError } from "../rule/input_error.ts";
import { boolean, integer, list, mismatch, object, oneOf, optional, type Shape } from "../text/shape.ts";
import type { StructChecker, StructTypes } from "../text/struct_type.ts";
import { findLevel, LEVELS, type Limits, limitsOf } from "./levels.ts";
import { type Profile, profileNamed, PROFILES } from "./profiles.ts";
import { CPB_RULES } from "./rules/hrd.ts";
import { levelDpbSize, levelHrdLimits } from "./rules/level_sets.ts";
import { ORDERING_RULES } from "./rules/ordering_info.ts";
import { CpbSpecification, HrdParameters, SubLayerHrd } from "./syntax/hrd.ts";
import { OrderingInfo } from "./syntax/ordering_info.ts";

/** Far more entries than any legal list has, so that a list just too long still reaches its rule. */
const MAX_ENTRIES = 4096;

/** A value past 2^53 loses digits here, but is far out of every range either way. */
const unsigned: Shape<number> = (value, path) => integer(0)(typeof value === "bigint" ? Number(value) : value, path);
const flag: Shape<number> = (value, path) => value === 0 || value === 1 ? value : Number(boolean(value, path));

const level: Shape<number> = (value, path) =>
  LEVELS.find(({ name }) => (typeof value === "string" || typeof value === "number") && Number(name) === Number(value))
    ?.idc ??
    mismatch(value, path, "a level from 1 to 6.2, such as 5.1");
const profile: Shape<Profile> = (value, path) =>
  (typeof value === "string" ? profileNamed(value) : undefined) ??
    mismatch(value, path, 'a profile, such as "Main 10"');
const levelContext = {
  level: optional(level),
  tier: optional(oneOf(["Main", "High"]), "Main"),
  profile: optional(profile, PROFILES[0]),
};

function limitsFrom(context: { level?: number; tier: "Main" | "High"; profile: Profile }): Limits | undefined {
  return context.level === undefined
    ? undefined
    : limitsOf(findLevel(context.level, context.tier)!, context.profile, 1);
}

const cpbList = list(
  object({
    bit_rate_value_minus1: unsigned,
    cpb_size_value_minus1: unsigned,
    cpb_size_du_value_minus1: optional(unsigned),
    bit_rate_du_value_minus1: optional(unsigned),
    cbr_flag: flag,
  }),
  1,
  MAX_ENTRIES,
);
const hrdContext = object({
  ...levelContext,
  bit_rate_scale: optional(integer(0, 15)),
  cpb_size_scale: optional(integer(0, 15)),
  hrd: optional(oneOf(["nal", "vcl"]), "nal"),
});

const checkSubLayerHrdParameters: StructChecker = (value, rawContext, findings) => {
  const cpbs = cpbList(value, "value").map((cpb) => Object.assign(new CpbSpecification(), cpb));
  const context = hrdContext(rawContext, "context");
  findings.checkAll(CPB_RULES, cpbs);
  const { bit_rate_scale, cpb_size_scale } = context;
  const limits = limitsFrom(context);
  if (!limits || bit_rate_scale === undefined || cpb_size_scale === undefined) {
    return findings.skip(
      "context-missing",
      "the level's MaxBR and MaxCPB",
      "The context needs level, bit_rate_scale and cpb_size_scale.",
    );
  }
  const sub_layers = [Object.assign(new SubLayerHrd(), { [context.hrd]: cpbs })];
  findings.check(levelHrdLimits, {
    limits,
    subLayer: 0,
    hrd: Object.assign(new HrdParameters(), { bit_rate_scale, cpb_size_scale, sub_layers }),
  });
};

const perSubLayer = list(unsigned, 1, MAX_ENTRIES);
const orderingLists = object({
  sps_max_dec_pic_buffering_minus1: perSubLayer,
  sps_max_num_reorder_pics: perSubLayer,
  sps_max_latency_increase_plus1: perSubLayer,
});
const orderingContext = object({ ...levelContext, width: optional(integer(1)), height: optional(integer(1)) });

const checkSubLayerOrderingInfo: StructChecker = (value, rawContext, findings) => {
  const lists = orderingLists(value, "value");
  const context = orderingContext(rawContext, "context");
  const count = lists.sps_max_dec_pic_buffering_minus1.length;
  for (const [name, { length }] of Object.entries(lists)) {
    if (length !== count) {
      throw new InputError(
        `value.${name} has ${length} entries; it must have one for each of the ${count} sub-layers.`,
      );
    }
  }
  const ordering = Object.assign(new OrderingInfo("sps_"), {
    sub_layer_ordering_info_present_flag: 1,
    max_dec_pic_buffering_minus1: lists.sps_max_dec_pic_buffering_minus1,
    max_num_reorder_pics: lists.sps_max_num_reorder_pics,
    max_latency_increase_plus1: lists.sps_max_latency_increase_plus1,
  });
  findings.checkAll(ORDERING_RULES, ordering);
  const limits = limitsFrom(context);
  if (!limits || !context.width || !context.height) {
    return findings.skip("context-missing", "the level's MaxDpbSize", "The context needs level, width and height.");
  }
  findings.check(levelDpbSize, { limits, sps: { ordering, PicSizeInSamplesY: context.width * context.height } });
};

export const HEVC_STRUCTS: StructTypes = {
  SubLayerHrdParameters: checkSubLayerHrdParameters,
  SubLayerOrderingInfo: checkSubLayerOrderingInfo,
};

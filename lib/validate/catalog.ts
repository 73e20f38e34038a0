import * as av1 from "../av1/rules/mod.ts";
import * as annexB from "../container/annexb.ts";
import * as av1Files from "../container/av1/rules.ts";
import * as containers from "../container/rules.ts";
import * as dovi from "../dovi/rules/mod.ts";
import * as hdr10 from "../hdr10/rules/mod.ts";
import * as hdr10plus from "../hdr10plus/rules/mod.ts";
import * as hevc from "../hevc/rules/mod.ts";
import * as manifest from "../manifest/all_rules.ts";
import type { RuleInfo } from "../rule/rule.ts";
import * as carriage from "./carriage/rules/mod.ts";
import * as layerTracks from "./layer_tracks.ts";
import * as pixels from "./pixel_rules.ts";
import * as stream from "./stream_rules.ts";
import * as targets from "./targets/rules.ts";
import * as timing from "./timing/rules.ts";

function isRule(value: unknown): value is RuleInfo {
  return typeof value === "object" && value !== null && "id" in value && "check" in value;
}

/** Every rule, sorted by id. */
export const RULES: readonly RuleInfo[] = [
  // A module may export a rule by name, in a list, or both.
  ...new Set(
    [
      hevc,
      annexB,
      av1,
      av1Files,
      hdr10,
      hdr10plus,
      dovi,
      containers,
      carriage,
      layerTracks,
      manifest,
      pixels,
      stream,
      targets,
      timing,
    ]
      .flatMap((module): unknown[] => Object.values(module).flat())
      .filter(isRule),
  ),
].sort((a, b) => a.id < b.id ? -1 : 1);

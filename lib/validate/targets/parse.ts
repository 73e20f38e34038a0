import { av1LevelName, levelsOf, PROFILE_NAMES } from "../../av1/levels.ts";
import { MAX_DOVI_LEVEL } from "../../dovi/checkers/levels.ts";
import { DOVI_PROFILES } from "../../dovi/checkers/stream_profile.ts";
import { LEVELS } from "../../hevc/levels.ts";
import { profileNamed, PROFILES } from "../../hevc/profiles.ts";
import { listOr } from "../../rule/expect.ts";
import { InputError, suggestion } from "../../rule/input_error.ts";
import { DEFINITIONS } from "./definitions.ts";
import { TARGETS } from "./list.ts";
import type { Target } from "./target.ts";

const MAX_NAME_LENGTH = 100;
const DOVI_NAMES = [...new Set(DOVI_PROFILES.flatMap(({ number, name }) => [`${number}`, name]))];
/** What people write for a target that has another name. */
const ALIASES: Readonly<Record<string, string>> = {
  "h265": "hevc",
  "h.265": "hevc",
  "hdr10+": "hdr10plus",
  "dv": "dovi",
  "dolby-vision": "dovi",
  "dolbyvision": "dovi",
  "hls": "apple-hls",
  "apple": "apple-hls",
  "bluray": "uhd-bluray",
  "uhd-bd": "uhd-bluray",
};

/** The parts of FAMILY[:PROFILE][@LEVEL[:TIER]]. */
interface Parts {
  name: string;
  profile?: string;
  level?: string;
  tier?: string;
}

/** Reads the name of a target. A wrong one throws an InputError that says what would be right. */
export function parseTarget(name: string): Target {
  if (name.length > MAX_NAME_LENGTH) throw new InputError(`A target has at most ${MAX_NAME_LENGTH} characters.`);
  const [, family, profile, level, tier] = /^([^:@]*)(?::([^@]*))?(?:@([^:]*)(?::(.*))?)?$/s.exec(name)!;
  const parts: Parts = { name, profile: profile || (level === undefined ? profile : undefined), level, tier };
  if (!Object.hasOwn(DEFINITIONS, family)) throw unknownFamily(name, family);
  const target: Target = { name, ...DEFINITIONS[family as keyof typeof DEFINITIONS] };
  if (family === "hevc") return { ...target, hevc: hevcLimits(levelAlone(parts)) };
  if (family === "av1") return { ...target, av1: av1Limits(levelAlone(parts)) };
  if (family === "dovi" && tier === undefined) return { ...target, dovi: doviLimits(parts) };
  if (family === "hdr10plus" && profile !== undefined && level === undefined) {
    // Only a whole stream or file has a profile.
    return { ...target, structs: [], hdr10plus: { profile: choose(parts, "profile", ["a", "b"]) === "a" ? "A" : "B" } };
  }
  if (name === family) return target;
  const form = TARGETS.find(({ form }) => form.split("[")[0] === family)!.form;
  throw new InputError(`"${name}" is not a target. Write it as ${form}.`);
}

function unknownFamily(name: string, family: string): InputError {
  const rest = name.slice(family.length);
  const plain = family.trim().toLowerCase();
  const help = Object.hasOwn(ALIASES, plain)
    ? ` Did you mean "${ALIASES[plain]}${rest}"?`
    : profileNamed(family)
    ? ` Did you mean "hevc:${name}"?`
    : suggestion(name, Object.keys(DEFINITIONS).map((known) => known + rest));
  return new InputError(
    `"${name}" is not a target.${help || ` The targets are ${TARGETS.map((t) => t.form).join(", ")}.`}`,
  );
}

/** Takes "hevc:5.1:high" for "hevc@5.1:high". */
function levelAlone(parts: Parts): Parts {
  const match = parts.level === undefined ? /^(\d[\d.]*)(?::(.*))?$/s.exec(parts.profile ?? "") : null;
  return match ? { name: parts.name, level: match[1], tier: match[2] } : parts;
}

function hevcLimits(parts: Parts): Target["hevc"] {
  const names = PROFILES.map(({ name }) => plainName(name));
  const named = parts.profile === undefined ? undefined : profileNamed(parts.profile);
  if (parts.profile !== undefined && !named) choose(parts, "profile", names);
  if (parts.level === undefined) return { profile: named };
  const name = choose(parts, "level", [...new Set(LEVELS.map((level) => level.name))]);
  const tier = tierOf(parts, name);
  return { profile: named, level: LEVELS.find((level) => level.name === name && level.tier === tier) };
}

function av1Limits(parts: Parts): Target["av1"] {
  const names = PROFILE_NAMES.map(plainName);
  const profile = parts.profile === undefined ? undefined : names.indexOf(choose(parts, "profile", names));
  if (parts.level === undefined) return { profile };
  const name = choose(parts, "level", levelsOf(0, 0).map(({ seq_level_idx }) => av1LevelName(seq_level_idx)));
  return { profile, level: { name, tier: tierOf(parts, name) } };
}

function doviLimits(parts: Parts): Target["dovi"] {
  const levels = Array.from({ length: MAX_DOVI_LEVEL }, (_, i) => `${i + 1}`);
  return {
    profiles: parts.profile === undefined ? undefined : [choose(parts, "profile", DOVI_NAMES)],
    maxLevel: parts.level === undefined ? undefined : Number(choose(parts, "level", levels)),
  };
}

function tierOf(parts: Parts, level: string): "Main" | "High" {
  if (parts.tier === undefined || choose(parts, "tier", ["main", "high"]) === "main") return "Main";
  if (Number(level) < 4) throw new InputError(`"${parts.name}" is not a target: the High tier starts at level 4.`);
  return "High";
}

/** The choice that a part names. For a level, "5" and "5.0" are the same. */
function choose(parts: Parts, part: "profile" | "level" | "tier", choices: readonly string[]): string {
  const given = parts[part]!.toLowerCase();
  const isLevel = part === "level" && /^\d+(\.\d)?$/.test(given);
  const found = choices.find((choice) => choice === given || (isLevel && Number(choice) === Number(given)));
  if (found !== undefined) return found;
  // All short numbers look alike, so only words get a suggestion.
  const help = /^[a-z]{3}/.test(given) ? suggestion(given, choices) : "";
  throw new InputError(
    `"${parts.name}" has an unknown ${part}, "${parts[part]}".${help || ` It must be ${listOr(choices)}.`}`,
  );
}

function plainName(name: string): string {
  return name.toLowerCase().replaceAll(":", "").replace("main 1", "main1").replace(" 4", "4").replaceAll(" ", "-");
}

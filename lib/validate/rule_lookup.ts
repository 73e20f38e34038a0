import { closestWord, InputError } from "../rule/input_error.ts";
import type { RuleInfo } from "../rule/rule.ts";
import { RULES } from "./catalog.ts";

/** The rule with this id, or the rules of a pattern that ends in `*`. If there is none, it throws with a suggestion. */
export function rulesMatching(key: string): RuleInfo[] {
  const isPattern = key.endsWith("*");
  const found = RULES.filter(({ id }) => isPattern ? id.startsWith(key.slice(0, -1)) : id === key);
  if (found.length > 0) return found;
  const guess = likelyMeant(key);
  const help = guess ? `Did you mean "${guess}"?` : '"codeclint rules" lists them.';
  throw new InputError(`No rule ${isPattern ? "matches" : "has the id"} "${key}". ${help}`);
}

function likelyMeant(key: string): string | undefined {
  const ids = RULES.map(({ id }) => id);
  const [standard, name] = key.replace(/\/?\*$/, "").split("/");
  const closeStandard = name ? undefined : closestWord(standard, ids.map((id) => id.split("/")[0]));
  if (closeStandard) return `${closeStandard}/*`;
  // The standard may be missing or wrong, or the id cut short.
  return ids.find((id) => id.endsWith(`/${name ?? standard}`)) ?? closestWord(key, ids) ??
    (key.length > 3 ? ids.find((id) => id.includes(key.toLowerCase())) : undefined);
}

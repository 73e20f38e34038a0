import { InputError } from "../../../lib/rule/input_error.ts";
import type { Severity } from "../../../lib/rule/rule.ts";
import { parseJson } from "../../../lib/text/json.ts";
import { boolean, list, object, oneOf, optional, record, text } from "../../../lib/text/shape.ts";
import { parseTarget } from "../../../lib/validate/targets/parse.ts";
import { readDocument } from "../../host/input.ts";
import { printMessage } from "../../host/terminal.ts";
import { rulesMatching } from "../../../lib/validate/rule_lookup.ts";

/** A codeclint.json, with its patterns expanded. */
export interface Config {
  rules?: Record<string, Severity | "off">;
  require?: string[];
  strict?: boolean;
  failOn?: Severity;
}

const configShape = object({
  rules: optional(record(oneOf(["off", "info", "warning", "error"])), {}),
  require: optional(list(text)),
  strict: optional(boolean),
  failOn: optional(oneOf(["error", "warning", "info"])),
});

export function readConfig(path: string): Promise<Config> {
  return readDocument(path, (content) => parseConfig(parseStoredJson(path, content)));
}

/** A repeated key only warns here, since earlier versions opened such a file. */
export function parseStoredJson(path: string, content: string): unknown {
  const onRepeatedKey = (message: string): void =>
    printMessage(`warning: ${path}: ${message} Only the last one counts.`);
  return parseJson(content, { onRepeatedKey });
}

export function parseConfig(document: unknown): Config {
  const { rules: settings, require, strict, failOn } = configShape(document, "");
  require?.forEach((target) => parseTarget(target));
  // The narrowest key wins, wherever it stands: an id over a pattern, and a longer pattern over a shorter one.
  const narrowness = (key: string): number => key.endsWith("*") ? key.length : Number.MAX_SAFE_INTEGER;
  const rules: Config["rules"] = {};
  for (const key of Object.keys(settings).sort((a, b) => narrowness(a) - narrowness(b))) {
    if (key.slice(0, -1).includes("*")) {
      throw new InputError(`"${key}" is not a valid pattern: * is allowed only at the end.`);
    }
    for (const { id } of rulesMatching(key)) rules[id] = settings[key];
  }
  return { rules, require, strict, failOn };
}

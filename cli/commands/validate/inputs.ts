import { naturalOrder } from "../../../lib/text/natural_order.ts";
import { filesBelow, isFolder } from "../../host/input.ts";
import { relativePath } from "../../host/paths.ts";
import { runtime } from "../../host/runtime.ts";
import type { InputSpec } from "./check_input.ts";

/**
 * The inputs that several operands or a folder stand for: operands in the order given, the files of a folder in natural
 * order, and each only once. `written` names the run's own outputs, which a folder may hold from the last run.
 */
export function listInputs(operands: string[], written: string[]): InputSpec[] {
  const own = new Set(written.map((path) => relativePath("", path)));
  const inputs = new Map<string, InputSpec>();
  for (const operand of operands) {
    const inFolder = operand !== "-" && isFolder(operand);
    for (const path of inFolder ? filesBelow(operand).sort(naturalOrder) : [operand]) {
      const key = relativePath("", path);
      if (inFolder && (own.has(key) || inputs.has(key) || isSpecial(path))) continue;
      inputs.set(key, { path, inFolder });
    }
  }
  return [...inputs.values()];
}

/** Opening a named pipe or a device would wait for ever. */
function isSpecial(path: string): boolean {
  try {
    return runtime.stat(path).kind === "other";
  } catch {
    return false;
  }
}

import { DETECT_SIZE } from "../../../lib/container/detect.ts";
import { segmentKind } from "../../../lib/container/mp4/segments.ts";
import { isRemote } from "../../../lib/media/resource.ts";
import { readFully } from "../../../lib/media/source.ts";
import { naturalOrder } from "../../../lib/text/natural_order.ts";
import { filesBelow, isFolder, withInput } from "../../host/input.ts";
import { relativePath } from "../../host/paths.ts";
import { runtime } from "../../host/runtime.ts";
import type { InputSpec } from "./check_input.ts";
import { type ListedInput, pairSegments } from "./pairing.ts";

/**
 * The inputs that several operands or a folder stand for: operands in the order given, the files of a folder in natural
 * order, and each only once. `written` names the run's own outputs, which a folder may hold from the last run.
 */
export async function listInputs(operands: string[], written: string[]): Promise<InputSpec[]> {
  const own = new Set(written.map((path) => relativePath("", path)));
  const inputs = new Map<string, ListedInput>();
  const head = new Uint8Array(DETECT_SIZE);
  for (const operand of operands) {
    if (isRemote(operand)) {
      inputs.set(operand, { path: operand });
      continue;
    }
    const inFolder = operand !== "-" && isFolder(operand);
    const unreadable = (path: string, { message }: Error): void =>
      void inputs.set(relativePath("", path), { path, fault: message });
    for (const path of inFolder ? filesBelow(operand, unreadable).sort(naturalOrder) : [operand]) {
      const key = relativePath("", path);
      const special = path === "-" || isSpecial(path);
      if (inFolder && (own.has(key) || inputs.has(key) || special)) continue;
      inputs.set(key, { path, inFolder, kind: special ? undefined : await kindOf(path, head) });
    }
  }
  return pairSegments([...inputs.values()]);
}

function kindOf(path: string, head: Uint8Array): Promise<ListedInput["kind"]> {
  // The check itself reports a file that can't be read.
  return withInput(path, async (source) => segmentKind(head.subarray(0, await readFully(source, head, 0))))
    .catch(() => undefined);
}

/** A named pipe or a device can be read only once, and one in a folder may be silent for ever. */
function isSpecial(path: string): boolean {
  try {
    return runtime.stat(path).kind === "other";
  } catch {
    return false;
  }
}

import { parseJson } from "../../../lib/text/json.ts";
import type { FileReport } from "../../../lib/validate/report.ts";
import { readDocument } from "../../host/input.ts";
import { isForeign } from "./foreign.ts";

/** `isForeign`, for a file on the disk. */
export function isForeignFile(file: FileReport): Promise<boolean> {
  return isForeign(file, () => readDocument(file.path, parseJson));
}

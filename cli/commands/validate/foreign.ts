import { InputError } from "../../../lib/rule/input_error.ts";
import type { FileReport } from "../../../lib/validate/report.ts";
import { isSystemCode } from "../../host/errors.ts";

/** Names that promise video. ".ts" and ".bin" are missing because they mostly name other things. */
const VIDEO_NAME = /\.(hevc|h?265|av1|obu|ivf|mp4|m4v|m4s|mov|cmfv|mkv|webm|m2ts)$/i;

/**
 * Whether an unreadable file in a folder is simply none of ours. An empty or overwritten "film.mkv" is not: a run must
 * not pass over it. `readJson` parses the file.
 */
export async function isForeign(
  { path, format, code, otherMedia }: FileReport,
  readJson: () => Promise<unknown>,
): Promise<boolean> {
  if (otherMedia) return true;
  if (VIDEO_NAME.test(path)) return false;
  // A link to nothing holds no video, but a file that may not be read might.
  if (code === "not-found" || isSystemCode(code)) return code === "not-found";
  if (format === "struct") return !await isStruct(readJson);
  return format === undefined || (format === "hdr10plus-json" && !/\.json$/i.test(path));
}

async function isStruct(readJson: () => Promise<unknown>): Promise<boolean> {
  try {
    const document = await readJson();
    return typeof document === "object" && document !== null && "type" in document && "value" in document;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

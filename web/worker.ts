// Checks files away from the page's thread, so that the page stays usable and a check can be stopped.
import { unexpectedFailure } from "../cli/host/errors.ts";
import { VERSION } from "../cli/version.ts";
import { renderHtml } from "../lib/report/html/mod.ts";
import { headline } from "../lib/report/html/overview.ts";
import { renderJson } from "../lib/report/json.ts";
import { InputError } from "../lib/rule/input_error.ts";
import { checkFiles } from "./check_files.ts";
import type { Job, Reply } from "./messages.ts";

const port = self as unknown as { postMessage(reply: Reply): void; onmessage(event: MessageEvent<Job>): void };

port.onmessage = async ({ data: job }) => {
  try {
    const onProgress = (path: string, fraction: number): void => port.postMessage({ kind: "progress", path, fraction });
    const { files, skipped } = await checkFiles(job, onProgress);
    const options = { skipped, version: VERSION };
    const [html, json] = [renderHtml(files, options), renderJson(files, options)];
    port.postMessage({ kind: "report", summary: `${headline(files)}.`, html, json });
  } catch (error) {
    port.postMessage({ kind: "failure", message: describe(error) });
  }
};

function describe(error: unknown): string {
  if (error instanceof InputError) return error.message;
  const isLost = error instanceof DOMException && ["NotReadableError", "NotFoundError"].includes(error.name);
  return isLost ? "A file has changed or moved since you chose it. Choose it again." : unexpectedFailure(error);
}

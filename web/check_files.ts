import { isForeign } from "../cli/commands/validate/foreign.ts";
import { type ListedInput, pairSegments } from "../cli/commands/validate/pairing.ts";
import { DETECT_SIZE, manifestFormat } from "../lib/container/detect.ts";
import { segmentKind } from "../lib/container/mp4/segments.ts";
import { memoryOpener, tidyPath } from "../lib/manifest/memory.ts";
import { validateManifest } from "../lib/manifest/validate.ts";
import type { OpenResource } from "../lib/media/resource.ts";
import type { CheckedFile, SkippedFile } from "../lib/report/checked_file.ts";
import { parseJson } from "../lib/text/json.ts";
import { naturalOrder } from "../lib/text/natural_order.ts";
import { validateSegments } from "../lib/validate/segments.ts";
import { validate } from "../lib/validate/validate.ts";
import type { Job } from "./messages.ts";

/** Checks the chosen files. A manifest stands for the files that it names, and an init segment for its media segments. */
export async function checkFiles(
  { files: chosen, require, strict }: Job,
  onProgress: (path: string, fraction: number) => void,
): Promise<{ files: CheckedFile[]; skipped: SkippedFile[] }> {
  const options = { require, strict, series: true };
  const byPath = new Map(chosen.map(({ path, file }) => [path, file]));
  const open = memoryOpener(byPath);
  const { manifests, others } = await sortFiles(byPath);
  const [files, skipped]: [CheckedFile[], SkippedFile[]] = [[], []];

  const named = new Set<string>();
  const openNamed: OpenResource = (uri) => {
    named.add(tidyPath(uri));
    return open(uri);
  };
  for (const path of manifests) {
    if (named.has(path)) continue;
    const onSegment = (done: number, total: number): void => onProgress(path, done / total);
    files.push({ path, ...await validateManifest(path, openNamed, { ...options, onSegment }) });
  }

  for (const { path, segments, inFolder } of pairSegments(others.filter(({ path }) => !named.has(path)))) {
    const [file, parts] = [byPath.get(path)!, [path, ...segments ?? []]];
    const size = parts.reduce((sum, part) => sum + byPath.get(part)!.size, 0);
    const shown = { ...options, onProgress: (position: number): void => onProgress(path, position / size) };
    const report = segments ? await validateSegments(parts, open, shown) : await validate(file, shown);
    const checked = { path, segments, ...report };
    const readJson = async (): Promise<unknown> => parseJson(await file.text());
    if (inFolder && report.verdict === "unreadable" && await isForeign(checked, readJson)) {
      skipped.push({ path, reason: report.reason! });
    } else files.push(checked);
  }
  return { files, skipped };
}

/** Among the manifests, those that name other manifests come first. */
async function sortFiles(files: Map<string, File>): Promise<{ manifests: string[]; others: ListedInput[] }> {
  const [manifests, others]: [string[], ListedInput[]] = [[], []];
  for (const path of [...files.keys()].sort(naturalOrder)) {
    const head = new Uint8Array(await files.get(path)!.slice(0, DETECT_SIZE).arrayBuffer());
    if (!manifestFormat(head)) others.push({ path, inFolder: path.includes("/"), kind: segmentKind(head) });
    else if (new TextDecoder().decode(head).includes("#EXT-X-STREAM-INF")) manifests.unshift(path);
    else manifests.push(path);
  }
  return { manifests, others };
}

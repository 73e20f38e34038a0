import { isRemote } from "../../../lib/media/resource.ts";
import {
  type Baseline,
  baselineText,
  knownFindings,
  parseBaseline,
  withoutKnown,
} from "../../../lib/report/baseline.ts";
import type { CheckedFile } from "../../../lib/report/checked_file.ts";
import { readDocument } from "../../host/input.ts";
import { folderOf, relativePath } from "../../host/paths.ts";
import { parseStoredJson } from "./config.ts";

/** The baselines that a run reads, and the one that it writes. */
export class Baselines {
  static async open(read: string[], written: string | undefined): Promise<Baselines> {
    const loaded = new Map<string, Baseline>();
    for (const path of read) {
      loaded.set(
        path,
        await readDocument(path, (text) => parseBaseline(parseStoredJson(path, text))),
      );
    }
    return new Baselines(loaded, written);
  }

  private constructor(private readonly loaded: Map<string, Baseline>, private readonly written?: string) {}

  /** The file without its known findings. A run that writes a baseline knows them all. */
  apply(file: CheckedFile): CheckedFile {
    if (this.written !== undefined) return withoutKnown(file, knownFindings(file));
    return withoutKnown(file, [...this.loaded].flatMap(([path, baseline]) => baseline.get(key(file, path)) ?? []));
  }

  /** The text of the baseline to write. */
  text(files: CheckedFile[]): string {
    return baselineText(new Map(files.map((file) => [key(file, this.written!), knownFindings(file)])));
  }
}

/** The same on every machine, from any current folder, and however the path was typed. */
function key({ path }: CheckedFile, baselinePath: string): string {
  return path === "-" || isRemote(path) ? path : relativePath(folderOf(baselinePath), path).normalize();
}

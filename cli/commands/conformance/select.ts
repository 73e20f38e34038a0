// Which vectors a run has: those of DIR, narrowed by --only and --shard.
import { type LoadedVector, loadVectors, type VectorFiles } from "../../../conformance/load.ts";
import {
  findBareStreams,
  findFlusterStreams,
  type LeftOut,
  type OfficialStream,
  openStream,
} from "../../../conformance/official/mod.ts";
import { readFully } from "../../../lib/media/source.ts";
import { InputError, suggestion } from "../../../lib/rule/input_error.ts";
import { type Arguments, UsageError } from "../../command.ts";
import { filesBelow, isFolder, withInput } from "../../host/input.ts";
import { folderOf } from "../../host/paths.ts";
import { progress } from "../../host/terminal.ts";

const MAX_INPUT_SIZE = 64 << 20;
const MAX_STREAM_SIZE = 1 << 30;

export interface Selection {
  vectors: LoadedVector[];
  leftOut: LeftOut[];
  /** The paths of the files that have been read so far. */
  read: string[];
}

export async function selectVectors(args: Arguments): Promise<Selection> {
  const [path] = args.operands;
  const inShard = args.shard();
  if (path === undefined) {
    if (args.has("streams")) throw new UsageError("--streams needs a suite of Fluster, or a folder of them, as DIR.");
    const all = await loadVectors(await (await import("../../../conformance/builtin_vectors.ts")).builtInVectors());
    if (all.length === 0) throw new InputError("Found no vectors in this installation.");
    return { vectors: matching(all, args.all("only")).filter((_, k) => inShard(k)), leftOut: [], read: [] };
  }

  const read: string[] = [];
  const isSuiteFile = /\.json$/i.test(path) && !isFolder(path);
  const suites = isSuiteFile
    ? localFiles(folderOf(path), MAX_INPUT_SIZE, read, [path])
    : localFiles(path, MAX_INPUT_SIZE, read);
  const streamFiles = localFiles(args.text("streams") ?? (isSuiteFile ? folderOf(path) : path), MAX_STREAM_SIZE, read);
  const own = await loadVectors(suites);
  const listed = await findFlusterStreams(suites, streamFiles.list);
  // Beside suites of our own format, streams and MD5 files are the business of those suites.
  const wantsBare = !isSuiteFile && own.length === 0 && !args.has("streams");
  const all = [...own, ...listed, ...wantsBare ? await findBareStreams(streamFiles, listed) : []];
  if (all.length === 0) throw new InputError(`Found no vectors in ${path}.`);

  const picked = matching(all, args.all("only")).filter((_, k) => inShard(k));
  const selection: Selection = { vectors: [], leftOut: [], read };
  const show = progress("streams", picked.length);
  for (const [k, item] of picked.entries()) {
    const opened = "bytes" in item ? item : await openStream(item, streamFiles);
    if ("reason" in opened) selection.leftOut.push(opened);
    else selection.vectors.push(opened);
    show(k + 1);
  }
  return selection;
}

function matching<T extends LoadedVector | OfficialStream>(all: T[], prefixes: string[]): T[] {
  const standards = all.map(({ standard }) => standard);
  const picked = new Set(prefixes.flatMap((prefix) => {
    const isStandard = standards.includes(prefix);
    const found = all.filter(({ standard, id }) => isStandard ? standard === prefix : id.startsWith(prefix));
    if (found.length === 0) throw new UsageError(`No vector matches "${prefix}".${suggestion(prefix, standards)}`);
    return found;
  }));
  return picked.size > 0 ? all.filter((item) => picked.has(item)) : all;
}

/** The files below a folder, or only `paths`. Each that is read is added to `read`. */
function localFiles(folder: string, limit: number, read: string[], paths?: string[]): VectorFiles {
  const root = folder && folder.replace(/[/\\]?$/, "/");
  const list = (): string[] =>
    paths?.map((path) => path.slice(root.length)) ??
      filesBelow(folder || "./").map((path) => path.slice((root || "./").length));
  let listed: string[] | undefined;
  return {
    list: () => Promise.resolve(listed ??= list()),
    read: (file) =>
      withInput(`${root || "./"}${file}`, async (source) => {
        if (source.size === undefined || source.size > limit) {
          throw new InputError(`${root}${file} must be a file within the limit of ${limit >> 20} MiB.`);
        }
        read.push(`${root || "./"}${file}`);
        const bytes = new Uint8Array(source.size);
        return bytes.subarray(0, await readFully(source, bytes, 0));
      }),
  };
}

// The files that `fix` reads and writes.
import type { InputFormat } from "../../../lib/container/detect.ts";
import type { FixJob } from "../../../lib/fix/job.ts";
import type { FixReport } from "../../../lib/fix/report.ts";
import { isRemote } from "../../../lib/media/resource.ts";
import { isSeekable } from "../../../lib/media/sink.ts";
import type { ByteSink } from "../../../lib/media/source.ts";
import { InputError, OtherMediaError } from "../../../lib/rule/input_error.ts";
import { naturalOrder } from "../../../lib/text/natural_order.ts";
import { unreadable } from "../../../lib/validate/report.ts";
import { type Arguments, UsageError } from "../../command.ts";
import { filesBelow, isFolder } from "../../host/input.ts";
import { inPlace, isStandardOutput, withOutputs } from "../../host/output.ts";
import { OutputFile } from "../../host/output_file.ts";
import { folderOf } from "../../host/paths.ts";
import { runtime } from "../../host/runtime.ts";
import { onInterrupt } from "../../host/signals.ts";
import { containerNamed } from "../../video_job.ts";
import { isForeignFile } from "../validate/foreign_file.ts";

/** Where the fixed file goes. `keep` names the other inputs, which must not be written over. */
export interface FixTarget {
  mode: "output" | "in-place" | "dry-run";
  output: string | undefined;
  keep: string[];
}

const FAMILIES: Partial<Record<InputFormat, string>> = { mp4: ".mp4 or .mov", matroska: ".mkv or .webm" };
/** Names that promise a raw stream of one kind. */
const RAW_NAMES: readonly [name: RegExp, formats: readonly InputFormat[]][] = [
  [/\.(hevc|h?265)$/i, ["hevc"]],
  [/\.ivf$/i, ["ivf"]],
  [/\.obu$/i, ["obu", "av1-annexb"]],
];
const MANIFEST_NAME = /\.(m3u8|mpd)$/i;
const IN_A_PACKAGE =
  "Its folder, or a folder above, has a manifest. A fix would break its byte ranges and codec strings. " +
  "To fix it anyway, name the file itself.";
const FILE_NEEDED = "fix reads its output back to check it, so the output must be a file, not a pipe.";

export function readTarget(args: Arguments): FixTarget {
  const { operands } = args;
  const output = args.text("output");
  if (operands.length === 0) throw new UsageError("Name a file or a folder.");
  if (operands.some((path) => path === "-" || isRemote(path))) {
    throw new UsageError("fix reads its input more than once, so it needs a local file, not a pipe or a URL.");
  }
  if (output !== undefined && args.has("in-place")) throw new UsageError("Give --in-place or --output, not both.");
  const mode = (["dry-run", "in-place", "output"] as const).find((name) => args.has(name));
  if (!mode) throw new UsageError("Choose where to write the fixed file: --output FILE, --in-place, or --dry-run.");
  if (output !== undefined && (operands.length > 1 || isFolder(operands[0]))) {
    throw new UsageError("--output takes one input file. For several, or a folder, use --in-place or --dry-run.");
  }
  if (output !== undefined && isStandardOutput(output)) throw new UsageError(FILE_NEEDED);
  return { mode, output, keep: [...args.all("hdr10-from"), ...args.all("config")] };
}

/** An input. One of a folder may have a `fault`, or a reason to be left alone. */
export interface ListedFile {
  path: string;
  inFolder: boolean;
  fault?: InputError;
  leftAlone?: string;
}

/** The operands, with the files of each folder in its place. */
export function listFiles(operands: readonly string[]): ListedFile[] {
  return operands.flatMap((operand) => isFolder(operand) ? filesOf(operand) : [{ path: operand, inFolder: false }]);
}

function filesOf(folder: string): ListedFile[] {
  const faults: ListedFile[] = [];
  const paths = filesBelow(folder, (path, fault) => faults.push({ path, inFolder: true, fault })).filter(isPlainFile);
  const packages = [...new Set(paths.filter((path) => MANIFEST_NAME.test(path)).map(folderOf))];
  const files = paths.sort(naturalOrder).map((path): ListedFile => {
    const isPackaged = packages.some((root) => path.startsWith(root));
    return { path, inFolder: true, leftAlone: isPackaged ? IN_A_PACKAGE : undefined };
  });
  return [...files, ...faults];
}

/** A named pipe in a folder may be silent for ever. */
function isPlainFile(path: string): boolean {
  try {
    return runtime.stat(path).kind === "file";
  } catch {
    return false;
  }
}

/** Whether a file of a folder that could not be fixed is simply of a kind that `fix` doesn't take. */
export async function isNotOurs(path: string, error: InputError): Promise<boolean> {
  if (error instanceof OtherMediaError || error.code?.startsWith("unwritable-")) return true;
  // SDR has no light to measure.
  if (error.code === "not-measurable") return true;
  return error.code === "unreadable" && await isForeignFile({ path, ...unreadable(error.message) });
}

export async function writeFixed(
  job: FixJob,
  path: string,
  size: number | undefined,
  { mode, output = path, keep }: FixTarget,
): Promise<FixReport & { output?: string }> {
  if (mode === "dry-run" || (mode === "in-place" && !job.changesAnything)) return await job.rehearse();
  const produce = (sink: ByteSink): Promise<FixReport> => write(job, sink, output);
  if (mode === "in-place") return { output, ...await inPlace(path, keep, produce, { size }) };
  refuseOtherFormat(output, path, job.format);
  return { output, ...await withOutputs([output], [path, ...keep], ([sink]) => produce(sink), { size }) };
}

async function write(job: FixJob, sink: ByteSink, output: string): Promise<FixReport> {
  if (!isSeekable(sink)) throw new InputError(FILE_NEEDED, { code: "output-not-seekable" });
  const scratches: OutputFile[] = [];
  const discard = (): void => scratches.forEach((file) => file.discard());
  const withdraw = onInterrupt(discard);
  try {
    return await job.write(sink, () => scratches[scratches.push(new OutputFile(output, undefined)) - 1]);
  } finally {
    discard();
    withdraw();
  }
}

/** The input's own extension is always right, even where it misleads. */
function refuseOtherFormat(output: string, input: string, format: InputFormat): void {
  const extension = (path: string): string | undefined => /\.[^./\\]*$/.exec(path)?.[0].toLowerCase();
  const named = containerNamed(output);
  const promised = named ? [named] : RAW_NAMES.find(([name]) => name.test(output))?.[1];
  if (!promised || promised.includes(format) || extension(output) === extension(input)) return;
  const ending = FAMILIES[format] ?? { hevc: ".hevc", ivf: ".ivf" }[format as string] ?? ".obu";
  throw new InputError(`fix keeps the format of its input, so the name of the output must end in ${ending}.`, {
    code: "other-format",
  });
}

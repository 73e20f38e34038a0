import type { ByteSink, ByteSource, SeekableSink } from "../../lib/media/source.ts";
import { InputError } from "../../lib/rule/input_error.ts";
import { attempt, FileError, systemError } from "./errors.ts";
import { OutputFile } from "./output_file.ts";
import { folderOf } from "./paths.ts";
import { type FileInfo, type Handle, runtime } from "./runtime.ts";
import { allowSignals, onInterrupt } from "./signals.ts";
import { writeAll } from "./terminal.ts";

/** Below this, a full disk shows soon enough without a look at its free space. */
const WORTH_A_SPACE_CHECK = 64 << 20;

/** More care for the first output, if it is a file. */
export interface OutputCare<T> {
  /** About how many bytes it will have. A disk with less room is refused before the work starts. */
  size?: number;
  /** Reads the complete file before it takes its place. Throwing keeps the old file, and so does returning false. */
  verify?(written: ByteSource, result: T): Promise<boolean | void>;
}

/**
 * Runs `produce` with one sink for each path; "-" is standard output. Files are written under a temporary name and
 * renamed when all are complete, so a failure or an interrupt leaves every earlier file whole. A path that is one of
 * `inputs` is refused. The sinks don't buffer, and those of files are `SeekableSink`s.
 */
export function withOutputs<T>(
  paths: readonly string[],
  inputs: readonly string[],
  produce: (sinks: ByteSink[]) => Promise<T>,
  care: OutputCare<T> = {},
): Promise<T> {
  return writeFiles(paths, inputs, produce, care, false);
}

/**
 * Replaces the file at `path`, which `produce` may read meanwhile. The new file is on the disk and has passed
 * `care.verify` before one rename puts it in place. `inputs` are the job's other inputs.
 */
export async function inPlace<T>(
  path: string,
  inputs: readonly string[],
  produce: (sink: SeekableSink) => Promise<T>,
  care: OutputCare<T>,
): Promise<T> {
  if (isStandardOutput(path) || attempt("read", path, () => runtime.stat(path)).kind !== "file") {
    throw new InputError("--in-place needs a file, not a pipe or a folder.", { code: "not-seekable" });
  }
  return await writeFiles([path], inputs, ([sink]) => produce(sink as SeekableSink), care, true);
}

/** Writes one whole output, as `withOutputs` does. */
export function writeOutput(path: string, inputs: readonly string[], content: Uint8Array | string): Promise<void> {
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  return withOutputs([path], inputs, async ([sink]) => await sink.write(bytes));
}

export function isStandardOutput(path: string): boolean {
  return path === "-" || path === "/dev/stdout" || path === "/dev/fd/1";
}

async function writeFiles<T>(
  paths: readonly string[],
  inputs: readonly string[],
  produce: (sinks: ByteSink[]) => Promise<T>,
  care: OutputCare<T>,
  durable: boolean,
): Promise<T> {
  refuseClashes(paths, inputs);
  const outputs: (OutputFile | OutputStream)[] = [];
  const files = (): OutputFile[] => outputs.filter((output) => output instanceof OutputFile);
  const discard = (): void => files().forEach((file) => file.discard());
  const withdraw = onInterrupt(discard);
  try {
    for (const path of paths) outputs.push(openOutput(path));
    const main = outputs[0] instanceof OutputFile ? outputs[0] : undefined;
    if (main) await requireSpace(main, care.size ?? 0);
    const result = await produce(outputs);
    if (durable) main?.sync();
    if (main && await care.verify?.(main.written(), result) === false) return result;
    for (const output of outputs) output.close();
    for (const file of files()) file.keep();
    return result;
  } finally {
    discard();
    withdraw();
  }
}

async function requireSpace({ path, folder }: OutputFile, size: number): Promise<void> {
  if (size < WORTH_A_SPACE_CHECK) return;
  const free = await runtime.freeSpace(folder).catch(() => undefined);
  // Some network file systems say 0 when they don't know.
  if (!free || free >= size) return;
  const megabytes = (bytes: number): string => `${Math.round(bytes / 1e6)} MB`;
  const message = `Can't write ${path}: it needs about ${megabytes(size)}, and the disk has ${megabytes(free)} free.`;
  throw new FileError(message, { code: "ENOSPC" });
}

function existing(path: string): FileInfo | undefined {
  try {
    return runtime.stat(path);
  } catch {
    return undefined;
  }
}

function refuseClashes(paths: readonly string[], inputs: readonly string[]): void {
  const inputIdentities = inputs.map((input) => existing(input === "-" ? "/dev/stdin" : input)?.identity);
  const taken = new Set<string>();
  for (const path of paths) {
    // The shell may have pointed standard output at an input, as in "-o - >> film.hevc".
    const info = path !== "-" ? existing(path) : runtime.visible("/dev/stdout") ? existing("/dev/stdout") : undefined;
    if (info?.kind === "file" && inputIdentities.includes(info.identity)) {
      if (path === "-") throw new InputError("Standard output goes to a file that is also an input. Choose another.");
      throw new InputError(`The output ${path} is also an input. Choose another name.`);
    }
    if (path !== "-" && info?.kind === "other") continue;
    const folder = folderOf(path);
    const identity = info?.identity ?? `${existing(folder || ".")?.identity}/${path.slice(folder.length)}`;
    if (taken.has(identity)) throw new InputError(`Two outputs are both named ${path}.`);
    taken.add(identity);
  }
}

/** A pipe or a device, which can't be replaced by renaming. */
interface OutputStream extends ByteSink {
  close(): void;
}

function openOutput(path: string): OutputFile | OutputStream {
  if (isStandardOutput(path)) return { write: writer(runtime.stdout, "standard output"), close(): void {} };
  const info = existing(path);
  if (info?.kind === "folder") throw systemError({ code: "EISDIR" }, "write", path);
  if (info?.kind !== "other") return new OutputFile(path, info);
  const handle = attempt("write", path, () => runtime.open(path, "write"));
  return { write: writer(handle, path), close: handle.close };
}

function writer(handle: Handle, name: string): ByteSink["write"] {
  return (bytes) => {
    attempt("write", name, () => writeAll(handle, bytes));
    return allowSignals();
  };
}

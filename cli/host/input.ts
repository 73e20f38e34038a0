import { isRemote } from "../../lib/media/resource.ts";
import { type ByteSource, sequentialSource } from "../../lib/media/source.ts";
import { InputError } from "../../lib/rule/input_error.ts";
import { readText } from "../../lib/text/decode.ts";
import { attempt, FileError, systemError } from "./errors.ts";
import { type Handle, runtime } from "./runtime.ts";
import { canScout, withScout } from "./scout.ts";
import { allowSignals, handlingSignals } from "./signals.ts";

/** An open input. */
export interface InputFile extends ByteSource {
  close(): void;
}

/** Opens a file, a named pipe, or standard input for "-". With `onlyFiles`, all but a file counts as not there. */
export function openInput(path: string, onlyFiles: boolean = false): InputFile {
  if (path === "-" && !onlyFiles) {
    if (runtime.isTerminal("stdin")) {
      throw new InputError("Standard input is a terminal. Pipe a stream in, or name a file.");
    }
    return { ...pipeSource(runtime.stdin, "standard input"), close(): void {} };
  }
  const { kind, size, identity } = attempt("read", path, () => runtime.stat(path));
  if (onlyFiles && kind !== "file") throw systemError({ code: "ENOENT" }, "read", path);
  if (kind === "folder") throw systemError({ code: "EISDIR" }, "read", path);
  const handle = attempt("read", path, () => runtime.open(path, "read"));
  if (kind === "other") return { ...pipeSource(handle, path), close: handle.close };
  const file: InputFile = {
    size,
    seekable: true,
    read(into: Uint8Array, position: number): number | Promise<number> {
      const count = position >= size ? 0 : attempt("read", path, () => handle.read(into, position));
      return allowSignals()?.then(() => count) ?? count;
    },
    close: handle.close,
  };
  return canScout(path, size) ? withScout(file, path, identity) : file;
}

/** Opens `path` for the length of `use`. */
export async function withInput<T>(path: string, use: (source: ByteSource) => Promise<T>): Promise<T> {
  const input = openInput(path);
  try {
    return await use(input);
  } finally {
    input.close();
  }
}

/** Reads a whole text file and parses it. An InputError from `parse` gets the path in front. */
export function readDocument<T>(path: string, parse: (text: string) => T | Promise<T>, limit?: number): Promise<T> {
  return withInput(path, (source) => naming(path, async () => await parse(await readText(source, limit))));
}

/** Puts `path` in front of an InputError from `work`. */
export async function naming<T>(path: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof InputError) || error instanceof FileError) throw error;
    throw new InputError(`${path === "-" ? "standard input" : path}: ${error.message}`, { code: error.code });
  }
}

/** Whether `path` names a folder. */
export function isFolder(path: string): boolean {
  if (isRemote(path)) return false;
  try {
    return runtime.stat(path).kind === "folder";
  } catch {
    return false;
  }
}

/**
 * Every file below a folder, in a stable order. Hidden entries are left out, and a linked folder is entered once. A
 * folder that can't be read goes to `unreadable`, which by default throws.
 */
export function filesBelow(folder: string, unreadable?: (folder: string, error: FileError) => void): string[] {
  const entered = new Set<string>();
  const list = (folder: string): string[] => {
    let names: string[];
    try {
      const { identity } = attempt("read", folder, () => runtime.stat(folder));
      if (entered.has(identity)) return [];
      entered.add(identity);
      names = attempt("read", folder, () => runtime.readDir(folder));
    } catch (error) {
      if (!unreadable || !(error instanceof FileError)) throw error;
      unreadable(folder, error);
      return [];
    }
    const prefix = /[/\\]$/.test(folder) ? folder : `${folder}/`;
    return names.filter((name) => !name.startsWith(".")).sort()
      .flatMap((name) => isFolder(prefix + name) ? list(prefix + name) : [prefix + name]);
  };
  return list(folder);
}

function pipeSource(handle: Handle, name: string): ByteSource {
  return sequentialSource((into) =>
    handlingSignals()
      ? handle.readAsync(into).catch((error) => Promise.reject(systemError(error, "read", name)))
      : attempt("read", name, () => handle.read(into, null))
  );
}

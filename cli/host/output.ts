import type { ByteSink } from "../../lib/media/source.ts";
import { InputError } from "../../lib/rule/input_error.ts";
import { attempt } from "./errors.ts";
import { type FileInfo, type Handle, runtime } from "./runtime.ts";
import { allowSignals, onInterrupt } from "./signals.ts";
import { writeAll } from "./terminal.ts";

interface Output extends ByteSink {
  close(): void;
  /** Puts the closed output in its place. */
  keep(): void;
  /** Removes what is still temporary. It never throws. */
  discard(): void;
}

/**
 * Runs `produce` with one sink for each path; "-" is standard output. Files are written under a temporary name and
 * renamed when all are complete, so a failure or an interrupt leaves every earlier file whole. A path that is one of
 * `inputs` is refused. The sinks don't buffer.
 */
export async function withOutputs<T>(
  paths: readonly string[],
  inputs: readonly string[],
  produce: (sinks: ByteSink[]) => Promise<T>,
): Promise<T> {
  refuseClashes(paths, inputs);
  const outputs: Output[] = [];
  const discard = (): void => outputs.forEach((output) => output.discard());
  const withdraw = onInterrupt(discard);
  try {
    for (const path of paths) outputs.push(openOutput(path));
    const result = await produce(outputs);
    for (const output of outputs) output.close();
    for (const output of outputs) output.keep();
    return result;
  } finally {
    discard();
    withdraw();
  }
}

/** Writes one whole output, as `withOutputs` does. */
export function writeOutput(path: string, inputs: readonly string[], content: Uint8Array | string): Promise<void> {
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  return withOutputs([path], inputs, async ([sink]) => await sink.write(bytes));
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
    const info = path === "-" ? undefined : existing(path);
    if (info?.kind === "other") continue;
    if (info && inputIdentities.includes(info.identity)) {
      throw new InputError(`The output ${path} is also an input. Choose another name.`);
    }
    const [folder, name] = splitPath(path);
    const identity = info?.identity ?? `${existing(folder || ".")?.identity}/${name}`;
    if (taken.has(identity)) throw new InputError(`Two outputs are both named ${path}.`);
    taken.add(identity);
  }
}

function splitPath(path: string): [folder: string, name: string] {
  const cut = Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1;
  return [path.slice(0, cut), path.slice(cut)];
}

function openOutput(path: string): Output {
  const info = path === "-" ? undefined : existing(path);
  if (info?.kind === "folder") throw new InputError(`Can't write ${path}: it is a folder.`);
  if (path === "-" || info?.kind === "other") {
    // A pipe or a device can't be replaced by renaming.
    const handle = path === "-" ? runtime.stdout : attempt("write", path, () => runtime.open(path, "write"));
    const close = path === "-" ? (): void => {} : handle.close;
    return {
      write: writer(handle, path === "-" ? "standard output" : path),
      close,
      keep(): void {},
      discard(): void {},
    };
  }
  const target = info ? attempt("write", path, () => runtime.realPath(path)) : path;
  const [folder, name] = splitPath(target);
  const temporary = `${folder}.${name.slice(0, 60)}.${Math.random().toString(36).slice(2, 10)}.tmp`;
  const handle = attempt("write", path, () => runtime.open(temporary, "create", info?.mode && info.mode & 0o777));
  let state: "open" | "closed" | "gone" = "open";
  return {
    write: writer(handle, path),
    close(): void {
      state = "closed";
      attempt("write", path, handle.close);
    },
    keep(): void {
      attempt("write", path, () => runtime.rename(temporary, target));
      state = "gone";
    },
    discard(): void {
      try {
        if (state === "open") handle.close();
        if (state !== "gone") runtime.remove(temporary);
      } catch {
        // The failure that led here is the one to report.
      }
      state = "gone";
    },
  };
}

function writer(handle: Handle, name: string): ByteSink["write"] {
  return (bytes) => {
    attempt("write", name, () => writeAll(handle, bytes));
    return allowSignals();
  };
}

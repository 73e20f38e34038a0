import type { FileInfo, Handle, Runtime } from "./runtime.ts";

type Stream = Partial<Pick<Deno.FsFile, "read" | "readSync" | "writeSync" | "seekSync">> & { close(): void };

function handle(stream: Stream): Handle {
  let cursor = 0;
  return {
    read(into: Uint8Array, position: number | null): number {
      if (position !== null && position !== cursor) cursor = stream.seekSync!(position, Deno.SeekMode.Start);
      const count = stream.readSync!(into) ?? 0;
      cursor += count;
      return count;
    },
    readAsync: async (into) => await stream.read!(into) ?? 0,
    write: (bytes) => stream.writeSync!(bytes),
    close: () => stream.close(),
  };
}

/** `Deno.execPath` follows a symbolic link, whose name matters here. `process` has the name, but is slow to load. */
function startedAs(): string {
  try {
    return Deno.readTextFileSync("/proc/self/cmdline").split("\0")[0];
  } catch {
    return process.argv0;
  }
}

export const denoRuntime: Runtime = {
  args: Deno.args,
  programName: () => Deno.build.standalone ? startedAs() : "codeclint",
  noColor: Deno.noColor,
  inThread: "WorkerGlobalScope" in globalThis,
  cores: () => navigator.hardwareConcurrency,
  currentFolder: () => Deno.cwd(),
  columns(): number | undefined {
    try {
      return Deno.consoleSize().columns;
    } catch {
      return undefined;
    }
  },
  visible(path: string): boolean {
    try {
      return Deno.permissions.querySync({ name: "read", path }).state === "granted" && Boolean(Deno.statSync(path));
    } catch {
      return false;
    }
  },
  stdin: handle(Deno.stdin),
  stdout: handle(Deno.stdout),
  stderr: handle(Deno.stderr),
  isTerminal: (stream) => Deno[stream].isTerminal(),
  open: (path, mode, permissions) =>
    handle(
      Deno.openSync(
        path,
        mode === "read" ? undefined : { write: true, createNew: mode === "create", mode: permissions },
      ),
    ),
  stat(path: string): FileInfo {
    const { isFile, isDirectory, size, dev, ino, mode } = Deno.statSync(path);
    const identity = ino ? `${dev}:${ino}` : Deno.realPathSync(path);
    return { kind: isFile ? "file" : isDirectory ? "folder" : "other", size, identity, mode: mode ?? undefined };
  },
  realPath: (path) => Deno.realPathSync(path),
  readDir: (path) => Array.from(Deno.readDirSync(path), (entry) => entry.name),
  rename: (from, to) => Deno.renameSync(from, to),
  remove: (path) => Deno.removeSync(path),
  onSignal(signal, handler): void {
    if (Deno.build.os !== "windows" || signal === "SIGINT") Deno.addSignalListener(signal, handler);
  },
  exit: (status) => Deno.exit(status),
};

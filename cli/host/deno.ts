import { asFloat } from "../../lib/media/numbers.ts";
import { withDenoName } from "./deno_names.ts";
import type { FileInfo, Handle, Runtime } from "./runtime.ts";

type Stream = Partial<Pick<Deno.FsFile, "read" | "readSync" | "writeSync" | "seekSync" | "syncSync">> & {
  close(): void;
};

function handle(stream: Stream): Handle {
  let cursor = asFloat(0);
  return {
    read(into: Uint8Array, position: number | null): number {
      if (position !== null && position !== cursor) cursor = stream.seekSync!(position, Deno.SeekMode.Start);
      const count = stream.readSync!(into) ?? 0;
      cursor += count;
      return count;
    },
    readAsync: async (into) => await stream.read!(into) ?? 0,
    write(bytes: Uint8Array, position?: number): number {
      if (position !== undefined && position !== cursor) cursor = stream.seekSync!(position, Deno.SeekMode.Start);
      const count = stream.writeSync!(bytes);
      cursor += count;
      return count;
    },
    sync: () => stream.syncSync!(),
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
  open(path: string, mode: "read" | "write" | "create", permissions?: number): Handle {
    if (mode === "read") return handle(withDenoName(path, Deno.openSync));
    const creates = mode === "create";
    return handle(Deno.openSync(path, { read: creates, write: true, createNew: creates, mode: permissions }));
  },
  stat(path: string): FileInfo {
    const { isFile, isDirectory, size, dev, ino, mode, uid, gid } = withDenoName(path, Deno.statSync);
    const identity = ino ? `${dev}:${ino}` : Deno.realPathSync(path);
    const owner = uid === null || gid === null ? undefined : { user: uid, group: gid };
    return { kind: isFile ? "file" : isDirectory ? "folder" : "other", size, identity, mode: mode ?? undefined, owner };
  },
  readLink: (path) => Deno.readLinkSync(path),
  setMode: (path, mode) => Deno.chmodSync(path, mode),
  setOwner: (path, user, group) => Deno.chownSync(path, user, group),
  async freeSpace(folder: string): Promise<number | undefined> {
    if (Deno.permissions.querySync({ name: "sys", kind: "statfs" }).state !== "granted") return undefined;
    const { bavail, bsize } = (await import("node:fs")).statfsSync(folder);
    return bavail * bsize;
  },
  processStatus(): string | undefined {
    try {
      // Deno opens /proc only with all permissions, and would ask for them.
      const trusted = Deno.permissions.querySync({ name: "ffi" }).state === "granted";
      return trusted ? Deno.readTextFileSync("/proc/self/status") : undefined;
    } catch {
      return undefined;
    }
  },
  readDir: (path) => withDenoName(path, (name) => Array.from(Deno.readDirSync(name), (entry) => entry.name)),
  rename: (from, to) => Deno.renameSync(from, to),
  remove: (path) => Deno.removeSync(path),
  onSignal(signal, handler): void {
    if (Deno.build.os !== "windows" || signal === "SIGINT") Deno.addSignalListener(signal, handler);
  },
  exit: (status) => Deno.exit(status),
};

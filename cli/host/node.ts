import { hasLostBytes, trueBytes } from "./legacy_names.ts";
import type { FileInfo, Handle, Runtime } from "./runtime.ts";

// A bundler would move static imports to the top of the program, where every run in Deno would wait for them.
const [{ Buffer }, fs, { availableParallelism }, { default: process }, { isatty }, { isMainThread }] = await Promise
  .all([
    import("node:buffer"),
    import("node:fs"),
    import("node:os"),
    import("node:process"),
    import("node:tty"),
    import("node:worker_threads"),
  ]);

const DESCRIPTORS = { stdin: 0, stdout: 1, stderr: 2 };
const pause = new Int32Array(new SharedArrayBuffer(4));

/** A parent may hand over a non-blocking pipe, which refuses instead of waiting. */
function blocking(call: () => number): number {
  while (true) {
    try {
      return call();
    } catch (error) {
      const { code } = error as { code?: string };
      if (code === "EOF") return 0;
      if (code !== "EAGAIN") throw error;
      Atomics.wait(pause, 0, 0, 1);
    }
  }
}

function handle(descriptor: number): Handle {
  const readAsync = (into: Uint8Array): Promise<number> =>
    new Promise((resolve, reject) =>
      fs.read(descriptor, into, 0, into.length, null, (error, count) => {
        if (error?.code === "EAGAIN") setTimeout(() => resolve(readAsync(into)), 1);
        else if (error && error.code !== "EOF") reject(error);
        else resolve(count ?? 0);
      })
    );
  return {
    read: (into, position) => blocking(() => fs.readSync(descriptor, into, 0, into.length, position)),
    readAsync,
    write: (bytes, position) => blocking(() => fs.writeSync(descriptor, bytes, 0, bytes.length, position)),
    sync: () => fs.fsyncSync(descriptor),
    close: () => fs.closeSync(descriptor),
  };
}

function stored(path: string): Parameters<typeof fs.openSync>[0] {
  if (!hasLostBytes(path) || fs.existsSync(path)) return path;
  return Buffer.from(trueBytes(path, (folder) => fs.readdirSync(Buffer.from(folder), { encoding: "buffer" })));
}

const OPEN_FLAGS = { read: "r", write: fs.constants.O_WRONLY, create: "wx+" };

// Under nohup, Node has just undone the protection. A job that has no terminal is not meant to end with one.
if (isMainThread && !process.versions.bun && !Object.values(DESCRIPTORS).some((descriptor) => isatty(descriptor))) {
  if (typeof Deno === "undefined" && process.platform !== "win32") process.on("SIGHUP", () => {});
}

/** For Node and Bun. */
export const nodeRuntime: Runtime = {
  args: process.argv.slice(2),
  programName: () => process.versions.bun ? process.argv0 : process.argv[1] ?? "codeclint",
  noColor: Boolean(process.env.NO_COLOR),
  inThread: !isMainThread,
  cores: () => availableParallelism(),
  currentFolder: () => process.cwd(),
  columns: () => process.stdout.columns,
  visible: (path) => fs.existsSync(path),
  stdin: handle(0),
  stdout: handle(1),
  stderr: handle(2),
  isTerminal: (stream) => isatty(DESCRIPTORS[stream]),
  open: (path, mode, permissions) => handle(fs.openSync(stored(path), OPEN_FLAGS[mode], permissions)),
  stat(path: string): FileInfo {
    const stats = fs.statSync(stored(path));
    const kind = stats.isFile() ? "file" : stats.isDirectory() ? "folder" : "other";
    const owner = { user: stats.uid, group: stats.gid };
    return { kind, size: stats.size, identity: `${stats.dev}:${stats.ino}`, mode: stats.mode, owner };
  },
  readLink: (path) => fs.readlinkSync(path),
  setMode: (path, mode) => fs.chmodSync(path, mode),
  setOwner: (path, user, group) => fs.chownSync(path, user, group),
  async freeSpace(folder: string): Promise<number> {
    const { bavail, bsize } = await fs.promises.statfs(folder);
    return bavail * bsize;
  },
  processStatus(): string | undefined {
    // Node itself clears the ignored signals when it starts, so its page would mislead.
    const path = "/proc/self/status";
    return process.versions.bun && fs.existsSync(path) ? fs.readFileSync(path, "utf8") : undefined;
  },
  readDir: (path) => fs.readdirSync(stored(path)),
  rename: (from, to) => fs.renameSync(from, to),
  remove: (path) => fs.unlinkSync(path),
  onSignal: (signal, handler) => void process.on(signal, handler),
  exit: (status) => process.exit(status),
};

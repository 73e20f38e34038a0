import type { FileInfo, Handle, Runtime } from "./runtime.ts";

// A bundler would move static imports to the top of the program, where every run in Deno would wait for them.
const [fs, { availableParallelism }, { default: process }, { isatty }, { isMainThread }] = await Promise.all([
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
    write: (bytes) => blocking(() => fs.writeSync(descriptor, bytes)),
    close: () => fs.closeSync(descriptor),
  };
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
  open: (path, mode, permissions) =>
    handle(fs.openSync(path, { read: "r", write: "w", create: "wx" }[mode], permissions)),
  stat(path: string): FileInfo {
    const stats = fs.statSync(path);
    const kind = stats.isFile() ? "file" : stats.isDirectory() ? "folder" : "other";
    return { kind, size: stats.size, identity: `${stats.dev}:${stats.ino}`, mode: stats.mode };
  },
  realPath: (path) => fs.realpathSync(path),
  readDir: (path) => fs.readdirSync(path),
  rename: (from, to) => fs.renameSync(from, to),
  remove: (path) => fs.unlinkSync(path),
  onSignal: (signal, handler) => void process.on(signal, handler),
  exit: (status) => process.exit(status),
};

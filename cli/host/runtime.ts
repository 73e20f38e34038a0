/** What is known of a path. */
export interface FileInfo {
  kind: "file" | "folder" | "other";
  size: number;
  /** Equal for two names of one file. */
  identity: string;
  mode?: number;
  owner?: { user: number; group: number };
}

/** An open file, pipe or standard stream. Errors carry the system's `code`, such as "ENOSPC". */
export interface Handle {
  /** Reads at `position`, or from where the last read ended if it is null. */
  read(into: Uint8Array, position: number | null): number;
  /** Reads on without blocking the event loop, so that a signal is still handled while a pipe is silent. */
  readAsync(into: Uint8Array): Promise<number>;
  /** Writes some of `bytes` at `position`, or else where the last write ended, and returns the count. */
  write(bytes: Uint8Array, position?: number): number;
  /** Waits until what was written is on the disk. */
  sync(): void;
  close(): void;
}

/**
 * The system calls that the command line needs. Deno has its own implementation because loading `node:fs` there takes
 * longer than checking a small file.
 */
export interface Runtime {
  args: string[];
  /** The file name under which the program was started. */
  programName(): string;
  noColor: boolean;
  /** Whether this is a thread that `startThread` started. */
  inThread: boolean;
  cores(): number;
  currentFolder(): string;
  /** The width of the terminal on standard output. */
  columns(): number | undefined;
  /** Whether `path` exists and may be looked at. It never asks for a permission. */
  visible(path: string): boolean;
  stdin: Handle;
  stdout: Handle;
  stderr: Handle;
  isTerminal(stream: "stdin" | "stdout" | "stderr"): boolean;
  /** "create" fails if the path exists, and can read too. "write" keeps what the file holds. */
  open(path: string, mode: "read" | "write" | "create", permissions?: number): Handle;
  /** Follows links. */
  stat(path: string): FileInfo;
  /** What a symbolic link points to. It throws for anything else. */
  readLink(path: string): string;
  setMode(path: string, mode: number): void;
  setOwner(path: string, user: number, group: number): void;
  /** The bytes that may still be written in a folder. It never asks for a permission. */
  freeSpace(folder: string): Promise<number | undefined>;
  /** Linux's page on this process, where it may be read. */
  processStatus(): string | undefined;
  readDir(path: string): string[];
  rename(from: string, to: string): void;
  remove(path: string): void;
  onSignal(signal: "SIGINT" | "SIGTERM" | "SIGHUP" | "SIGXFSZ", handler: () => void): void;
  exit(status: number): never;
}

/** `entry` is the URL of the module that was run, which sets it. */
export const program: { entry: string } = { entry: "" };

export const runtime: Runtime = typeof Deno === "undefined"
  ? (await import("./node.ts")).nodeRuntime
  : (await import("./deno.ts")).denoRuntime;

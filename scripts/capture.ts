// For tests: runs a piece of the command line in this process, which is far quicker than `runCli`.
import { isAbsolute } from "node:path";
import { runtime } from "../cli/host/runtime.ts";
import type { Command } from "../cli/command.ts";
import { dispatch } from "../cli/dispatch.ts";

export interface Captured {
  status: number;
  stdout: string;
  stderr: string;
}

/** What `run` prints, as if to a pipe. `overrides` replaces parts of the runtime meanwhile. */
export async function capture(run: () => Promise<number>, overrides: Partial<typeof runtime> = {}): Promise<Captured> {
  const saved = { ...runtime };
  const text = { stdout: "", stderr: "" };
  const recorder = (name: keyof typeof text): typeof runtime.stdout => ({
    ...saved[name],
    write: (bytes) => (text[name] += new TextDecoder().decode(bytes), bytes.length),
  });
  const quiet = { isTerminal: (): boolean => false, onSignal(): void {} };
  Object.assign(runtime, { stdout: recorder("stdout"), stderr: recorder("stderr"), ...quiet, ...overrides });
  try {
    return { status: await run(), ...text };
  } finally {
    Object.assign(runtime, saved);
  }
}

/** Runs one command of codeclint with `args`. */
export function captureCommand(
  command: Command,
  args: string[],
  overrides?: Partial<typeof runtime>,
): Promise<Captured> {
  const root = { summary: "", options: {}, failureStatus: 2, commands: { command: () => Promise.resolve(command) } };
  return capture(() => dispatch("codeclint", root, ["command", ...args]), overrides);
}

/**
 * Overrides that make `folder` the current one. `Deno.chdir` would move every test file that runs in parallel, and a
 * program that one of them starts fails if the folder is removed just then.
 */
export function workingIn(folder: string): Partial<typeof runtime> {
  const real = { ...runtime };
  const at = (path: string): string => path === "" || isAbsolute(path) ? path : `${folder}/${path}`;
  return {
    currentFolder: () => folder,
    visible: (path) => real.visible(at(path)),
    open: (path, ...rest) => real.open(at(path), ...rest),
    stat: (path) => real.stat(at(path)),
    readLink: (path) => real.readLink(at(path)),
    setMode: (path, mode) => real.setMode(at(path), mode),
    setOwner: (path, ...owner) => real.setOwner(at(path), ...owner),
    freeSpace: (path) => real.freeSpace(at(path)),
    readDir: (path) => real.readDir(at(path)),
    rename: (from, to) => real.rename(at(from), at(to)),
    remove: (path) => real.remove(at(path)),
  };
}

/** Writes files below `folder`, with the folders that they need. A value that is not text or bytes becomes JSON. */
export function writeFiles(folder: string, files: Record<string, unknown>): void {
  for (const [name, content] of Object.entries(files)) {
    Deno.mkdirSync(`${folder}/${name}`.replace(/[^/]*$/, ""), { recursive: true });
    if (content instanceof Uint8Array) Deno.writeFileSync(`${folder}/${name}`, content);
    else Deno.writeTextFileSync(`${folder}/${name}`, typeof content === "string" ? content : JSON.stringify(content));
  }
}

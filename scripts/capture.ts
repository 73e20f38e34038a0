// For tests: runs a piece of the command line in this process, which is far quicker than `runCli`.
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

/** Writes files below `folder`, with the folders that they need. A value that is not text or bytes becomes JSON. */
export function writeFiles(folder: string, files: Record<string, unknown>): void {
  for (const [name, content] of Object.entries(files)) {
    Deno.mkdirSync(`${folder}/${name}`.replace(/[^/]*$/, ""), { recursive: true });
    if (content instanceof Uint8Array) Deno.writeFileSync(`${folder}/${name}`, content);
    else Deno.writeTextFileSync(`${folder}/${name}`, typeof content === "string" ? content : JSON.stringify(content));
  }
}

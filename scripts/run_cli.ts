// For tests: runs the command line as a user would.
import { fileURLToPath } from "node:url";

export const MAIN: string = fileURLToPath(new URL("../cli/main.ts", import.meta.url));

export interface CliResult {
  status: number;
  stdout: string;
  stdoutBytes: Uint8Array;
  stderr: string;
}

export async function runCli(
  args: string[],
  { cwd, stdin, permissions = ["-A"] }: { cwd?: string; stdin?: Uint8Array; permissions?: string[] } = {},
): Promise<CliResult> {
  const child = new Deno.Command(Deno.execPath(), {
    args: ["run", "-q", ...permissions, MAIN, ...args],
    cwd,
    stdin: stdin ? "piped" : "null",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  // A command that refuses its input may close the pipe before all of it is written.
  const fed = stdin && ReadableStream.from([stdin.slice()]).pipeTo(child.stdin).catch(() => {});
  const { code, stdout, stderr } = await child.output();
  await fed;
  const decoder = new TextDecoder();
  return { status: code, stdout: decoder.decode(stdout), stdoutBytes: stdout, stderr: decoder.decode(stderr) };
}

/** Runs `use` with a new empty folder, and removes the folder afterwards. */
export async function withTempDir<T>(use: (folder: string) => Promise<T>): Promise<T> {
  const folder = await Deno.makeTempDir({ prefix: "codeclint-" });
  try {
    return await use(folder);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

/** How a program ended, and what it wrote. */
export interface Finished {
  status: number;
  stdout: string;
  stderr: string;
}

export type RunOptions = Pick<Deno.CommandOptions, "cwd" | "env" | "clearEnv" | "signal"> & { stdin?: Uint8Array };

/** Runs a command to its end, whatever its status. */
export async function attempt([program, ...args]: string[], { stdin, ...options }: RunOptions = {}): Promise<Finished> {
  const child = new Deno.Command(program, {
    ...options,
    args,
    env: { NO_COLOR: "1", ...options.env },
    stdin: stdin ? "piped" : "null",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  const fed = stdin && new Blob([stdin.slice()]).stream().pipeTo(child.stdin).catch(() => {});
  const { code, stdout, stderr } = await child.output();
  await fed;
  const decoder = new TextDecoder();
  return { status: code, stdout: decoder.decode(stdout), stderr: decoder.decode(stderr) };
}

/** Runs a command that must succeed. */
export async function run(command: string[], options?: RunOptions): Promise<Finished> {
  const finished = await attempt(command, options);
  const { status, stdout, stderr } = finished;
  if (status !== 0) throw new Error(`${command.join(" ")} exited with status ${status}:\n${stdout}${stderr}`);
  return finished;
}

/** The TypeScript compiler that writes the declarations, and checks them as a user's project would. */
export const TSC: string[] = [Deno.execPath(), "run", "-A", "-q", "--no-config", "npm:typescript@7.0.2/tsc"];

/** Runs npm, which must succeed. */
export function npm(args: string[], options?: RunOptions): Promise<Finished> {
  return run([Deno.build.os === "windows" ? "npm.cmd" : "npm", ...args], options);
}

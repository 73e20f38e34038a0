// Runs and measures whole processes.

export interface Measurement {
  seconds: number;
  /** Peak resident memory in MB. */
  megabytes: number;
}

const decoder = new TextDecoder();

export function isOnPath(program: string): boolean {
  return new Deno.Command("sh", { args: ["-c", 'command -v "$0"', program] }).outputSync().success;
}

/** Runs a step that makes an input. */
export function make(command: readonly string[]): void {
  const { success, stderr } = new Deno.Command(command[0], { args: command.slice(1), stdout: "null" }).outputSync();
  if (!success) throw new Error(`${command.join(" ")} failed: ${decoder.decode(stderr).slice(-500)}`);
}

/** Times a command under GNU time, which knows its peak memory. What it prints is thrown away. */
export function measure(command: readonly string[]): Measurement {
  const record = Deno.makeTempFileSync();
  try {
    const args = ["--format=%M", `--output=${record}`, ...command];
    const started = performance.now();
    const { code } = new Deno.Command("time", { args, stdout: "null", stderr: "null" }).outputSync();
    const seconds = (performance.now() - started) / 1000;
    if (code !== 0) throw new Error(`${command.join(" ")} exited with ${code}.`);
    return { seconds, megabytes: Number(Deno.readTextFileSync(record).trim().split("\n").at(-1)) * 1024 / 1e6 };
  } finally {
    Deno.removeSync(record);
  }
}

/** The peak memory of a command without that of the programs it starts, which GNU time would count. Linux only. */
export function ownMegabytes(command: readonly string[]): number {
  const script = '"$@" >/dev/null 2>&1 & while grep VmHWM /proc/$!/status; do sleep 0.05; done';
  const { stdout } = new Deno.Command("sh", { args: ["-c", script, "sh", ...command] }).outputSync();
  return Number(/(\d+) kB\s*$/.exec(decoder.decode(stdout))?.[1]) * 1024 / 1e6;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[sorted.length >> 1] + sorted[(sorted.length - 1) >> 1]) / 2;
}

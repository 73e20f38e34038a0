// What the commands that work on RPU files share.
import type { RpuJobOptions } from "../../lib/dovi/intact.ts";
import { type OptionSpec, UsageError } from "../command.ts";
import { printMessage, progress } from "../host/terminal.ts";

export const RPU_INPUT: OptionSpec = {
  short: "i",
  value: "FILE",
  help: "The RPU file. It can also be given without --input.",
};

export function showingProgress(label: string): RpuJobOptions {
  let show: ((done: number) => void) | undefined;
  return { onProgress: (done, total) => (show ??= progress(label, total))(done) };
}

export function warningAbout(path: string): (message: string) => void {
  return (message) => printMessage(`Warning: ${path === "-" ? "standard input" : path}: ${message}`);
}

export function refuseSharedStdin(inputs: readonly string[]): void {
  if (inputs.filter((path) => path === "-").length > 1) throw new UsageError("Only one file can be standard input.");
}

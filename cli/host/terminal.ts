import { printable } from "../../lib/text/printable.ts";
import { attempt } from "./errors.ts";
import { type Handle, runtime } from "./runtime.ts";

const encoder = new TextEncoder();
const PROGRESS_INTERVAL_MS = 250;
/** A pace from less time than this is mostly that of starting. */
const PACE_INTERVAL_MS = 1000;
const MAX_TEXT_WIDTH = 120;
let progressShown = false;

export function writeAll(handle: Handle, bytes: Uint8Array, position?: number): void {
  for (let at = 0; at < bytes.length;) {
    at += handle.write(at === 0 ? bytes : bytes.subarray(at), position === undefined ? undefined : position + at);
  }
}

/** Writes results to standard output. Throws `ClosedPipe` once nobody reads them. */
export function print(text: string): void {
  clearProgress();
  attempt("write to", "standard output", () => writeAll(runtime.stdout, encoder.encode(text)));
}

/** Writes one line to standard error. Control characters in it are shown as escapes. */
export function printMessage(line: string): void {
  clearProgress();
  writeStderr(`${printable(line)}\n`);
}

export function useColour(): boolean {
  return !runtime.noColor && runtime.isTerminal("stdout");
}

/** How to lay out text for standard output. Only a terminal gets colour and wrapped lines. */
export function terminalStyle(): { colour: boolean; width?: number } {
  if (!runtime.isTerminal("stdout")) return { colour: false };
  return { colour: useColour(), width: Math.min(runtime.columns() || MAX_TEXT_WIDTH, MAX_TEXT_WIDTH) };
}

/**
 * A callback that shows how far a job is and how long it still takes, on a terminal only, and only once the job has
 * taken a while. Without a `total`, `done` is shown as bytes.
 */
export function progress(label: string, total: number | undefined): (done: number) => void {
  if (!runtime.isTerminal("stderr")) return () => {};
  let last = performance.now();
  // The pace counts from the first report, since other work may come before it.
  let first: { time: number; done: number } | undefined;
  return (done) => {
    const now = performance.now();
    first ??= { time: now, done };
    if (now - last < PROGRESS_INTERVAL_MS) return;
    last = now;
    const amount = total ? `${Math.min(100, Math.floor(100 * done / total))}%` : `${Math.round(done / 1e6)} MB`;
    const pace = (now - first.time) / (done - first.done);
    const isKnown = now - first.time >= PACE_INTERVAL_MS && done > first.done;
    const left = isKnown && total && done < total ? `, ${timeLeft(pace * (total - done))} left` : "";
    writeStderr(`\r\x1b[K${printable(label).slice(-55)} ${amount}${left}`);
    progressShown = true;
  };
}

function timeLeft(milliseconds: number): string {
  const seconds = Math.ceil(milliseconds / 1000);
  const minutes = Math.round(seconds / 60);
  if (seconds < 100) return `${seconds} s`;
  return minutes < 100 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function clearProgress(): void {
  if (progressShown) writeStderr("\r\x1b[K");
  progressShown = false;
}

function writeStderr(text: string): void {
  try {
    writeAll(runtime.stderr, encoder.encode(text));
  } catch {
    // There is nowhere left to report this.
  }
}

/** Prints the lines that the replaced tools print, since scripts may read them; but not into a pipe with a result. */
export function narrator(outputs: readonly string[]): (line: string) => void {
  return outputs.includes("-") ? () => {} : (line) => print(`${line}\n`);
}

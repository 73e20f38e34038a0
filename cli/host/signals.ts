import { runtime } from "./runtime.ts";
import { clearProgress } from "./terminal.ts";

const NUMBERS = { SIGHUP: 1, SIGINT: 2, SIGTERM: 15 } as const;
/** Deno takes 8 ms to load its timers, which a job shorter than this is spared. */
const TURN_INTERVAL_MS = 200;

const cleanUps = new Set<() => void>();
let listening = false;
let lastTurn = 0;

/** Runs `cleanUp` if the process is interrupted. Gives a function that withdraws it. */
export function onInterrupt(cleanUp: () => void): () => void {
  if (!listening) {
    const ignored = ignoredAtStart();
    for (const signal of ["SIGHUP", "SIGINT", "SIGTERM"] as const) {
      // Once it has any listener, Deno ends on each of these that has none, even if it was ignored.
      runtime.onSignal(signal, () => {
        if (ignored & 1 << NUMBERS[signal] - 1) return;
        clearProgress();
        for (const pending of cleanUps) pending();
        runtime.exit(128 + NUMBERS[signal]);
      });
    }
    // With a handler, a write past `ulimit -f` fails as on a full disk. Without one, it kills the process.
    runtime.onSignal("SIGXFSZ", () => {});
    lastTurn = performance.now();
  }
  listening = true;
  cleanUps.add(cleanUp);
  return () => cleanUps.delete(cleanUp);
}

/** A bit for each signal that was ignored at the start, as SIGHUP is under nohup. */
function ignoredAtStart(): number {
  const mask = /^SigIgn:\s*\w*(\w{4})$/m.exec(runtime.processStatus() ?? "")?.[1];
  if (mask) return parseInt(mask, 16);
  // The system doesn't tell. But nohup leaves a job no terminal to write to.
  return runtime.isTerminal("stdout") || runtime.isTerminal("stderr") ? 0 : 1 << NUMBERS.SIGHUP - 1;
}

/** Whether signals go to a handler, which only runs while the event loop turns. */
export function handlingSignals(): boolean {
  return listening;
}

/** Lets the event loop turn now and then. Synchronous reads and writes would otherwise hold back a signal. */
export function allowSignals(): Promise<void> | undefined {
  if (!listening || performance.now() - lastTurn < TURN_INTERVAL_MS) return undefined;
  lastTurn = performance.now();
  return new Promise((resolve) => setTimeout(resolve));
}

import { runtime } from "./runtime.ts";
import { clearProgress } from "./terminal.ts";

const STATUSES = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;
/** Deno takes 8 ms to load its timers, which a job shorter than this is spared. */
const TURN_INTERVAL_MS = 200;

const cleanUps = new Set<() => void>();
let listening = false;
let lastTurn = 0;

/** Runs `cleanUp` if the process is interrupted. Gives a function that withdraws it. */
export function onInterrupt(cleanUp: () => void): () => void {
  if (!listening) {
    for (const signal of ["SIGHUP", "SIGINT", "SIGTERM"] as const) {
      runtime.onSignal(signal, () => {
        clearProgress();
        for (const pending of cleanUps) pending();
        runtime.exit(STATUSES[signal]);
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

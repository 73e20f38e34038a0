// The thread that runs the cases. It keeps the number of the current one where the watchdog can read it.
import { InputError } from "../../lib/rule/input_error.ts";
import { Case, expectClean } from "./case.ts";
import { loadSeeds } from "./seeds.ts";
import { TARGETS } from "./targets.ts";
import type { Job, WorkerMessage } from "./watchdog.ts";

/** Finalizers, which free Wasm memory, run only when the event loop turns. */
const CASES_PER_TURN = 256;
const PROGRESS_INTERVAL = 50_000;
const STACK_DEPTH = 12;

const scope = globalThis as unknown as {
  onmessage(event: MessageEvent<Job & { current: Int32Array }>): void;
  postMessage(message: WorkerMessage): void;
};

scope.onmessage = async ({ data: { seed, from, to, target = "", replay, current } }) => {
  const names = Object.keys(TARGETS).filter((name) => name.startsWith(target));
  if (names.length === 0) throw new Error(`No target starts with "${target}": ${Object.keys(TARGETS).join(", ")}.`);
  const lots = names.flatMap((name) => new Array<string>(TARGETS[name].weight).fill(name));
  const seeds = await loadSeeds();
  const tally: Record<string, [cases: number, refused: number]> = {};
  const attempt = async (index: number): Promise<{ name: string; refused?: boolean; fault?: string }> => {
    const c = new Case(seeds, seed, index);
    const name = c.pick(lots);
    if (replay) c.onInput = (what, bytes) => scope.postMessage({ input: { name: `${name}: ${what}`, bytes } });
    try {
      try {
        expectClean(await TARGETS[name].run(c));
        return { name };
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expectClean(error.message, "an error");
        return { name, refused: true };
      }
    } catch (error) {
      return { name, fault: (error as Error)?.stack ?? String(error) };
    }
  };

  for (let index = from; index < to; index++) {
    Atomics.store(current, 0, index);
    // Stack traces are slow, so a case is run again with them once it has failed.
    Error.stackTraceLimit = replay ? STACK_DEPTH : 0;
    const { name, refused, fault } = await attempt(index);
    if (fault !== undefined) {
      Error.stackTraceLimit = STACK_DEPTH;
      const detail = replay ? fault : (await attempt(index)).fault ?? fault;
      scope.postMessage({ failure: { index, target: name, detail } });
    }
    const counts = tally[name] ??= [0, 0];
    counts[0]++;
    if (refused) counts[1]++;
    if ((index + 1) % PROGRESS_INTERVAL === 0 && !replay) scope.postMessage({ done: index + 1 });
    if (index % CASES_PER_TURN === 0) await new Promise((resolve) => setTimeout(resolve));
  }
  scope.postMessage({ tally });
};

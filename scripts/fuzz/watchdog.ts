import process from "node:process";

/** Processor time, so that a busy machine doesn't look like a hang. */
const MAX_CASE_SECONDS = 5;
/** For a case that waits for something that never comes. */
const MAX_WAIT_SECONDS = 120;
/** For the whole process, with the seeds and with garbage that is not yet collected. */
const MAX_MEMORY = 1 << 30;
/** The process grows slowly while one worker lives, which must not be blamed on a case. */
const CASES_PER_WORKER = 125_000;
const POLL_MS = 100;

/** Cases `from` to `to` - 1 of the run that `seed` and `target` define. */
export interface Job {
  seed: number;
  from: number;
  to: number;
  /** Only the targets whose names start with this. */
  target?: string;
  /** Report each input. */
  replay?: boolean;
}

export interface Failure {
  index: number;
  /** Unknown if the watchdog ended the case. */
  target?: string;
  detail: string;
}

export interface WorkerMessage {
  failure?: Failure;
  /** How many cases have run. */
  done?: number;
  input?: { name: string; bytes: Uint8Array };
  /** The last message: by target, how many cases ran and how many of them ended in an InputError. */
  tally?: Record<string, [cases: number, refused: number]>;
}

export function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Runs a job in a worker. A case that hangs or fills the memory is a failure, and a new worker goes on after it. */
export async function runWatched(
  job: Job,
  listen: (message: WorkerMessage) => void,
  script: string = import.meta.resolve("./worker.ts"),
  maxSeconds: number = MAX_CASE_SECONDS,
): Promise<void> {
  for (let from = job.from; from < job.to;) {
    const to = Math.min(job.to, from + CASES_PER_WORKER);
    const stop = await watch({ ...job, from, to }, listen, script, maxSeconds);
    if (stop) listen({ failure: stop });
    from = stop ? stop.index + 1 : to;
    // The memory of an ended worker is not free at once, and must not count against the next case.
    for (let i = 0; i < 50 && from < job.to && Deno.memoryUsage().rss > MAX_MEMORY / 2; i++) {
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
  }
}

async function watch(
  job: Job,
  listen: (message: WorkerMessage) => void,
  script: string,
  maxSeconds: number,
): Promise<Failure | undefined> {
  const current = new Int32Array(new SharedArrayBuffer(4)).fill(-1);
  const { promise, resolve, reject } = Promise.withResolvers<Failure | undefined>();
  const stop = (detail: string): void =>
    current[0] < 0 ? reject(new Error(detail)) : resolve({ index: Atomics.load(current, 0), detail });
  const worker = new Worker(script, { type: "module" });
  worker.onmessage = ({ data }: MessageEvent<WorkerMessage>) => {
    listen(data);
    if (data.tally) resolve(undefined);
  };
  worker.onerror = (event) => {
    event.preventDefault();
    stop(event.message);
  };
  let seen = { index: -1, cpu: 0, time: 0 };
  const timer = setInterval(() => {
    const now = { index: Atomics.load(current, 0), cpu: cpuSeconds(), time: performance.now() / 1000 };
    if (now.index < 0 || now.index !== seen.index) seen = now;
    if (Deno.memoryUsage().rss > MAX_MEMORY) stop(`Memory: more than ${MAX_MEMORY >> 20} MiB`);
    else if (now.cpu - seen.cpu > maxSeconds) stop(`Hang: more than ${maxSeconds} s of work`);
    else if (now.time - seen.time > MAX_WAIT_SECONDS) stop(`Hang: no result after ${MAX_WAIT_SECONDS} s`);
  }, POLL_MS);
  worker.postMessage({ ...job, current });
  try {
    return await promise;
  } finally {
    clearInterval(timer);
    worker.terminate();
  }
}

import { program } from "../../host/runtime.ts";
import { printMessage, progress } from "../../host/terminal.ts";
import { startThread, type Thread } from "../../host/threads.ts";
import { checkInput, type CheckOptions, type InputSpec, type Outcome } from "./check_input.ts";

/** What a thread is sent. */
export interface Job {
  input: InputSpec;
  options: CheckOptions;
}

/** Checks the inputs in up to `jobs` threads, and gives the outcomes in the order of `inputs`. */
export async function* checkInWorkers(
  inputs: InputSpec[],
  options: CheckOptions,
  jobs: number,
): AsyncGenerator<Outcome> {
  const settle: ((outcome: Outcome) => void)[] = [];
  const outcomes = inputs.map((_, k) => new Promise<Outcome>((resolve) => settle[k] = resolve));
  const showProgress = progress(`${inputs.length} files`, inputs.length);
  let [next, done, warned] = [0, 0, false];

  const work = async (helper: Helper): Promise<void> => {
    // Only the main thread hears a signal, and must then end each FFmpeg. Those run side by side all the same.
    if (options.ffmpeg === undefined && !await helper.start() && !warned) {
      warned = true;
      printMessage(`warning: --jobs has no effect, since no thread can load ${program.entry}.`);
    }
    while (next < inputs.length) {
      const k = next++;
      const input = inputs[k];
      // Standard input belongs to the main thread, which also stands in for a thread that has failed.
      const outcome = input.path === "-" ? undefined : await helper.check({ input, options });
      settle[k](outcome ?? await checkInput(input, options, true));
      showProgress(++done);
    }
    helper.stop();
  };
  for (let k = 0; k < Math.min(jobs, inputs.length); k++) work(new Helper());
  try {
    for (const outcome of outcomes) yield await outcome;
  } finally {
    [next, warned] = [inputs.length, true];
  }
}

/** A thread that takes one job at a time. Once it has failed, it answers nothing. */
class Helper {
  private thread?: Thread;
  private answer: (message?: unknown) => void = () => {};

  async start(): Promise<boolean> {
    this.thread = await startThread(program.entry).catch(() => undefined);
    this.thread?.onMessage((message) => this.answer(message));
    this.thread?.onFailure(() => {
      this.thread = undefined;
      this.answer();
    });
    return await this.reply() !== undefined;
  }

  check(job: Job): Promise<Outcome | undefined> {
    this.thread?.send(job);
    return this.reply() as Promise<Outcome | undefined>;
  }

  stop(): void {
    this.thread?.stop();
  }

  private reply(): Promise<unknown> {
    return new Promise((resolve) => this.thread ? this.answer = resolve : resolve(undefined));
  }
}

import { InputError } from "../../rule/input_error.ts";

/** A running program with three pipes. A `Deno.ChildProcess` is one. */
export interface RunningProgram {
  /** What it reads. */
  stdin: WritableStream<Uint8Array>;
  /** What it writes. */
  stdout: AsyncIterable<Uint8Array>;
  /** Its log. */
  stderr: AsyncIterable<Uint8Array>;
  /** Resolves once it has ended. */
  status: Promise<{ code: number | null; signal: string | null }>;
  /** Ends it. */
  kill(signal: "SIGKILL"): void;
}

const TICK_MS = 250;

/** Waits for a program, but only as long as it shows signs of life. */
export class WatchedProgram {
  private silentTicks = 0;

  /** `timeout` is in seconds. */
  constructor(readonly program: RunningProgram, private readonly timeout: number) {}

  /** The program has done some of its work. */
  progressed(): void {
    this.silentTicks = 0;
  }

  /** Gives the result of `work`. If that fails, or the program stalls, it ends the program first. */
  async wait<T>(work: Promise<T>): Promise<T> {
    let timer: ReturnType<typeof setInterval> | undefined;
    this.progressed();
    try {
      return await new Promise<T>((resolve, reject) => {
        // Ticks are counted, and not the time, so that a job that was suspended goes on.
        timer = setInterval(() => {
          if (++this.silentTicks * TICK_MS < this.timeout * 1000) return;
          const message = `FFmpeg did nothing for ${this.timeout} s, and was stopped. If it is only slow, ` +
            "raise --timeout.";
          reject(new InputError(message, { code: "decoder-stalled" }));
        }, TICK_MS);
        work.then(resolve, reject);
      });
    } catch (error) {
      await this.stop();
      throw error;
    } finally {
      clearInterval(timer);
    }
  }

  async stop(): Promise<void> {
    try {
      this.program.kill("SIGKILL");
    } catch {
      // It has ended by itself.
    }
    await this.program.status;
  }
}

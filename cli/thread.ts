// What the program does when it is started in a thread.
import type { Job } from "./commands/validate/pool.ts";
import { type ScoutJob, serveScout } from "./host/scout.ts";
import { parentPort } from "./host/threads.ts";

/** Says that it is ready. Then it either scouts one file and ends, or answers each job with its outcome. */
export async function serve(): Promise<void> {
  const port = await parentPort();
  port.onMessage(async (message) => {
    const job = message as Job | ScoutJob;
    // What a scout fails to read, the main thread reads itself, and reports if it fails too.
    if ("memory" in job) return await serveScout(job).then(port.close, port.close);
    const { checkInput } = await import("./commands/validate/check_input.ts");
    port.send(await checkInput(job.input, job.options, true));
  });
  port.send("ready");
}

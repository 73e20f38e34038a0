// A thread runs the program's own entry module again, since a bundle or a binary has no other.

/** One end of the line between the main thread and another. */
export interface Port {
  send(message: unknown): void;
  onMessage(handler: (message: unknown) => void): void;
}

/** The main thread's hold on another. */
export interface Thread extends Port {
  /** It could not start, or it died. */
  onFailure(handler: () => void): void;
  stop(): void;
}

const THREAD_NAME = "codeclint";

interface WebPort {
  postMessage(message: unknown): void;
  onmessage: ((event: MessageEvent) => void) | null;
}

function webPort(port: WebPort): Port {
  return {
    send: (message) => port.postMessage(message),
    onMessage: (handler) => port.onmessage = (event) => handler(event.data),
  };
}

/** Starts `entry` in a thread. It may throw where the program has no leave to. */
export async function startThread(entry: string): Promise<Thread> {
  if (typeof Deno !== "undefined") {
    if (
      entry.startsWith("file:") &&
      Deno.permissions.querySync({ name: "read", path: new URL(entry) }).state !== "granted"
    ) {
      throw new Error("The program has no permission to read its own files.");
    }
    const worker = new Worker(entry, { type: "module", name: THREAD_NAME });
    const onFailure = (handler: () => void): void =>
      worker.addEventListener("error", (event) => {
        event.preventDefault();
        handler();
      });
    return { ...webPort(worker), onFailure, stop: () => worker.terminate() };
  }
  const worker = new (await import("node:worker_threads")).Worker(new URL(entry));
  return {
    send: (message) => worker.postMessage(message),
    onMessage: (handler) => void worker.on("message", handler),
    onFailure: (handler) => void worker.on("error", handler).on("exit", handler),
    stop: () => void worker.terminate(),
  };
}

/** In a thread, its line to the main thread. Closing it ends the thread. */
export async function parentPort(): Promise<Port & { close(): void }> {
  if (typeof Deno !== "undefined") return { ...webPort(self as unknown as WebPort), close: () => self.close() };
  const port = (await import("node:worker_threads")).parentPort!;
  return {
    send: (message) => port.postMessage(message),
    onMessage: (handler) => void port.on("message", handler),
    close: () => port.close(),
  };
}

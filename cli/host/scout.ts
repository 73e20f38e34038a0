// Both ends of the thread that searches a large file ahead of its demuxer (lib/container/scout).
import { Board } from "../../lib/container/scout/board.ts";
import type { PacketPlan, ScoutedSource } from "../../lib/container/scout/guide.ts";
import type { ByteSource } from "../../lib/media/source.ts";
import { program, runtime } from "./runtime.ts";
import { startThread } from "./threads.ts";

type OpenFile = ByteSource & { close(): void };

/** A smaller file is read before a thread has started. */
const MIN_SIZE = 256 << 20;

/** What the thread is sent. */
export interface ScoutJob {
  path: string;
  identity: string;
  memory: SharedArrayBuffer;
  plan: PacketPlan | undefined;
}

/** Whether a file is worth a scout, and can have one. */
export function canScout(path: string, size: number): boolean {
  // On some systems, a name for a descriptor opens it with the same position, which two readers would both move.
  return size >= MIN_SIZE && !/^\/dev\/(stdin|fd\/)/.test(path) && program.entry !== "" && !runtime.inThread &&
    typeof SharedArrayBuffer !== "undefined" && runtime.cores() > 1;
}

/** Lets a demuxer send scouts through the file. */
export function withScout(file: OpenFile, path: string, identity: string): OpenFile & ScoutedSource {
  let board: Board | undefined;
  return {
    ...file,
    sendScout(plan?: PacketPlan): Board {
      board?.close();
      return board = startScout(path, identity, plan);
    },
    close(): void {
      board?.close();
      file.close();
    },
  };
}

/** Starts a scout, which ends when its board is closed. If it fails, the board stays empty, and that does no harm. */
function startScout(path: string, identity: string, plan: PacketPlan | undefined): Board {
  const board = new Board();
  const job: ScoutJob = { path, identity, memory: board.memory, plan };
  startThread(program.entry).then((thread) => {
    thread.onFailure(() => {});
    thread.send(job);
  }).catch(() => {});
  return board;
}

/** What the thread does. */
export async function serveScout({ path, identity, memory, plan }: ScoutJob): Promise<void> {
  const { scout } = await import("../../lib/container/scout/search.ts");
  const file = runtime.open(path, "read");
  try {
    // The name may have been given to another file since the demuxer opened it.
    if (runtime.stat(path).identity === identity) scout(file.read, new Board(memory), plan);
  } finally {
    file.close();
  }
}

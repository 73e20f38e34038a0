import type { FileInfo, Handle, Runtime } from "../../cli/host/runtime.ts";
import { concatBytes } from "../../lib/bits/bytes.ts";

function failure(code: string): Error {
  return Object.assign(new Error(code), { code });
}

/** One folder of files in memory, in place of the file system. No argument can reach a real file through it. */
export class MemoryDisk {
  readonly files: Map<string, Uint8Array> = new Map();
  /** The files that were opened for reading. */
  readonly opened: Set<string> = new Set();
  onWrite?: () => void;

  /** After `room` bytes, the disk is full. */
  constructor(public room: number) {}

  runtime(): Partial<Runtime> {
    return {
      stdin: this.handle("-"),
      currentFolder: () => "/",
      visible: (path) => this.files.has(path),
      stat: (path): FileInfo => ({ kind: "file", size: this.content(path).length, identity: path }),
      readLink: () => {
        throw failure("EINVAL");
      },
      freeSpace: () => Promise.resolve(this.room),
      readDir: () => [],
      open: (path, mode) => {
        if (mode === "read") this.opened.add(path);
        else if (mode === "create") this.files.set(path, new Uint8Array(0));
        return this.handle(path);
      },
      rename: (from, to) => {
        this.files.set(to, this.content(from));
        this.files.delete(from);
      },
      remove: (path) => void this.files.delete(path),
    };
  }

  private content(path: string): Uint8Array {
    const bytes = this.files.get(path);
    if (!bytes) throw failure("ENOENT");
    return bytes;
  }

  private handle(path: string): Handle {
    let next = 0;
    const read: Handle["read"] = (into, position) => {
      const start = position ?? next;
      const part = this.files.get(path)?.subarray(start, start + into.length) ?? [];
      into.set(part);
      next = start + part.length;
      return part.length;
    };
    return {
      read,
      readAsync: (into) => Promise.resolve(read(into, null)),
      write: (bytes, position) => {
        if (this.room === 0) throw failure("ENOSPC");
        const part = bytes.subarray(0, this.room);
        this.room -= part.length;
        const [old, at] = [this.content(path), position ?? this.content(path).length];
        this.files.set(path, concatBytes([old.subarray(0, at), part, old.subarray(at + part.length)]));
        this.onWrite?.();
        return part.length;
      },
      sync(): void {},
      close(): void {},
    };
  }
}

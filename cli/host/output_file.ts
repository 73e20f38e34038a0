import type { ByteSource, SeekableSink } from "../../lib/media/source.ts";
import { attempt, FileError, systemError } from "./errors.ts";
import { hasLostBytes, lostName } from "./legacy_names.ts";
import { folderOf } from "./paths.ts";
import { type FileInfo, type Handle, runtime } from "./runtime.ts";
import { allowSignals } from "./signals.ts";
import { printMessage, writeAll } from "./terminal.ts";

/** As many as Linux follows. */
const MAX_LINKS = 40;

/** A file that is written under a temporary name, and takes the place of `path` only when it is complete. */
export class OutputFile implements SeekableSink {
  /** The folder of the file that will be replaced, which a link may put elsewhere than `path`. */
  readonly folder: string;
  private readonly target: string;
  private readonly temporary: string;
  private readonly handle: Handle;
  private size = 0;
  private state: "open" | "closed" | "gone" = "open";

  /** `replaced` is the file that is at `path` now. */
  constructor(readonly path: string, private readonly replaced: FileInfo | undefined) {
    this.target = this.attempt(() => behindLinks(path));
    if (hasLostBytes(this.target)) throw systemError(lostName(), "write", path);
    if (replaced) this.refuseReadOnly(replaced);
    const folder = folderOf(this.target);
    this.folder = folder || ".";
    const name = this.target.slice(folder.length, folder.length + 60);
    this.temporary = `${folder}.${name}.${Math.random().toString(36).slice(2, 10)}.tmp`;
    this.handle = this.attempt(() => runtime.open(this.temporary, "create", replaced?.mode && replaced.mode & 0o777));
  }

  write(bytes: Uint8Array): void | Promise<void> {
    return this.writeAt(bytes, this.size);
  }

  writeAt(bytes: Uint8Array, position: number): void | Promise<void> {
    this.attempt(() => writeAll(this.handle, bytes, position));
    this.size = Math.max(this.size, position + bytes.length);
    return allowSignals();
  }

  readAt(into: Uint8Array, position: number): number | Promise<number> {
    const count = attempt("read back", this.path, () => this.handle.read(into, position));
    return allowSignals()?.then(() => count) ?? count;
  }

  /** What was written so far. */
  written(): ByteSource {
    return { size: this.size, seekable: true, read: (into, position) => this.readAt(into, position) };
  }

  sync(): void {
    this.attempt(this.handle.sync);
  }

  close(): void {
    this.state = "closed";
    this.attempt(this.handle.close);
  }

  /** Puts the closed file in its place. */
  keep(): void {
    if (this.replaced) this.inherit(this.replaced);
    this.attempt(() => runtime.rename(this.temporary, this.target));
    this.state = "gone";
  }

  /** Removes the file unless it was kept. It never throws. */
  discard(): void {
    try {
      if (this.state === "open") this.handle.close();
      if (this.state !== "gone") runtime.remove(this.temporary);
    } catch {
      // The failure that led here is the one to report.
    }
    this.state = "gone";
  }

  /** Renaming needs no permission on the file itself, so it would replace one that is protected. */
  private refuseReadOnly({ mode }: FileInfo): void {
    if (mode !== undefined && (mode & 0o222) === 0) {
      throw new FileError(`Can't write ${this.path}: the file is read-only.`, { code: "EACCES" });
    }
    this.attempt(() => runtime.open(this.target, "write").close());
  }

  private inherit({ mode, owner }: FileInfo): void {
    const now = this.attempt(() => runtime.stat(this.temporary));
    try {
      if (mode !== undefined && mode !== now.mode) runtime.setMode(this.temporary, mode & 0o777);
      if (!owner || (owner.user === now.owner?.user && owner.group === now.owner.group)) return;
      // Anyone may keep a group that they are in; only root may keep another user.
      runtime.setOwner(this.temporary, now.owner!.user, owner.group);
      runtime.setOwner(this.temporary, owner.user, owner.group);
    } catch {
      printMessage(`Warning: the new ${this.path} could not be given the owner and permissions of the old one.`);
    }
  }

  private attempt<T>(call: () => T): T {
    return attempt("write", this.path, call);
  }
}

/** The path at the end of a chain of links, which need not exist yet. */
function behindLinks(path: string): string {
  for (let links = 0; links < MAX_LINKS; links++) {
    let next: string;
    try {
      next = runtime.readLink(path);
    } catch {
      return path;
    }
    path = /^([a-z]:)?[/\\]/i.test(next) ? next : folderOf(path) + next;
  }
  throw Object.assign(new Error(), { code: "ELOOP" });
}

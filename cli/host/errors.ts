import { InputError } from "../../lib/rule/input_error.ts";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EISDIR: "it is a folder",
  ENOTDIR: "a part of the path is not a folder",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file is too large for this file system or its limits",
  EROFS: "the file system is read-only",
  ELOOP: "too many symbolic links",
  EILSEQ: "the name is not UTF-8, so the file can't be identified. Rename it",
  ENAMETOOLONG: "the name is too long",
};

/** A file can't be read or written. The message names the file, and `code` is the system's, such as "ENOENT". */
export class FileError extends InputError {}

/** The reader of standard output has gone. */
export class ClosedPipe extends Error {}

export function isClosedPipe(error: unknown): boolean {
  const { code, name } = error as { code?: string; name?: string };
  return code === "EPIPE" || code === "ECONNRESET" || name === "BrokenPipe";
}

/** Turns a failed system call into "Can't ACTION PATH: CAUSE." */
export function systemError(error: unknown, action: string, path: string): FileError {
  const { code, message } = error as { code?: string; message?: string };
  // Deno has no code for this one.
  const cause = CAUSES[message?.startsWith("File too large") ? "EFBIG" : code ?? ""];
  return new FileError(`Can't ${action} ${path}: ${cause ?? message}.`, { code: isSystemCode(code) ? code : "EIO" });
}

/** Whether `code` is that of a `FileError`. */
export function isSystemCode(code: string | undefined): boolean {
  return /^E[A-Z0-9]+$/.test(code ?? "");
}

/** Runs a system call, and throws its failure as a `systemError`. */
export function attempt<T>(action: string, path: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw isClosedPipe(error) ? new ClosedPipe() : systemError(error, action, path);
  }
}

/** Words an error that no input explains. Parts of codeclint load when they are first needed, and that can fail. */
export function unexpectedFailure(error: unknown): string {
  const { code, message = "" } = Object(error) as { code?: string; message?: string };
  if (code !== "ERR_MODULE_NOT_FOUND") return `codeclint itself failed, which is a bug: ${error}`;
  // Deno lists the causes below its first line, the deepest last.
  const deepest = [...message.matchAll(/^ +\d+: (.+)/gm)].at(-1)?.[1];
  const cause = [message.split("\n")[0].replace(/\.$/, ""), deepest].filter(Boolean).join(": ");
  return /https?:\/\//.test(message)
    ? `Can't download a part of codeclint: ${cause}. Run the command again, or use the single file codeclint.mjs.`
    : `Can't load a part of codeclint: ${cause}. Install codeclint again.`;
}

import type { ByteSource } from "./source.ts";

/** A part of a file. */
export interface ByteRange {
  /** Its first byte. */
  offset: number;
  /** How many bytes it has. */
  length: number;
}

/** An open file, on a disk or on a server. */
export interface Resource extends ByteSource {
  /** Where it really is, if a server redirected the request. References in it start from here. */
  readonly uri?: string;
  /** Frees what it holds. Nothing is read after this. */
  close?(): void;
}

/**
 * Opens a path or a URL. Positions always count from the start of the file: `wanted` only says which part will be read,
 * so that a server is asked for that part. A file that doesn't exist is an `InputError` with the code "not-found".
 */
export type OpenResource = (uri: string, wanted?: ByteRange) => Resource | Promise<Resource>;

export function isRemote(uri: string): boolean {
  return /^https?:\/\//i.test(uri);
}

/** How reports and messages name a path or a URL: without a password or a query, which often holds a token. */
export function shownUri(uri: string): string {
  return isRemote(uri) ? uri.replace(/[?#].*/s, "").replace(/(?<=^\w+:\/\/)[^/\\]*@/, "") : uri;
}

/** All of a path up to and with its last separator; empty for a bare name. */
export function folderOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);
}

// Where a reference in a manifest leads. All references pass through here, so this is what keeps a manifest from a
// server away from local files.
import { isRemote, shownUri } from "../media/resource.ts";

export interface Location {
  /** A path or a URL. */
  uri: string;
  /**
   * "rooted" is a path from the root in a local manifest, which may mean the root of a server. "forbidden" is a local
   * file in a manifest from a server. "foreign" has a scheme that is not read, and "invalid" is no URI at all.
   */
  reach: "local" | "rooted" | "remote" | "forbidden" | "foreign" | "invalid";
}

const SCHEME = /^[a-z][a-z\d+.-]+:/i;
const DRIVE = /^[a-z]:[/\\]/i;

/** What the user named. */
export function locationOf(uri: string): Location {
  return { uri, reach: isRemote(uri) ? "remote" : "local" };
}

/** Follows `reference` from the file at `base`. */
export function resolve(base: Location, reference: string): Location {
  const fromDisk = base.reach === "local" || base.reach === "rooted";
  if (!fromDisk) return resolveUrl(reference, base.uri, false);
  if (SCHEME.test(reference)) return resolveUrl(reference, undefined, true);
  // To Windows, two slashes of either kind name another machine.
  if (/^[/\\]{2}/.test(reference)) return resolveUrl(`https:${reference}`, undefined, true);
  const path = decoded(reference.replace(/[?#].*/s, ""));
  if (path === "") return base;
  if (/^[/\\]/.test(path) || DRIVE.test(path)) return localPath(path, "rooted");
  const folder = base.uri.slice(0, Math.max(base.uri.lastIndexOf("/"), base.uri.lastIndexOf("\\")) + 1);
  const uri = folder + path.replace(/^(\.\/+)+/, "");
  // "-" would be standard input, and a name that was percent-encoded may now look like a URL.
  if (uri === "-" || isRemote(uri)) return localPath(`./${uri}`, base.reach);
  return folder === "" ? localPath(uri, base.reach) : { uri, reach: uri.includes("\0") ? "invalid" : base.reach };
}

function resolveUrl(reference: string, base: string | undefined, fromDisk: boolean): Location {
  let url: URL;
  try {
    url = new URL(reference, base);
  } catch {
    return { uri: reference, reach: "invalid" };
  }
  if (isRemote(url.href)) return { uri: url.href, reach: "remote" };
  const isFile = url.protocol === "file:" || DRIVE.test(reference);
  if (isFile && !fromDisk) return { uri: url.href, reach: "forbidden" };
  if (!isFile || url.host !== "") return { uri: url.href, reach: "foreign" };
  return localPath(decoded(url.pathname).replace(/^\/(?=[a-z]:\/)/i, ""), "local");
}

function localPath(uri: string, reach: Location["reach"]): Location {
  return { uri, reach: uri.includes("\0") || /^[/\\]{2}/.test(uri) ? "invalid" : reach };
}

/** FFmpeg writes file names as they are, so a "%" may stand for itself. */
function decoded(path: string): string {
  try {
    return path.includes("%") ? decodeURIComponent(path) : path;
  } catch {
    return path;
  }
}

/** How reports name a location. */
export function shownLocation({ uri, reach }: Location): string {
  return reach === "local" || reach === "rooted" ? uri : reach === "remote" ? shownUri(uri) : excerpt(uri);
}

/** A piece of a manifest for a message: short, and without any query or password. */
export function excerpt(text: string): string {
  const head = text.slice(0, 2000).replace(/\?.*/s, "").replace(/\/\/[^/\\]*@/g, "//");
  return head.length > 80 ? `${head.slice(0, 77)}...` : head;
}

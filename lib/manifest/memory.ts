import type { OpenResource } from "../media/resource.ts";
import { toSource } from "../media/source.ts";
import { InputError } from "../rule/input_error.ts";

/** Returns a function that opens the files of a map, by their paths. A browser's `File` is a `Blob`. */
export function memoryOpener(files: ReadonlyMap<string, Uint8Array | Blob>): OpenResource {
  const byPath = new Map([...files].map(([path, content]) => [tidyPath(path), content]));
  return (uri) => {
    const content = byPath.get(tidyPath(uri));
    if (content) return toSource(content);
    throw new InputError(`Can't read ${uri}: there is no such file.`, { code: "not-found" });
  };
}

/** A path without its "." and ".." parts. */
export function tidyPath(path: string): string {
  const parts: string[] = [];
  for (const part of path.split("/")) {
    if (part === ".." && parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (part !== ".") parts.push(part);
  }
  return parts.join("/");
}

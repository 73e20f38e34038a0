// The little that is needed of node:path, which is slow to load in Deno.
import { runtime } from "./runtime.ts";

export { folderOf } from "../../lib/media/resource.ts";

/** The way from `folder` to `path`, with forward slashes. Links are not followed: they differ between machines. */
export function relativePath(folder: string, path: string): string {
  const [from, to] = [folder, path].map(absoluteParts);
  let shared = 0;
  while (shared < from.length && from[shared] === to[shared]) shared++;
  return [...from.slice(shared).map(() => ".."), ...to.slice(shared)].join("/");
}

function absoluteParts(path: string): string[] {
  const parts: string[] = [];
  for (const part of (/^([a-z]:)?[/\\]/i.test(path) ? path : `${runtime.currentFolder()}/${path}`).split(/[/\\]/)) {
    if (part === "..") parts.pop();
    else if (part !== "." && part !== "") parts.push(part);
  }
  return parts;
}

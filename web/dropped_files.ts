/// <reference lib="dom" />
import type { ChosenFile } from "./messages.ts";

/** The files of a drop, with all that is below its folders. Call it during the event: the browser then forgets them. */
export async function droppedFiles({ items }: DataTransfer): Promise<ChosenFile[]> {
  const lists = Array.from(items).filter(({ kind }) => kind === "file").map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    return entry?.isDirectory ? filesBelow(entry) : file ? [{ path: file.name, file }] : [];
  });
  return (await Promise.all(lists)).flat();
}

async function filesBelow(entry: FileSystemEntry): Promise<ChosenFile[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [{ path: entry.fullPath.slice(1), file }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const lists: ChosenFile[][] = [];
  // Each call gives only some of the entries.
  while (true) {
    const entries = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (entries.length === 0) return lists.flat();
    for (const child of entries) lists.push(await filesBelow(child));
  }
}

// Where the vectors that come with codeclint are. A bundle or a binary replaces this module with one that holds them.
import { readdir, readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { InputError } from "../lib/rule/input_error.ts";
import { VECTOR_INDEX, type VectorFiles } from "./load.ts";

const ROOT = new URL("../vectors/", import.meta.url);

export function builtInVectors(): VectorFiles {
  if (ROOT.protocol === "file:") {
    const root = fileURLToPath(ROOT);
    return {
      list: async () => (await readdir(root, { recursive: true })).map((path) => path.replaceAll("\\", "/")),
      read: (path) => readFile(root + path),
    };
  }
  return {
    // A web server lists no folder.
    list: async () => new TextDecoder().decode(await download(VECTOR_INDEX)).split(/\r?\n/),
    read: download,
  };
}

async function download(path: string): Promise<Uint8Array> {
  const url = new URL(path.split("/").map(encodeURIComponent).join("/"), ROOT);
  const response = await fetch(url).catch((error: Error) => {
    throw new InputError(`Can't read ${url}: ${error.message}.`);
  });
  const bytes = new Uint8Array(await response.arrayBuffer());
  if (!response.ok) throw new InputError(`Can't read ${url}: the server answered ${response.status}.`);
  return bytes;
}

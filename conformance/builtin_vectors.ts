// Where the vectors that come with codeclint are. A bundle or a binary replaces this module with one that holds them.
import { InputError } from "../lib/rule/input_error.ts";
import { VECTOR_INDEX, type VectorFiles } from "./load.ts";

export async function builtInVectors(root: URL = new URL("../vectors/", import.meta.url)): Promise<VectorFiles> {
  if (root.protocol === "file:") {
    const { readdir, readFile } = await import("node:fs/promises");
    const folder = (await import("node:url")).fileURLToPath(root);
    const names = await readdir(folder, { recursive: true }).catch(missing);
    return {
      list: () => Promise.resolve(names.map((path) => path.replaceAll("\\", "/"))),
      read: (path) => readFile(folder + path).catch(missing),
    };
  }
  const read = (path: string): Promise<Uint8Array> =>
    download(new URL(path.split("/").map(encodeURIComponent).join("/"), root));
  // A web server lists no folder.
  return { list: async () => new TextDecoder().decode(await read(VECTOR_INDEX)).split(/\r?\n/), read };
}

function missing(error: Error): never {
  throw new InputError(`Can't read the built-in vectors: ${error.message}.`);
}

async function download(url: URL): Promise<Uint8Array> {
  const response = await fetch(url).catch((error: Error) => {
    throw new InputError(`Can't read ${url}: ${error.message}.`);
  });
  const bytes = new Uint8Array(await response.arrayBuffer());
  if (!response.ok) throw new InputError(`Can't read ${url}: the server answered ${response.status}.`);
  return bytes;
}

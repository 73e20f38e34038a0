// From source, three modules find packages and files at run time. A bundle holds these in their place.
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { XML_PACKAGE } from "../../lib/text/xml_parser.ts";
import { loadAssets, RASTERIZER_PACKAGE } from "../../lib/plot/assets.ts";
import { filesUnder } from "../generated_files.ts";

/** The file names that the bundler gives to the replacements that hold data. */
export const EMBEDDED_CHUNK: RegExp = /\b(assets|builtin_vectors)-\w+\.js$/;

/** The source of each replacement, by the path of the module that it stands for. */
export async function replacementModules(): Promise<Map<string, string>> {
  const { wasm, font } = await loadAssets();
  const decoder = `import { unpack } from "${import.meta.resolve("./unpack.ts")}";`;
  const paths = filesUnder("vectors");
  const vectors = paths.map((path) => Deno.readFileSync(path));
  let end = 0;
  const ranges = paths.map((path, k) => [path.slice("vectors/".length), [end, end += vectors[k].length]]);
  return new Map([
    [
      "lib/text/xml_parser.ts",
      `export const loadXmlParser = async () => (await import("${XML_PACKAGE}")).parseXml;`,
    ],
    [
      "lib/plot/assets.ts",
      `${decoder}
      import * as rasterizer from "${RASTERIZER_PACKAGE}";
      export async function loadAssets() {
        return { rasterizer, wasm: await unpack("${pack(wasm)}"), font: await unpack("${pack(font)}") };
      }`,
    ],
    [
      "conformance/builtin_vectors.ts",
      `${decoder}
      export async function builtInVectors() {
        const files = new Map(${JSON.stringify(ranges)});
        const all = await unpack("${pack(Buffer.concat(vectors))}");
        return { list: async () => [...files.keys()], read: async (path) => all.slice(...files.get(path)) };
      }`,
    ],
  ]);
}

function pack(bytes: Uint8Array): string {
  return gzipSync(bytes, { level: 9 }).toString("base64");
}

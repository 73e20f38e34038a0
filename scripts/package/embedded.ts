// From source, three modules find packages and files at run time. A bundle holds these in their place.
import { Buffer } from "node:buffer";
import { XML_PACKAGE } from "../../lib/text/xml_parser.ts";
import { loadAssets, RASTERIZER_PACKAGE } from "../../lib/plot/assets.ts";
import { filesUnder } from "../generated_files.ts";

/** The file names that the bundler gives to the replacements that hold data. */
export const EMBEDDED_CHUNK: RegExp = /\b(assets|builtin_vectors)-\w+\.js$/;

/** The source of each replacement, by the path of the module that it stands for. */
export async function replacementModules(): Promise<Map<string, string>> {
  const { wasm, font } = await loadAssets();
  const decoder = `import { fromBase64 } from "${import.meta.resolve("./base64.ts")}";`;
  const vectors = filesUnder("vectors").map((path) => [path.slice("vectors/".length), base64(Deno.readFileSync(path))]);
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
        return { rasterizer, wasm: fromBase64("${base64(wasm)}"), font: fromBase64("${base64(font)}") };
      }`,
    ],
    [
      "conformance/builtin_vectors.ts",
      `${decoder}
      export async function builtInVectors() {
        const files = new Map(${JSON.stringify(vectors)});
        return { list: async () => [...files.keys()], read: async (path) => fromBase64(files.get(path)) };
      }`,
    ],
  ]);
}

function base64(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString("base64");
}

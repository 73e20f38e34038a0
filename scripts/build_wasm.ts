// Assembles every lib/**/NAME.wat into NAME_wasm.ts beside it. With --check, fails if one is out of date.
import wabt from "npm:wabt@1.0.39";
import { filesUnder, syncGeneratedFiles } from "./generated_files.ts";

const assembler = await wabt();
const files = new Map<string, string>();
for (const path of filesUnder("lib").filter((path) => path.endsWith(".wat"))) {
  const name = path.slice(path.lastIndexOf("/") + 1, -".wat".length);
  const module = assembler.parseWat(path, Deno.readTextFileSync(path), { simd: true, bulk_memory: true });
  module.validate();
  const rows = module.toBinary({}).buffer.join(", ").match(/.{1,114}(,|$)/g)!.map((row) => `  ${row.trim()}`);
  files.set(
    path.replace(/\.wat$/, "_wasm.ts"),
    `// Generated from ${name}.wat by \`deno task wasm\`.\n` +
      `export const ${name.toUpperCase()}_WASM: Uint8Array<ArrayBuffer> = new Uint8Array([\n${rows.join("\n")},\n]);\n`,
  );
}
syncGeneratedFiles(files, "deno task wasm");

import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { filesUnder } from "./generated_files.ts";

const LIBRARY =
  "bits rule media text http hdr10 hdr10plus dovi hevc av1 container validate manifest pixels rewrite fix plot report";
const LAYERS = [...LIBRARY.split(" ").map((name) => `lib/${name}/`), "conformance/", "cli/"];
const layerOf = (path) => LAYERS.findIndex((layer) => path.startsWith(layer));

const imports = ["lib", "conformance", "cli"].flatMap(filesUnder).filter((path) => /(?<!_test)\.ts$/.test(path))
  .flatMap((path) => {
    const code = Deno.readTextFileSync(path).replace(/\/\*[^]*?\*\//g, "");
    return [...code.matchAll(/(?:\bfrom |\bimport\(\s*)"((?:\.|node:|npm:|jsr:|https?:)[^"]+)"/g)].map((
      [whole, specifier],
    ) => ({ path, specifier, isLazy: whole.startsWith("import(") }));
  });

Deno.test("imports run one way, from the command line down to the bits", () => {
  assert.ok(imports.length > 500);
  const wrong = imports.filter(({ path, specifier }) => {
    // The catalog lists the rules of every folder.
    if (path === "lib/validate/catalog.ts" && specifier.endsWith("/all_rules.ts")) return false;
    const target = layerOf(join(dirname(path), specifier));
    return specifier.endsWith(".ts") && (target < 0 || target > layerOf(path));
  });
  assert.deepEqual(wrong, []);
});

Deno.test("lib/ imports nothing of one runtime, and packages are pinned", () => {
  const allowed = ({ path, specifier }) =>
    specifier.startsWith(".") || /^npm:.+@\d+\.\d+\.\d+/.test(specifier) ||
    (specifier.startsWith("node:") && !path.startsWith("lib/"));
  assert.deepEqual(imports.filter((entry) => !allowed(entry)), []);
});

Deno.test("no test changes the current folder, which the test files share when they run in parallel", () => {
  const tests = ["lib", "conformance", "cli", "scripts"].flatMap(filesUnder).filter((path) =>
    path.endsWith("_test.ts")
  );
  assert.deepEqual(tests.filter((path) => /\.chdir\(/.test(Deno.readTextFileSync(path))), []);
});

Deno.test("no module imports itself through others, not even for a type", () => {
  const graph = new Map();
  for (const { path, specifier, isLazy } of imports) {
    if (!isLazy && specifier.startsWith(".")) {
      graph.set(path, [...graph.get(path) ?? [], join(dirname(path), specifier)]);
    }
  }
  const done = new Set();
  const visit = (path, chain) => {
    assert.ok(!chain.includes(path), [...chain.slice(chain.indexOf(path)), path].join(" > "));
    if (!done.has(path)) { for (const next of graph.get(path) ?? []) visit(next, [...chain, path]); }
    done.add(path);
  };
  for (const path of graph.keys()) visit(path, []);
});

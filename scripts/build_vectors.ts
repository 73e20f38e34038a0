// Builds vectors/X/NAME.json from each scripts/vectors/X/NAME_suite.ts. With --check, fails if one is out of date.
// Any other argument picks the suites whose name starts with it; without one, the index is built too.
import { dirname } from "node:path";
import { VECTOR_INDEX } from "../conformance/load.ts";
import { formatVersionOf } from "../conformance/suite.ts";
import { filesUnder, syncGeneratedFiles } from "./generated_files.ts";
import { withPictures } from "./vectors/decoding.ts";
import type { SuiteRecipe } from "./vectors/recipe.ts";

const prefix = Deno.args.find((arg) => !arg.startsWith("-")) ?? "";
const files = new Map<string, string>();
for (const path of filesUnder("scripts/vectors").filter((path) => path.endsWith("_suite.ts"))) {
  const name = path.slice("scripts/vectors/".length, -"_suite.ts".length).replaceAll("_", "-");
  if (!name.startsWith(prefix)) continue;
  const { suite }: { suite: SuiteRecipe } = await import(`../${path}`);
  const built = await Promise.all(suite.vectors.flat().map((one) => withPictures(one, dirname(`vectors/${name}`))));
  // One line for each key of a vector keeps the files short and their diffs readable.
  const vectors = built.map((vector) => {
    const members = Object.entries(vector).filter(([, value]) => value !== undefined)
      .map(([key, value]) => `      "${key}": ${JSON.stringify(value)}`);
    return `    {\n${members.join(",\n")}\n    }`;
  });
  const formatVersion = Math.max(1, ...built.map(formatVersionOf));
  const head = JSON.stringify({ formatVersion, name, description: suite.description }, null, 2);
  files.set(`vectors/${name}.json`, `${head.slice(0, -2)},\n  "vectors": [\n${vectors.join(",\n")}\n  ]\n}\n`);
}
if (prefix === "") {
  const suites = new Set([...filesUnder("vectors").filter((path) => path.endsWith(".json")), ...files.keys()]);
  files.set(`vectors/${VECTOR_INDEX}`, [...suites].sort().map((path) => `${path.slice("vectors/".length)}\n`).join(""));
}
syncGeneratedFiles(files, "deno task vectors");

// Measures the tests: changes one expression at a time, and counts the changes that make a test fail.
import { existsSync } from "node:fs";
import { parseArgs } from "node:util";
import { draw, mutantsOf } from "./mutate/mutants.ts";
import { Trial } from "./mutate/trial.ts";
import { run } from "./package/process.ts";

const USAGE = `Usage: deno task mutate [OPTIONS] [MUTANT...]
  MUTANT         The id of a mutant, or FILE:LINE for all mutants of a line. Without one, mutants are drawn.
  --count N      How many to draw. Default: 100.
  --seed N       Default: 1.
  --files REGEX  The source files to change. Default: the models, the containers and rewriting.
  --tests REGEX  The test files to run. Default: those that cover the default source files.
  --list         Print the mutants, and run no test.`;

const HEVC_MODELS = "hrd/|(models|output_model|output_queue|dpb_checker|picture_order|reference_pictures)\\.ts";
const FILES = `^lib/(hevc/(${HEVC_MODELS})|av1/model/|rewrite/|container/)`;
const TESTS = "^(lib/(hevc|av1|container|rewrite|validate|fix)/|conformance/vectors|scripts/fuzz/writing|cli/\\w+_job)";

async function main(): Promise<number> {
  const { values, positionals: named } = parseArgs({
    args: Deno.args,
    allowPositionals: true,
    options: {
      count: { type: "string", default: "100" },
      seed: { type: "string", default: "1" },
      files: { type: "string", default: FILES },
      tests: { type: "string", default: TESTS },
      list: { type: "boolean" },
      help: { type: "boolean" },
    },
  });
  if (values.help || ![values.count, values.seed].every((text) => /^\d{1,9}$/.test(text))) {
    console.error(USAGE);
    return values.help ? 0 : 2;
  }
  const [sources, tests] = [new RegExp(values.files), new RegExp(values.tests)];

  const { stdout } = await run(["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  const files = stdout.split("\0").filter((path) => existsSync(path));
  using trial = new Trial(files);
  Deno.addSignalListener("SIGINT", () => {
    trial[Symbol.dispose]();
    Deno.exit(130);
  });

  const all = files.filter((path) => /(?<!_test|_wasm)\.ts$/.test(path) && sources.test(path))
    .flatMap((path) => mutantsOf(path, trial.read(path)));
  const matches = named.map((name) => all.filter(({ id, path, line }) => name === id || name === `${path}:${line}`));
  const unknown = named.filter((_, i) => matches[i].length === 0);
  if (unknown.length > 0) {
    console.error(`No such mutant in the files of --files: ${unknown.join(", ")}. Its line may have changed.`);
    return 2;
  }
  const mutants = named.length > 0 ? [...new Set(matches.flat())] : draw(all, +values.seed, +values.count);

  const testFiles = values.list ? [] : files.filter((path) => path.endsWith("_test.ts") && tests.test(path));
  console.log(`${mutants.length} of ${all.length} possible mutants, ${testFiles.length} test files.`);
  for (const test of await trial.survey(testFiles, mutants)) console.log(`Not used, as it fails already: ${test}`);

  let total = 0;
  for (const mutant of mutants) {
    const { id, path, line, original, replacement } = mutant;
    console.log(`${id} ${path}:${line}  ${`${original}  ->  ${replacement}`.replace(/\s*\n\s*/g, " ")}`);
    if (values.list) continue;
    const { caught, reason } = await trial.judge(mutant);
    console.log(`  ${caught ? "caught" : "SURVIVED"}: ${reason}`);
    if (caught) total++;
  }
  if (!values.list) console.log(`${total} of ${mutants.length} mutants were caught.`);
  return 0;
}

try {
  Deno.exit(await main());
} catch (error) {
  console.error((error as Error).message);
  Deno.exit(2);
}

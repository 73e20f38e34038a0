// A seeded mutation fuzzer for every parser and command. docs/limits.md tells how to use it.
import { parseArgs } from "node:util";
import { cpuSeconds, type Failure, runWatched } from "./fuzz/watchdog.ts";

const USAGE = `Usage: deno task fuzz [OPTIONS]
  --count N      How many inputs to try. Default: 10000.
  --seed N       Default: 1.
  --target NAME  Only the targets whose names start with NAME.
  --case N       Replay one case of the run that --seed and --target define.
  --save DIR     With --case: write its inputs to DIR.
  --verbose      List the cases of each target.
  --worst        Run the worst cases instead. --target is then a regular expression for their names.
  --size N       With --worst: how many MiB an endless input gets. Default: 4.`;

const { values } = parseArgs({
  args: Deno.args,
  options: {
    count: { type: "string", default: "10000" },
    seed: { type: "string", default: "1" },
    target: { type: "string" },
    case: { type: "string" },
    save: { type: "string" },
    verbose: { type: "boolean" },
    worst: { type: "boolean" },
    size: { type: "string", default: "4" },
    help: { type: "boolean" },
  },
});
if (
  values.help || ![values.count, values.seed, values.size, values.case ?? "0"].every((text) => /^\d{1,9}$/.test(text))
) {
  console.error(USAGE);
  Deno.exit(values.help ? 0 : 2);
}

if (values.worst) {
  const { runWorstCases } = await import("./fuzz/worst.ts");
  const failures = await runWorstCases(new RegExp(values.target ?? ""), Number(values.size));
  console.log(`${failures} failures.`);
  Deno.exit(failures > 0 ? 1 : 0);
}

/** Failures are of one kind if they have the same message, but for its numbers, and are thrown in the same place. */
function kindOf({ detail }: Failure): string {
  const [message, place = ""] = detail.split("\n    at ");
  return `${message.replace(/-?\d+/g, "").replace(/".*(?=.{24}\b(NaN|undefined))/s, "").slice(0, 70)} ${place}`;
}

const { target, save } = values;
const [seed, replay] = [Number(values.seed), values.case !== undefined];
const from = Number(values.case ?? 0);
const count = replay ? 1 : Number(values.count);
const kinds = new Map<string, number>();
const totals = new Map<string, [cases: number, refused: number]>();
let inputs = 0;

await runWatched({ seed, from, to: from + count, target, replay }, ({ failure, input, done, tally }) => {
  if (done) console.log(`${done} inputs after ${cpuSeconds().toFixed(0)} s of processor time.`);
  if (input) {
    const path = save && input.bytes.length > 0 && `${save}/case-${from}-${inputs++}.bin`;
    if (path) Deno.mkdirSync(values.save!, { recursive: true });
    if (path) Deno.writeFileSync(path, input.bytes);
    console.log(`${input.name}, ${input.bytes.length} bytes${path ? `: ${path}` : ""}`);
  }
  if (failure) {
    const kind = kindOf(failure);
    kinds.set(kind, (kinds.get(kind) ?? 0) + 1);
    if (kinds.get(kind)! > 1) return;
    console.log(`${failure.target ?? "watchdog"}: ${failure.detail.split("\n").slice(0, replay ? 20 : 4).join("\n")}`);
    console.log(
      `  Replay: deno task fuzz --seed ${seed}${target ? ` --target ${target}` : ""} --case ${failure.index}\n`,
    );
  }
  for (const [name, [cases, refused]] of Object.entries(tally ?? {})) {
    const before = totals.get(name) ?? [0, 0];
    totals.set(name, [before[0] + cases, before[1] + refused]);
  }
});

for (const [name, [cases, refused]] of values.verbose ? [...totals].sort() : []) {
  console.log(`${name.padEnd(24)} ${`${cases}`.padStart(7)} inputs, ${refused} ended in an InputError`);
}
for (const [kind, times] of kinds) console.log(`${`${times}`.padStart(6)} x ${kind}`);
const failures = [...kinds.values()].reduce((sum, times) => sum + times, 0);
const time = `${(performance.now() / 1000).toFixed(0)} s, ${cpuSeconds().toFixed(0)} s of processor time`;
console.log(`${count} inputs with seed ${seed} in ${time}: ${failures} failures of ${kinds.size} kinds.`);
Deno.exit(failures > 0 ? 1 : 0);

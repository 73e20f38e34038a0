// Times codeclint against the peers on PATH, and prints the tables of docs/performance.md, which has the method.
// The targets that were missed go to standard error.
// Usage: bench.ts [--runs N] [--keep FOLDER] [--only PATTERN] [GROUP ...]. CODECLINT names another command to time.
import { parseArgs } from "node:util";
import { GROUPS, type Growth, type Race } from "./bench/cases.ts";
import { Inputs } from "./bench/inputs.ts";
import { isOnPath, measure, type Measurement, median, ownMegabytes } from "./bench/process.ts";
import { GROWTH_HEAD, growthRow, RACE_HEAD, raceRow } from "./bench/tables.ts";

const MAX_VALIDATE_MEGABYTES = 150;
const MAX_TIME_GROWTH = 11;
const MAX_MEMORY_GROWTH = 1.25;

const { values, positionals } = parseArgs({
  args: Deno.args,
  allowPositionals: true,
  options: { runs: { type: "string", default: "5" }, keep: { type: "string" }, only: { type: "string", default: "" } },
});
const missing = ["ffmpeg", "x265", "mkvmerge", "time"].filter((program) => !isOnPath(program));
const unknown = positionals.filter((name) => !(name in GROUPS));
if (missing.length > 0 || unknown.length > 0) {
  console.error(
    missing.length > 0
      ? `The benchmark needs ${missing.join(", ")} on PATH.`
      : `The groups are ${Object.keys(GROUPS).join(", ")}.`,
  );
  Deno.exit(2);
}

const codeclint = Deno.env.get("CODECLINT")?.split(" ") ?? [Deno.execPath(), "run", "-A", "cli/main.ts"];
const folder = values.keep ?? Deno.makeTempDirSync({ prefix: "codeclint-bench-" });
Deno.mkdirSync(folder, { recursive: true });
const inputs = new Inputs(folder, codeclint, values.keep !== undefined);
const missed: string[] = [];
try {
  for (const name of positionals.length > 0 ? positionals : Object.keys(GROUPS)) {
    console.log(`\nGroup \`${name}\`:`);
    let head: string | undefined;
    for await (const item of GROUPS[name](inputs)) {
      if (!new RegExp(values.only).test(item.work)) continue;
      const wanted = "peers" in item ? RACE_HEAD : GROWTH_HEAD;
      if (wanted !== head) console.log(`\n${head = wanted}`);
      console.log("peers" in item ? race(item).join("\n") : growth(item));
    }
    inputs.removeLarge();
  }
} finally {
  if (!values.keep) Deno.removeSync(folder, { recursive: true });
}
console.error(missed.length > 0 ? `\nTargets that were missed:\n${missed.join("\n")}` : "\nNo target was missed.");

/** Runs the commands in turn, after one round that warms the caches, and gives each one's measurements. */
function inTurn(commands: string[][], rounds: number): Measurement[][] {
  const results = commands.map((): Measurement[] => []);
  for (let round = 0; round <= rounds; round++) {
    commands.forEach((command, i) => {
      if (round === 0 && i > 0 && rounds === 1) return;
      // Without this, a run would pay for truncating and writing back the output of the one before.
      new Deno.Command("sh", { args: ["-c", 'rm -f "$0"/output*; sync', folder] }).outputSync();
      const result = measure(command);
      if (round > 0) results[i].push(result);
    });
  }
  return results;
}

function summary(runs: Measurement[]): Measurement {
  return {
    seconds: median(runs.map(({ seconds }) => seconds)),
    megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)),
  };
}

function race({ work, args, peers, megabytes, repeat = 1 }: Race): string[] {
  const present = peers.filter(({ commands, programs }) =>
    (programs ?? commands.map(([name]) => name)).every(isOnPath)
  );
  const [ours, ...others] = inTurn(
    [[...codeclint, ...args], ...present.flatMap(({ commands }) => commands)],
    Math.ceil(repeat * Number(values.runs)),
  );
  const own = summary(ours);
  if (args.includes("--decode")) own.megabytes = ownMegabytes([...codeclint, ...args]);
  expectAtMost(work, "MB", own.megabytes, megabytes ?? (args[0] === "validate" ? MAX_VALIDATE_MEGABYTES : Infinity));
  if (peers.length === 0) return [raceRow(work, own)];
  return peers.map((peer) => {
    if (!present.includes(peer)) return raceRow(work, own, peer.name);
    const [theirs] = others.splice(0, peer.commands.length).sort((a, b) => summary(a).seconds - summary(b).seconds);
    const ratio = median(theirs.map(({ seconds }, i) => seconds / ours[i].seconds));
    if (peer.target && ratio < peer.target) {
      missed.push(`- ${work}: the ratio to ${peer.name} is ${ratio.toFixed(2)}, below ${peer.target.toFixed(2)}.`);
    }
    return raceRow(work, own, peer.name, summary(theirs), ratio);
  });
}

function growth({ work, inputs }: Growth): string {
  const commands = inputs.map((path) => [...codeclint, "validate", path]);
  const [short, long] = inTurn(commands, Number(values.runs)).map(summary);
  expectAtMost(work, "times the time", long.seconds / short.seconds, MAX_TIME_GROWTH);
  expectAtMost(work, "times the memory", long.megabytes / short.megabytes, MAX_MEMORY_GROWTH);
  expectAtMost(work, "MB", long.megabytes, MAX_VALIDATE_MEGABYTES);
  return growthRow(work, short, long);
}

function expectAtMost(work: string, unit: string, value: number, most: number): void {
  if (value > most) missed.push(`- ${work}: ${value.toPrecision(3)} ${unit}, above ${most}.`);
}

// Times codeclint against the peers on PATH, and prints Markdown tables. docs/performance.md has the method.
// Usage: bench.ts [--runs N] [--keep FOLDER] [--only PATTERN] [GROUP ...]. CODECLINT names another command to time.
import { parseArgs } from "node:util";
import { GROUPS, type Growth, type Race } from "./bench/cases.ts";
import { Inputs } from "./bench/inputs.ts";
import { isOnPath, measure, type Measurement, median, ownMegabytes } from "./bench/process.ts";

const MAX_VALIDATE_MEGABYTES = 150;
const MAX_TIME_GROWTH = 11;
const MAX_MEMORY_GROWTH = 1.25;

const { values, positionals } = parseArgs({
  args: Deno.args,
  allowPositionals: true,
  options: { runs: { type: "string", default: "5" }, keep: { type: "string" }, only: { type: "string", default: "" } },
});
const missing = ["ffmpeg", "x265", "time"].filter((program) => !isOnPath(program));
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
const inputs = new Inputs(folder, codeclint);
const growthRows: string[] = [];
try {
  console.log("| Work | codeclint | Against | Its time | Ratio | Target | Result |\n|---|---|---|---|---|---|---|");
  for (const name of positionals.length > 0 ? positionals : Object.keys(GROUPS)) {
    for await (const item of GROUPS[name](inputs)) {
      if (!new RegExp(values.only).test(item.work)) continue;
      if ("peers" in item) race(item);
      else growthRows.push(growth(item));
    }
    if (!values.keep) inputs.removeLarge();
  }
  if (growthRows.length > 0) {
    console.log("\n| `validate` at ten times the input | Time | Memory | Result |\n|---|---|---|---|");
    console.log(growthRows.join("\n"));
  }
} finally {
  if (!values.keep) Deno.removeSync(folder, { recursive: true });
}

/** Runs the commands in turn, after one round that warms the caches, and gives each one's measurements. */
function inTurn(commands: string[][], rounds: number, status?: number): Measurement[][] {
  const results = commands.map((): Measurement[] => []);
  for (let round = 0; round <= rounds; round++) {
    commands.forEach((command, i) => {
      if (round === 0 && i > 0 && rounds === 1) return;
      // Without this, a run would pay for truncating and writing back the output of the one before.
      new Deno.Command("sh", { args: ["-c", 'rm -f "$0"/output*; sync', folder] }).outputSync();
      const result = measure(command, status);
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

function shown({ seconds, megabytes }: Measurement): string {
  return `${seconds.toPrecision(seconds < 0.1 ? 2 : 3)} s, ${Math.round(megabytes)} MB`;
}

function race({ work, args, peers, megabytes, repeat = 1 }: Race): void {
  const present = peers.filter(({ commands, programs }) =>
    (programs ?? commands.map(([name]) => name)).every(isOnPath)
  );
  const [ours, ...others] = inTurn(
    [[...codeclint, ...args], ...present.flatMap(({ commands }) => commands)],
    Math.ceil(repeat * Number(values.runs)),
  );
  const own = summary(ours);
  if (args.includes("--decode")) own.megabytes = ownMegabytes([...codeclint, ...args]);
  if (megabytes) {
    console.log(
      `| ${work} | ${shown(own)} | | | | ${megabytes} MB | ${own.megabytes < megabytes ? "met" : "**missed**"} |`,
    );
  }
  for (const peer of peers) {
    const row = `| ${work} | ${shown(own)} | ${peer.name} |`;
    if (!present.includes(peer)) {
      console.log(`${row} not on PATH | | | |`);
      continue;
    }
    const [theirs] = others.splice(0, peer.commands.length).sort((a, b) => summary(a).seconds - summary(b).seconds);
    const ratio = median(theirs.map(({ seconds }, i) => seconds / ours[i].seconds));
    const met = ratio >= peer.target && (args[0] !== "validate" || megabytes || own.megabytes < MAX_VALIDATE_MEGABYTES);
    console.log(
      `${row} ${shown(summary(theirs))} | ${ratio.toFixed(2)} | ${Number(peer.target.toFixed(2))} | ${
        met ? "met" : "**missed**"
      } |`,
    );
  }
}

function growth({ work, inputs, status }: Growth): string {
  const [short, long] = inTurn(inputs.map((path) => [...codeclint, "validate", path]), Number(values.runs), status).map(
    summary,
  );
  const [time, memory] = [long.seconds / short.seconds, long.megabytes / short.megabytes];
  const met = time <= MAX_TIME_GROWTH && memory <= MAX_MEMORY_GROWTH && long.megabytes < MAX_VALIDATE_MEGABYTES;
  const megabytes = `${Math.round(short.megabytes)} to ${Math.round(long.megabytes)} MB`;
  return `| ${work} | ×${time.toFixed(1)} | ×${memory.toFixed(2)} (${megabytes}) | ${met ? "met" : "**missed**"} |`;
}

// Runs each worst case in a process of its own, which is the only way to learn its peak memory.
import process from "node:process";
import { InputError } from "../../lib/rule/input_error.ts";
import { cpuSeconds } from "./watchdog.ts";
import { inputs, type WorstCase, type WorstCases } from "./worst/case.ts";

/** A process loads only the group of its case, so that it starts with about as much memory as the command does. */
const GROUPS: Readonly<Record<string, () => Promise<WorstCases>>> = {
  streams: async () => (await import("./worst/streams.ts")).STREAM_CASES,
  containers: async () => (await import("./worst/containers.ts")).CONTAINER_CASES,
  texts: async () => (await import("./worst/texts.ts")).TEXT_CASES,
  manifests: async () => (await import("./worst/manifests.ts")).MANIFEST_CASES,
};

const MAX_VALIDATE_MB = 150;
/** Here garbage builds up past that bound before the engine collects it. docs/limits.md names both. */
const KNOWN_EXCESS_MB: Readonly<Record<string, number>> = {
  "validate AV1: sequence headers in turn": 250,
  "validate Matroska: blocks that inflate": 250,
};
const MAX_OTHER_MB = 1024;
const MAX_REFUSAL_SECONDS = 1;
/** Work that grows faster than its input passes this. */
const allowedSeconds = (mebibytes: number): number => 20 + 5 * mebibytes;

interface Measured {
  text: string;
  seconds: number;
  megabytes: number;
}

/** Runs the cases whose names match `pattern`, prints a line for each, and gives the number of failures. */
export async function runWorstCases(pattern: RegExp, mebibytes: number): Promise<number> {
  const env = { NO_COLOR: "1", DENO_V8_FLAGS: `--max-old-space-size=${MAX_OTHER_MB}` };
  let failures = 0;
  for (const { group, name, limit, validates } of (await allCases()).filter(({ name }) => pattern.test(name))) {
    const script = `ulimit -c 0; ulimit -t ${allowedSeconds(mebibytes)}; exec "$@"`;
    const args = ["-c", script, "sh", Deno.execPath(), "run", "-A", import.meta.url, group, name, `${mebibytes}`];
    const { success, signal, stdout, stderr } = await new Deno.Command("sh", { args, env }).output();
    const decoder = new TextDecoder();
    const { text, seconds, megabytes }: Measured = success
      ? JSON.parse(decoder.decode(stdout))
      : { text: decoder.decode(stderr).replace(/\s+/g, " "), seconds: 0, megabytes: 0 };
    const fault = [
      !success && (signal ? `ended by ${signal}` : "crashed"),
      megabytes > (validates ? KNOWN_EXCESS_MB[name] ?? MAX_VALIDATE_MB : MAX_OTHER_MB) && "too much memory",
      limit && seconds > MAX_REFUSAL_SECONDS && "refused too slowly",
      limit && !limit.test(text) && "limit not named",
    ].find(Boolean);
    if (fault) failures++;
    const figures = `${seconds.toFixed(2).padStart(6)} s ${megabytes.toFixed(0).padStart(4)} MB`;
    console.log(
      `${name.padEnd(52)}${figures}  ${fault ? `FAILED, ${fault}: ${text.slice(0, 300)}` : text.slice(0, 60)}`,
    );
  }
  return failures;
}

async function allCases(): Promise<(WorstCase & { group: string; name: string })[]> {
  const lists = Object.entries(GROUPS).map(async ([group, load]) =>
    Object.entries(await load()).map(([name, worst]) => ({ ...worst, group, name }))
  );
  return (await Promise.all(lists)).flat();
}

if (import.meta.main) {
  const [group, name, mebibytes] = Deno.args;
  const cases = await GROUPS[group]();
  let start = cpuSeconds();
  inputs.onReady = () => {
    start = cpuSeconds();
    inputs.onReady = undefined;
  };
  const result = await (async () => await cases[name].run(Number(mebibytes) * 2 ** 20))().catch((error) =>
    error instanceof InputError ? error.message : Promise.reject(error)
  );
  const measured: Measured = {
    text: typeof result === "string" ? result.slice(0, 10_000).replace(/\s+/g, " ") : "",
    seconds: cpuSeconds() - start,
    megabytes: process.resourceUsage().maxRSS * 1024 / 1e6,
  };
  console.log(JSON.stringify(measured));
}

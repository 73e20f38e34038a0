// Shows the matrix of FFmpeg, dav1d and aomdec on official streams, then builds and runs the adapters of docs/adapters.
//
//     deno run -A scripts/check_adapters.ts STREAMS [decoders] [python] [rust]
//
// STREAMS is a folder with the streams that the suites in scripts/official name. It exits 1 on a failure that is not
// recorded, and if an adapter passes nothing or a stream is missing.
import { resolve } from "node:path";
import { runCli } from "./run_cli.ts";

/** What is built here is kept, so that the next run is quick. */
const BUILD = resolve("dist/adapters");
const [streams, ...parts] = Deno.args;
const OFFICIAL = ["scripts/official", "--streams", streams, "--known-failures", "scripts/official/known_failures.json"];

async function run(program: string, ...args: string[]): Promise<void> {
  const { success } = await new Deno.Command(program, { args }).spawn().status;
  if (!success) throw new Error(`${program} ${args.join(" ")} failed.`);
}

async function conformance(...args: string[]): Promise<void> {
  const report = `${BUILD}/report.json`;
  const { status, stdout, stderr } = await runCli(["conformance", ...args, "-v", "-f", "json", "-o", report]);
  console.log(stdout + stderr);
  if (status !== 0) return void (Deno.exitCode = 1);
  const { implementations, leftOut } = JSON.parse(Deno.readTextFileSync(report));
  if (leftOut || implementations.some(({ summary }: { summary: { pass: number } }) => summary.pass === 0)) {
    console.log("FAIL: a stream was not run, or an adapter passed nothing.");
    Deno.exitCode = 1;
  }
}

const CHECKS: Record<string, () => Promise<void>> = {
  decoders: () =>
    conformance(...OFFICIAL, ...["ffmpeg", "dav1d", "aomdec"].flatMap((name) => ["--adapter", `${name}-decode`])),

  async python(): Promise<void> {
    const folder = "docs/adapters/python";
    await run("python3", "-m", "venv", `${BUILD}/venv`);
    await run(`${BUILD}/venv/bin/pip`, "install", "--quiet", "-r", `${folder}/requirements.txt`);
    Deno.env.set("PATH", `${BUILD}/venv/bin:${Deno.env.get("PATH")}`);
    const adapter = [
      "--adapter",
      `python3 ${folder}/pyav_adapter.py`,
      "--known-failures",
      `${folder}/known-failures.json`,
    ];
    await conformance(...OFFICIAL, ...adapter);
    await conformance("--only", "hevc/ordinary", "--only", "av1/ordinary", "--timeout", "60", ...adapter);
  },

  async rust(): Promise<void> {
    const folder = "docs/adapters/rust";
    await run(
      "cargo",
      "build",
      "--quiet",
      "--locked",
      "--manifest-path",
      `${folder}/Cargo.toml`,
      "--target-dir",
      BUILD,
    );
    Deno.env.set("PATH", `${BUILD}/debug:${Deno.env.get("PATH")}`);
    await conformance(
      "--only",
      "hevc",
      "--adapter",
      "scuffle-adapter",
      "--known-failures",
      `${folder}/known-failures.json`,
    );
  },
};

if (streams === undefined || parts.some((part) => !Object.hasOwn(CHECKS, part))) {
  console.error("Usage: deno run -A scripts/check_adapters.ts STREAMS [decoders] [python] [rust]");
  Deno.exit(2);
}
Deno.mkdirSync(BUILD, { recursive: true });
for (const part of parts.length > 0 ? parts : Object.keys(CHECKS)) await CHECKS[part]();

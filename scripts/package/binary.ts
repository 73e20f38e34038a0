// Compiles the bundle to standalone binaries, with Deno or with Bun.
import { join, resolve } from "node:path";
import { VERSION } from "../../cli/version.ts";
import { withTempDir } from "../run_cli.ts";
import { writeJavaScript } from "./javascript.ts";
import { attempt, npm, run } from "./process.ts";

const BUN_VERSION = "1.4.4";

/** Bun's name of each target, by Deno's. */
export const TARGETS: Readonly<Record<string, string>> = {
  "x86_64-unknown-linux-gnu": "linux-x64",
  "aarch64-unknown-linux-gnu": "linux-aarch64",
  "x86_64-apple-darwin": "darwin-x64",
  "aarch64-apple-darwin": "darwin-aarch64",
  "x86_64-pc-windows-msvc": "windows-x64",
};

export const COMPILERS = ["deno", "bun"] as const;
export type Compiler = typeof COMPILERS[number];

/** One binary to build. */
export interface Build {
  target: string;
  path: string;
}

export function executableName(stem: string, target: string): string {
  return target.includes("windows") ? `${stem}.exe` : stem;
}

/** Without a `compiler`, it takes Deno, or Bun where Deno's runtime can't be downloaded. */
export function writeBinaries(builds: readonly Build[], compiler?: Compiler): Promise<void> {
  return withTempDir(async (folder) => {
    await writeJavaScript(folder);
    await Deno.writeTextFile(join(folder, "package.json"), '{ "type": "module" }');
    for (const { target, path } of builds) {
      const build = { target, path: resolve(path) };
      if (compiler !== "bun" && !await compileWithDeno(build, folder)) {
        if (compiler === "deno") throw new Error("Deno's runtime can't be downloaded. Name a copy in DENORT_BIN.");
        console.log("Deno's runtime can't be downloaded, so the same bundle is compiled with Bun from npm.");
        compiler = "bun";
      }
      if (compiler === "bun") await compileWithBun(build, folder);
      if (target === Deno.build.target) {
        const { stdout } = await run([build.path, "--version"]);
        if (stdout !== `codeclint ${VERSION}\n`) throw new Error(`${path} is not codeclint. Its version is: ${stdout}`);
      }
      console.log(`Wrote ${path} with ${compiler === "bun" ? `Bun ${BUN_VERSION}` : `Deno ${Deno.version.deno}`}.`);
    }
  });
}

/** Returns false if Deno's runtime can't be downloaded. Any other failure throws. */
async function compileWithDeno({ target, path }: Build, cwd: string): Promise<boolean> {
  // Deno opens /dev/stdin and the pipes of a shell's process substitution only with every permission.
  const options = ["--allow-all", "--no-check", "--no-config", "--no-npm", `--target=${target}`, `--output=${path}`];
  const { status, stderr } = await attempt([Deno.execPath(), "compile", ...options, "cli/main.js"], { cwd });
  const downloadFailed = /^Download .*denort/m.test(stderr) && stderr.includes("Setting up base binary");
  if (status !== 0 && !downloadFailed) throw new Error(`deno compile failed:\n${stderr}`);
  return status === 0;
}

function compileWithBun({ target, path }: Build, cwd: string): Promise<void> {
  return withTempDir(async (scratch) => {
    const options = [
      ...["--format=esm", "--splitting", `--outfile=${path}`],
      // A bunfig.toml in the folder that is being checked could otherwise run code.
      ...["dotenv", "bunfig", "tsconfig", "package-json"].map((file) => `--no-compile-autoload-${file}`),
    ];
    // Bytecode starts faster, but is tested only on the kind of machine that made it.
    if (target === Deno.build.target) options.push("--bytecode");
    else options.push(`--target=bun-${TARGETS[target]}`, `--compile-executable-path=${await bunFor(target, scratch)}`);
    await npm(["exec", "--yes", "--", `bun@${BUN_VERSION}`, "build", "--compile", ...options, "cli/main.js"], { cwd });
  });
}

/** Installs the Bun of another system. Unlike Bun's own download, npm keeps to the user's registry and checks hashes. */
async function bunFor(target: string, cwd: string): Promise<string> {
  const name = `@oven/bun-${TARGETS[target]}`;
  await npm(["install", "--force", "--ignore-scripts", "--no-audit", "--prefix=.", `${name}@${BUN_VERSION}`], { cwd });
  return join(cwd, "node_modules", name, "bin", executableName("bun", target));
}

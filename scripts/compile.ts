// Builds the standalone binary dist/codeclint with `deno compile`, or with Bun where Deno's runtime can't be had.
import { join, resolve } from "node:path";
import { VERSION } from "../cli/version.ts";
import { writeJavaScript } from "./package/javascript.ts";
import { thirdPartyNotices } from "./package/notices.ts";
import { attempt, run } from "./package/process.ts";
import { withTempDir } from "./run_cli.ts";

const BUN_VERSION = "1.4.4";
const WINDOWS = Deno.build.os === "windows";
const NAME = WINDOWS ? "dist/codeclint.exe" : "dist/codeclint";
const BINARY = resolve(NAME);

/** Gives false if Deno's runtime can't be downloaded. Any other failure throws. */
async function compileWithDeno(cwd: string): Promise<boolean> {
  // Deno opens /dev/stdin and the pipes of a shell's process substitution only with every permission.
  const options = ["--allow-all", "--no-check", "--no-config", "--no-npm", `--output=${BINARY}`];
  const { status, stderr } = await attempt([Deno.execPath(), "compile", ...options, "cli/main.js"], { cwd });
  const downloadFailed = /^Download .*denort/m.test(stderr) && stderr.includes("Setting up base binary");
  if (status !== 0 && !downloadFailed) throw new Error(`deno compile failed:\n${stderr}`);
  return status === 0;
}

async function compileWithBun(cwd: string): Promise<void> {
  await run([
    ...[WINDOWS ? "npx.cmd" : "npx", "--yes", `bun@${BUN_VERSION}`, "build", "--compile"],
    ...["--format=esm", "--splitting", "--bytecode"],
    // A bunfig.toml in the folder that is being checked could otherwise run code.
    ...["dotenv", "bunfig", "tsconfig", "package-json"].map((file) => `--no-compile-autoload-${file}`),
    ...[`--outfile=${BINARY}`, "cli/main.js"],
  ], { cwd });
}

await Deno.mkdir("dist", { recursive: true });
const compiler = await withTempDir(async (folder) => {
  await writeJavaScript(folder);
  await Deno.writeTextFile(join(folder, "package.json"), '{ "type": "module" }');
  if (await compileWithDeno(folder)) return `Deno ${Deno.version.deno}`;
  console.log(`Deno's runtime can't be downloaded, so the same bundle is compiled with Bun ${BUN_VERSION} from npm.`);
  await compileWithBun(folder);
  return `Bun ${BUN_VERSION}`;
});
const { stdout } = await run([BINARY, "--version"]);
if (stdout !== `codeclint ${VERSION}\n`) throw new Error(`${NAME} is not codeclint. Its version is: ${stdout}`);
await Deno.writeTextFile("dist/THIRD_PARTY_NOTICES.txt", await thirdPartyNotices());
console.log(`Wrote ${NAME} with ${compiler}, and dist/THIRD_PARTY_NOTICES.txt to go with it.`);

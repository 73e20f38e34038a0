// Builds the standalone binary dist/codeclint. With --target, it builds into dist/release, with checksums.
//   deno task compile [--target TARGET|all ...] [--compiler deno|bun]
import { type Arguments, parseArguments, UsageError } from "../cli/command.ts";
import { type Compiler, COMPILERS, executableName, TARGETS, writeBinaries } from "./package/binary.ts";
import { writeChecksums } from "./package/checksums.ts";
import { thirdPartyNotices } from "./package/notices.ts";

const OPTIONS = {
  target: { value: "TARGET", choices: [...Object.keys(TARGETS), "all"], help: "The system to build for." },
  compiler: { value: "NAME", choices: COMPILERS, help: "Whose runtime the binary holds." },
};

function readArguments(): Arguments {
  try {
    const args = parseArguments(Deno.args, OPTIONS, false);
    if (args.operands.length > 0) throw new UsageError(`Unexpected argument "${args.operands[0]}". Use --target.`);
    return args;
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    console.error(`error: ${error.message}`);
    Deno.exit(2);
  }
}

const args = readArguments();
const isRelease = args.has("target");
const folder = isRelease ? "dist/release" : "dist";
const named = args.all("target").includes("all") ? Object.keys(TARGETS) : args.all("target");
const builds = (isRelease ? named : [Deno.build.target]).map((target) => ({
  target,
  path: `${folder}/${executableName(isRelease ? `codeclint-${target}` : "codeclint", target)}`,
}));
await Deno.mkdir(folder, { recursive: true });
await writeBinaries(builds, args.text("compiler") as Compiler | undefined);
await Deno.writeTextFile(`${folder}/THIRD_PARTY_NOTICES.txt`, await thirdPartyNotices());
if (isRelease) await writeChecksums(folder);

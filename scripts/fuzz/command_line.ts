// Runs whole commands with mutated arguments, on files that exist only in memory.
import type { Command, CommandGroup } from "../../cli/command.ts";
import { inspectCommand } from "../../cli/commands/inspect.ts";
import { rulesCommand } from "../../cli/commands/rules.ts";
import { validateCommand } from "../../cli/commands/validate.ts";
import { dispatch } from "../../cli/dispatch.ts";
import { doviGroup } from "../../cli/dovi/group.ts";
import { hdr10plusGroup } from "../../cli/hdr10plus/group.ts";
import type { Runtime } from "../../cli/host/runtime.ts";
import { capture, type Captured } from "../capture.ts";
import { BadResult, type Case, MAX_OUTPUT_SIZE } from "./case.ts";
import { MemoryDisk } from "./memory_disk.ts";
import { oddWord, withOddNumber } from "./mutate_text.ts";
import { fixCommand } from "../../cli/commands/fix.ts";

/** `conformance` is left out, since its arguments name programs to run. The target "suite" covers what it reads. */
const ROOT: CommandGroup = {
  summary: "",
  options: {},
  failureStatus: 2,
  commands: {
    validate: () => Promise.resolve(validateCommand),
    fix: () => Promise.resolve(fixCommand),
    inspect: () => Promise.resolve(inspectCommand),
    rules: () => Promise.resolve(rulesCommand),
    hdr10plus: () => Promise.resolve(hdr10plusGroup),
    dovi: () => Promise.resolve(doviGroup),
  },
};

/** The kind of seed that each file name stands for. */
export const FILE_KINDS: Readonly<Record<string, string>> = {
  "video": "dovi-video",
  "plus": "hdr10plus-video",
  "a.mp4": "mp4",
  "rpu.bin": "good-rpu",
  "plus.json": "good-hdr10plus-json",
  "plus-edits.json": "hdr10plus-edits",
  "edits.json": "editor-config",
  "generate.json": "generator-config",
  "a.xml": "xml",
  "madvr": "madvr",
  "config.json": "config",
  "baseline.json": "baseline",
};

/** Every command that writes a file. Its outputs are named "out" and "out2". */
export const WRITING_COMMANDS: readonly string[] = [
  "validate video --format json -o out --write-baseline out2",
  "hdr10plus extract plus -o out",
  "hdr10plus inject plus -j plus.json -o out",
  "hdr10plus remove plus -o out",
  "hdr10plus editor plus.json -j plus-edits.json -o out",
  "hdr10plus plot plus.json -o out --format svg",
  "dovi -m 2 convert video -o out",
  "dovi demux video -b out -e out2",
  "dovi editor rpu.bin -j edits.json -o out",
  "dovi export rpu.bin -d all=out,scenes=out2",
  "dovi --edit-config edits.json extract-rpu video -o out",
  "dovi generate -j generate.json --madvr-file madvr -o out",
  "dovi generate --xml a.xml --canvas-width 3840 --canvas-height 2160 -o out",
  "dovi inject-rpu video -r rpu.bin -o out",
  "dovi mux --bl video --el video -o out",
  "dovi plot rpu.bin -o out --format svg",
  "dovi remove video -o out",
];

const COMMANDS = [
  ...WRITING_COMMANDS,
  "fix a.mp4 --unsafe --max-cll 1000,400 --level 5.1 --only hevc/* --hdr10-from plus -o out",
  "validate video --config config.json --baseline baseline.json --frame-rate 24000/1001",
  "validate a.mp4 plus --require hevc:main10@5.1 --require dovi:8.1@6 --shard 1/2",
  "inspect a.mp4 --limit 3 --field size",
  "rules hdr10/*",
  "dovi info rpu.bin -s -f 1",
];

/** Runs a command line on `disk`. */
export function runOnDisk(argv: string[], disk: MemoryDisk, overrides?: Partial<Runtime>): Promise<Captured> {
  return capture(() => dispatch("codeclint", ROOT, argv), { ...disk.runtime(), ...overrides });
}

async function commandOf(argv: string[]): Promise<Command> {
  let subject: Command | CommandGroup = ROOT;
  for (const word of argv) {
    if ("commands" in subject && word in subject.commands) subject = await subject.commands[word]();
  }
  return subject as Command;
}

export async function fuzzCommandLine(c: Case): Promise<unknown> {
  const argv = c.pick(COMMANDS).split(" ");
  const options = Object.entries((await commandOf(argv)).options).filter(([name]) => name !== "jobs");
  const isPlot = argv.includes("plot");
  const disk = new MemoryDisk(MAX_OUTPUT_SIZE);
  for (const name of argv.filter((word) => word in FILE_KINDS)) {
    disk.files.set(name, c.oneIn(4) ? c.mutated(FILE_KINDS[name]) : c.seed(FILE_KINDS[name]).bytes);
  }
  const inputs = new Map(disk.files);
  for (let left = c.size(2); left > 0; left--) {
    const at = c.below(argv.length);
    const [name, { value, choices, short }] = c.pick(options);
    const word = c.pick([oddWord(c), c.pick(choices ?? argv) ?? "", `${c.below(4)}`]);
    const option = short && c.oneIn(2) ? `-${short}` : `--${name}`;
    const choice = c.below(8);
    if (choice === 0) argv.splice(at, 1, ...c.oneIn(2) ? [word] : []);
    else if (choice === 1) argv[at] = withOddNumber(argv[at] ?? "", c);
    else if (choice === 2) argv.splice(at, 0, c.pick([`${option}=${word}`, option + word, option.slice(0, -1)]));
    else argv.push(option, ...value ? [word] : []);
  }
  // Drawing a PNG is the work of a library, and takes as long as a thousand cases.
  if (isPlot) argv.push("--format=svg");
  c.onInput?.(`arguments ${JSON.stringify(argv)}`, new Uint8Array(0));

  const { status, stdout, stderr } = await runOnDisk(argv, disk);
  if (![0, 1, 2].includes(status)) throw new BadResult(`the exit status is ${status}`);
  for (const name of disk.files.keys()) if (name.endsWith(".tmp")) throw new BadResult("a temporary file is left");
  for (const [name, bytes] of inputs) {
    if (
      disk.opened.has(name) && disk.files.get(name) !== bytes &&
      !(name === "baseline.json" && argv.join().includes("--write-b"))
    ) {
      throw new BadResult(`the input ${name} was replaced`);
    }
  }
  // The script of an HTML page, and the texts of rules, may use the words that mark a slip.
  return [stderr, argv[0] === "rules" || argv.includes("html") ? "" : stdout];
}

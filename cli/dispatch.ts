import { InputError, suggestion } from "../lib/rule/input_error.ts";
import { Arguments, type Command, type CommandGroup, type OptionSpecs, parseArguments, UsageError } from "./command.ts";
import { ClosedPipe, unexpectedFailure } from "./host/errors.ts";
import { clearProgress, print, printMessage } from "./host/terminal.ts";

/** What a shell reports for a process that SIGPIPE ended. */
const CLOSED_PIPE_STATUS = 141;

/** Runs the command that `argv` names, turns its failure into one line on standard error, and gives the exit status. */
export async function dispatch(name: string, root: CommandGroup, argv: string[]): Promise<number> {
  let subject: Command | CommandGroup = root;
  let outer = new Arguments();
  let group = root;
  try {
    while (true) {
      const options = withStandardOptions(subject);
      const args = parseArguments(argv, options, "commands" in subject);
      if (args.has("help") || ("commands" in subject && args.operands.join() === "help")) {
        print(await (await import("./help.ts")).helpText(name, subject, options));
        return 0;
      }
      if (!("commands" in subject)) {
        const extra = args.operands[subject.maxOperands];
        if (extra !== undefined) throw new UsageError(`Unexpected argument "${extra}".`);
        return await subject.run(args, outer) ?? 0;
      }
      if (args.has("version")) {
        print(`${subject.version}\n`);
        return 0;
      }
      const [word, ...rest] = args.operands[0] === "help" ? [...args.operands.slice(1), "--help"] : args.operands;
      group = subject;
      subject = await findCommand(subject, word);
      [name, argv, outer] = [`${name} ${word}`, rest, args];
    }
  } catch (error) {
    if (error instanceof ClosedPipe) return CLOSED_PIPE_STATUS;
    if (error instanceof UsageError) {
      printMessage(`error: ${error.message}`);
      printMessage(`See "${name} --help".`);
      return 2;
    }
    const message = error instanceof InputError ? error.message : unexpectedFailure(error);
    printMessage(`${group.failureLabel ?? "error"}: ${message}`);
    return group.failureStatus;
  } finally {
    clearProgress();
  }
}

export function withStandardOptions(subject: Command | CommandGroup): OptionSpecs {
  const version: OptionSpecs = "commands" in subject && subject.version
    ? { version: { short: "V", help: "Print the version." } }
    : {};
  return { ...subject.options, help: { short: "h", help: "Print this help." }, ...version };
}

function findCommand(group: CommandGroup, word: string | undefined): Promise<Command | CommandGroup> {
  const words = Object.keys(group.commands);
  if (word !== undefined && words.includes(word)) return group.commands[word]();
  const choices = `The commands are ${words.join(", ")}.`;
  if (word === undefined) throw new UsageError(`Name a command. ${choices}`);
  throw new UsageError(`Unknown command "${word}".${suggestion(word, words) || ` ${choices}`}`);
}

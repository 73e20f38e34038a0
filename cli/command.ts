import { listOr } from "../lib/rule/expect.ts";
import { InputError, suggestion } from "../lib/rule/input_error.ts";

/** A wrong argument. It always exits 2. */
export class UsageError extends InputError {}

/** One `--option`. Without `value` it is a switch. */
export interface OptionSpec {
  help: string;
  short?: string;
  /** What help calls the value: "FILE". */
  value?: string;
  choices?: readonly string[];
}

export type OptionSpecs = Readonly<Record<string, OptionSpec>>;

/** What help says of a command or a group of commands. */
export interface Described {
  /** One line. */
  summary: string;
  /** Paragraphs after the options: defaults, exit statuses, examples. */
  details?: string;
  options: OptionSpecs;
}

export interface Command extends Described {
  /** What follows the options in the usage line: "FILE|DIR|- ...". */
  operands: string;
  maxOperands: number;
  /** Gives the exit status; nothing means 0. `outer` holds the options of the group. */
  run(args: Arguments, outer: Arguments): Promise<number | void>;
}

/** Commands under one name. The group's own options come before the command. */
export interface CommandGroup extends Described {
  version?: string;
  /** The exit status when a command throws an InputError. */
  failureStatus: number;
  commands: Readonly<Record<string, () => Promise<Command | CommandGroup>>>;
}

/** Parsed arguments. */
export class Arguments {
  readonly operands: string[] = [];
  private readonly given = new Map<string, string[]>();

  has(name: string): boolean {
    return this.given.has(name);
  }

  /** The option's last value. */
  text(name: string): string | undefined {
    return this.given.get(name)?.at(-1);
  }

  /** Every value of an option that may be repeated. */
  all(name: string): string[] {
    return this.given.get(name) ?? [];
  }

  required(name: string): string {
    const value = this.text(name);
    if (value === undefined) throw new UsageError(`--${name} is required.`);
    return value;
  }

  integer(name: string, min: number = 0, max: number = Number.MAX_SAFE_INTEGER): number | undefined {
    const value = this.text(name);
    if (value === undefined) return undefined;
    if (/^\+?\d+$/.test(value) && Number(value) >= min && Number(value) <= max) return Number(value);
    const range = max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`;
    throw new UsageError(`--${name} is "${value}"; it must be a whole number ${range}.`);
  }

  /** The one input of a command that takes it either as an operand or as `--input`. */
  input(): string {
    const paths = [...this.all("input"), ...this.operands];
    if (paths.length === 1) return paths[0];
    throw new UsageError(paths.length === 0 ? "Name an input file." : "Name the input once: as --input or on its own.");
  }

  add(name: string, value: string): void {
    this.given.set(name, [...this.all(name), value]);
  }
}

/** Parses `argv` by `specs`. With `stopAtOperand`, the first operand and all that follows become the operands. */
export async function parseArguments(argv: string[], specs: OptionSpecs, stopAtOperand: boolean): Promise<Arguments> {
  const args = new Arguments();
  const isOption = (word: string): boolean => word.length > 1 && word[0] === "-";
  // Loading node:util is a noticeable part of a short run.
  if (!(stopAtOperand ? argv.slice(0, 1) : argv).some(isOption)) {
    args.operands.push(...argv);
    return args;
  }
  const { parseArgs } = await import("node:util");
  const options = Object.fromEntries(
    Object.entries(specs).map(([name, { value, short }]) => [
      name,
      { type: value ? "string" as const : "boolean" as const, ...(short ? { short } : {}) },
    ]),
  );
  for (const token of parseArgs({ args: argv, options, strict: false, tokens: true }).tokens) {
    if (token.kind === "option") {
      args.add(token.name, optionValue(token, specs));
    } else if (token.kind === "positional") {
      args.operands.push(...(stopAtOperand ? argv.slice(token.index) : [token.value]));
      if (stopAtOperand) break;
    }
  }
  return args;
}

function optionValue(
  token: { name: string; rawName: string; value?: string; inlineValue?: boolean },
  specs: OptionSpecs,
): string {
  const { name, rawName, inlineValue } = token;
  if (!Object.hasOwn(specs, name) || (name.length === 1 && rawName.length > 2)) {
    const names = Object.keys(specs).map((known) => `--${known}`);
    throw new UsageError(`Unknown option ${rawName}.${name.length > 1 ? suggestion(rawName, names) : ""}`);
  }
  const { value: placeholder, choices } = specs[name];
  if (!placeholder) {
    if (token.value !== undefined) throw new UsageError(`${rawName} takes no value.`);
    return "";
  }
  if (token.value === undefined || (!inlineValue && /^-[-a-z]/i.test(token.value))) {
    throw new UsageError(`${rawName} needs a value: ${placeholder}.`);
  }
  const value = inlineValue && rawName.length === 2 ? token.value.replace(/^=/, "") : token.value;
  if (choices && !choices.includes(value)) {
    throw new UsageError(`${rawName} is "${value}"; it must be ${listOr(choices)}.${suggestion(value, choices)}`);
  }
  return value;
}

import { listOr } from "../lib/rule/expect.ts";
import { InputError, suggestion } from "../lib/rule/input_error.ts";
import type { Verdict } from "../lib/validate/report.ts";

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
  /** The word before that error's message, where scripts look for another than "error". */
  failureLabel?: string;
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

  /** Whether the item at an index belongs to the part that `--shard I/N` names. */
  shard(): (index: number) => boolean {
    const text = this.text("shard") ?? "1/1";
    const [part, parts] = /^(\d{1,9})\/(\d{1,9})$/.exec(text)?.slice(1).map(Number) ?? [];
    if (part >= 1 && part <= parts) return (index) => index % parts === part - 1;
    throw new UsageError(`--shard is "${text}"; it must be I/N with I from 1 to N, such as 2/4.`);
  }

  /** The one input of a command that takes it either as an operand or as `--input`. */
  input(): string {
    const paths = [...this.all("input"), ...this.operands];
    if (paths.length === 1) return paths[0];
    throw new UsageError(
      paths.length === 0 ? "Name an input file." : "Name the input only once: with --input or as a plain argument.",
    );
  }

  add(name: string, value: string): void {
    if (!this.given.get(name)?.push(value)) this.given.set(name, [value]);
  }
}

/** One option as it was typed. */
interface Token {
  name: string;
  rawName: string;
  value?: string;
  /** The value was in the same word. */
  inlineValue?: boolean;
}

/**
 * Parses `argv` by `specs`. With `stopAtOperand`, the first operand and all that follows become the operands. It does
 * without `parseArgs` of node:util, which takes Deno longer to load than a small file takes to check.
 */
export function parseArguments(argv: string[], specs: OptionSpecs, stopAtOperand: boolean): Arguments {
  const args = new Arguments();
  for (let at = 0; at < argv.length; at++) {
    const word = argv[at];
    const isOption = word.length > 1 && word[0] === "-";
    if (word === "--" || (stopAtOperand && !isOption)) {
      for (const operand of argv.slice(isOption ? at + 1 : at)) args.operands.push(operand);
      break;
    }
    if (!isOption) args.operands.push(word);
    for (const token of isOption ? tokensOf(word, specs) : []) {
      if (token.value === undefined && specs[token.name]?.value) token.value = argv[++at];
      args.add(token.name, optionValue(token, specs));
    }
  }
  return args;
}

/** "--name", "--name=value", or letters, of which the first that takes a value takes the rest of the word. */
function tokensOf(word: string, specs: OptionSpecs): Token[] {
  const long = /^--([^][^=]*)(?:=([^]*))?$/.exec(word);
  if (long) return [{ name: long[1], rawName: `--${long[1]}`, value: long[2], inlineValue: long[2] !== undefined }];
  const tokens: Token[] = [];
  for (let at = 1; at < word.length; at++) {
    const name = Object.keys(specs).find((known) => specs[known].short === word[at]) ?? word[at];
    const token = { name, rawName: `-${word[at]}` };
    if (specs[name]?.value && at + 1 < word.length) {
      return [...tokens, { ...token, value: word.slice(at + 1), inlineValue: true }];
    }
    tokens.push(token);
  }
  return tokens;
}

function optionValue(token: Token, specs: OptionSpecs): string {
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

const STATUSES = { pass: 0, fail: 1, unreadable: 2 };

/** The exit status of a run on these files: that of the worst verdict. */
export function exitStatus(files: readonly { verdict: Verdict }[]): number {
  return files.reduce((status, { verdict }) => Math.max(status, STATUSES[verdict]), 0);
}

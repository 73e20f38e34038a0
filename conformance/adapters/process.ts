// Runs another program with a limit on its time and output, and gives it files to read.
import type { ChildProcess } from "node:child_process";
import { InputError } from "../../lib/rule/input_error.ts";
import { filesBeside, inputName } from "../input_files.ts";
import { NoAnswer } from "../run.ts";
import type { Vector } from "../suite.ts";

// A bundler would move static imports to the top of the program, where every command would wait for them.
const { spawn } = await import("node:child_process");
const { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } = await import("node:fs");
const { tmpdir } = await import("node:os");
const { default: process } = await import("node:process");

const MAX_OUTPUT_SIZE = 256 << 20;
/** Elsewhere a child leads a group, so that a time-out also ends what it started. */
const HAS_GROUPS = process.platform !== "win32";

export interface Finished {
  status: number;
  stdout: string;
  stderr: string;
}

const children = new Set<ChildProcess>();
const folders = new Set<string>();

/** Runs `program` with `args`, or a shell command if there are none. A crash or a time-out throws a `NoAnswer`. */
export function runProcess(
  program: string,
  args: string[] | undefined,
  seconds: number,
  stdin: string = "",
): Promise<Finished> {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args ?? [], { shell: !args, detached: HAS_GROUPS, windowsHide: true });
    children.add(child);
    const output = { stdout: "", stderr: "" };
    const finish = (failure: Error | undefined, status: number = 0): void => {
      clearTimeout(timer);
      if (failure) kill(child);
      children.delete(child);
      if (failure) reject(failure);
      else resolve({ status, ...output });
    };
    const timer = setTimeout(() => finish(new NoAnswer(`it gave no answer within ${seconds} s`)), seconds * 1000);
    const absent = args ? "it is not on PATH" : "the shell or the current folder does not exist";
    child.on("error", (error: Error & { code?: string }) => {
      finish(new InputError(`Can't run ${program}: ${error.code === "ENOENT" ? absent : error.message}.`));
    });
    child.on("close", (status, signal) => {
      finish(status === null ? new NoAnswer(`it crashed with ${signal}`) : undefined, status ?? 0);
    });
    for (const name of ["stdout", "stderr"] as const) {
      child[name]?.setEncoding("utf8").on("data", (text: string) => {
        if (output[name].length <= MAX_OUTPUT_SIZE) output[name] += text;
        else finish(new NoAnswer(`it wrote more than the limit of ${MAX_OUTPUT_SIZE >> 20} MiB`));
      });
    }
    // It need not read its input.
    child.stdin?.on("error", () => {}).end(stdin);
  });
}

/** The version that a tool prints. A tool that is not installed throws an InputError. */
export async function toolVersion(program: string, option: string): Promise<string | undefined> {
  const { stdout, stderr } = await runProcess(program, [option], 30);
  return /\d+(?:\.\d+)+/.exec(stdout + stderr)?.[0];
}

/** Runs `use` with the input of a vector in a file, in a new folder that also takes a tool's output. */
export async function withInputFile<T>(
  { input }: Vector,
  bytes: Uint8Array,
  use: (path: string, folder: string) => Promise<T>,
): Promise<T> {
  const folder = mkdtempSync(`${tmpdir()}/codeclint-`);
  folders.add(folder);
  try {
    const path = `${folder}/${inputName(input)}`;
    writeFileSync(path, bytes);
    for (const [name, content] of filesBeside(input)) {
      try {
        mkdirSync(`${folder}/${name.replace(/[^/]*$/, "")}`, { recursive: true });
        writeFileSync(`${folder}/${name}`, content);
      } catch (error) {
        throw new InputError(`Can't write the file ${name} of a vector: ${(error as Error).message}.`);
      }
    }
    return await use(path, folder);
  } finally {
    remove(folder);
  }
}

/** The JSON that a tool has written. */
export function writtenJson(path: string): unknown {
  try {
    return JSON.parse(readFileSync(path, "utf8"));
  } catch {
    throw new NoAnswer("it reported success, but wrote no JSON");
  }
}

/** The text of each file that a tool has written in a folder, where their names are numbers with this ending. */
export function writtenSeries(folder: string, ending: string): string[] {
  return readdirSync(folder).filter((name) => name.endsWith(ending)).sort((a, b) => parseInt(a) - parseInt(b))
    .map((name) => readFileSync(`${folder}/${name}`, "utf8"));
}

/** For an interrupt: ends the running children and removes their folders. */
export function abandonProcesses(): void {
  children.forEach(kill);
  folders.forEach(remove);
}

function remove(folder: string): void {
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  folders.delete(folder);
}

function kill(child: ChildProcess): void {
  try {
    if (HAS_GROUPS && child.pid) process.kill(-child.pid, "SIGKILL");
    else child.kill("SIGKILL");
  } catch {
    // It has ended by itself.
  }
}

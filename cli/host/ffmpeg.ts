// Starts FFmpeg for lib/pixels. No shell is involved, and no file name is passed: the pictures go through pipes.
import type { Decoder } from "../../lib/pixels/decoder.ts";
import { ffmpegDecoder, HOW_TO_GET_FFMPEG } from "../../lib/pixels/ffmpeg/decoder.ts";
import type { RunningProgram } from "../../lib/pixels/ffmpeg/process.ts";
import { InputError } from "../../lib/rule/input_error.ts";
import { systemError } from "./errors.ts";
import { onInterrupt } from "./signals.ts";

/** Its log is read, and must not have colours. */
const ENVIRONMENT = { AV_LOG_FORCE_NOCOLOR: "1" };

/** `path` is a program on PATH, or a path. `timeout` is in seconds. */
export function hostDecoder(path: string = "ffmpeg", timeout?: number): Decoder {
  return ffmpegDecoder(async (args) => {
    const program = await (typeof Deno === "undefined" ? startInNode : startInDeno)(path, args).catch((error) => {
      throw new InputError(whyNotStarted(error, path), { code: "no-decoder" });
    });
    const withdraw = onInterrupt(() => {
      try {
        program.kill("SIGKILL");
      } catch {
        // The same signal has ended it.
      }
    });
    program.status.then(withdraw);
    return program;
  }, { timeout });
}

function whyNotStarted(error: { code?: string; name?: string }, path: string): string {
  if (error.name === "NotCapable") return `Deno may not run ${path}. Allow it with --allow-run.`;
  const isAbsent = error.code === "ENOENT" || error.name === "NotFound";
  if (isAbsent && !/[/\\]/.test(path)) {
    return `Decoding needs FFmpeg, and "${path}" is not on PATH. ${HOW_TO_GET_FFMPEG}`;
  }
  return `${systemError(isAbsent ? { code: "ENOENT" } : error, "run", path).message} ${HOW_TO_GET_FFMPEG}`;
}

function startInDeno(path: string, args: string[]): Promise<RunningProgram> {
  const options = { args, env: ENVIRONMENT, stdin: "piped", stdout: "piped", stderr: "piped" } as const;
  return new Promise((resolve) => resolve(new Deno.Command(path, options).spawn()));
}

async function startInNode(path: string, args: string[]): Promise<RunningProgram> {
  const [{ spawn }, { env }] = await Promise.all([import("node:child_process"), import("node:process")]);
  const child = spawn(path, args, { env: { ...env, ...ENVIRONMENT }, windowsHide: true });
  const status: RunningProgram["status"] = new Promise((resolve) =>
    child.on("exit", (code, signal) => resolve({ code, signal }))
  );
  await new Promise((resolve, reject) => child.on("spawn", resolve).on("error", reject));
  const { stdin, stdout, stderr } = child;
  // A failed write is told to its callback too.
  stdin.on("error", () => {});
  return {
    stdin: new WritableStream({
      write: (bytes) =>
        new Promise((resolve, reject) => stdin.write(bytes, (error) => error ? reject(error) : resolve())),
      close: () => void stdin.end(),
      abort: () => void stdin.destroy(),
    }),
    stdout,
    stderr,
    status,
    kill: (signal) => void child.kill(signal),
  };
}

// From arguments to options and inputs. What a run on one file doesn't need is loaded on demand.
import type { HttpOptions } from "../../../lib/http/client.ts";
import { InputError } from "../../../lib/rule/input_error.ts";
import { parseFrameRate } from "../../../lib/validate/options.ts";
import { type Arguments, UsageError } from "../../command.ts";
import { isFolder } from "../../host/input.ts";
import { runtime } from "../../host/runtime.ts";
import type { CheckOptions, InputSpec } from "./check_input.ts";
import type { Config } from "./config.ts";

const CONFIG_NAME = "codeclint.json";

/** The config that `--config` names, or else that of the current folder, if it has one. */
export async function findConfig(args: Arguments): Promise<Config> {
  if (writtenPaths(args).some((path) => path.replace(/^\.[/\\]/, "") === CONFIG_NAME)) {
    throw new UsageError(`The next run would read ${CONFIG_NAME} as its config. Give the output another name.`);
  }
  const path = args.text("config");
  if (path === undefined && !runtime.visible(CONFIG_NAME)) return {};
  return await (await import("./config.ts")).readConfig(path ?? CONFIG_NAME);
}

/** A wrong value is a usage error here, before any input is read. */
export async function readCheckOptions(args: Arguments, config: Config): Promise<CheckOptions> {
  const frameRate = readFrameRate(args);
  if (args.has("require")) {
    const { parseTarget } = await import("../../../lib/validate/targets/parse.ts");
    for (const target of args.all("require")) asUsage("--require", () => parseTarget(target));
  }
  return {
    require: [...new Set([...config.require ?? [], ...args.all("require")])],
    strict: args.has("strict") || config.strict,
    rules: config.rules,
    frameRate,
    track: args.integer("track"),
    deep: args.has("deep"),
    ffmpeg: args.has("decode") ? args.text("ffmpeg") ?? "ffmpeg" : undefined,
    http: readHttpOptions(args),
    network: args.has("network"),
    outputs: writtenPaths(args),
    series: args.text("format") === "html",
  };
}

export function readFrameRate(args: Arguments): string | undefined {
  const frameRate = args.text("frame-rate");
  if (frameRate !== undefined) asUsage("--frame-rate", () => parseFrameRate(frameRate));
  return frameRate;
}

export function readHttpOptions(args: Arguments): HttpOptions {
  return { headers: readHeaders(args), timeout: args.integer("timeout", 1, 3600) };
}

/** The inputs that the operands stand for, or this shard's part of them. */
export async function findInputs(args: Arguments): Promise<InputSpec[]> {
  const { operands } = args;
  const inShard = args.shard();
  const inputs = operands.length === 1 && !isFolder(operands[0])
    ? [{ path: operands[0] }]
    : await (await import("./inputs.ts")).listInputs(operands, writtenPaths(args));
  return inputs.filter((_, k) => inShard(k));
}

/** A message never quotes a header, since it may hold a secret. */
function readHeaders(args: Arguments): Record<string, string> {
  return Object.fromEntries(
    args.all("header").map((header) => {
      const [, name, value] = /^([\w!#$%&'*+.^`|~-]+):[ \t]*([\t -~]*)$/.exec(header) ?? [];
      if (name === undefined) {
        throw new UsageError('--header must be one line of ASCII, such as "Authorization: Bearer abc".');
      }
      return [name, value];
    }),
  );
}

function writtenPaths(args: Arguments): string[] {
  return [...args.all("output"), ...args.all("write-baseline")];
}

function asUsage(option: string, parse: () => unknown): void {
  try {
    parse();
  } catch (error) {
    throw error instanceof InputError ? new UsageError(`${option}: ${error.message}`) : error;
  }
}

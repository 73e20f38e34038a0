// What the adapters for installed tools share.
import type { Answer, Implementation } from "../run.ts";
import type { FieldValue, Vector } from "../suite.ts";
import { toolVersion, withInputFile } from "./process.ts";

/** A program on PATH, and how to ask it about a vector. */
export interface Tool {
  /** What `--adapter` calls it, if not by its program. */
  name?: string;
  program: string;
  versionOption: string;
  /** The input formats that it reads. It skips other vectors. */
  formats: readonly string[];
  /** Why it leaves out a vector of such a format. */
  skips(vector: Vector): string | undefined;
  ask(input: { vector: Vector; path: string; folder: string; seconds: number }): Promise<Answer>;
}

export async function toolAdapter(tool: Tool, seconds: number): Promise<Implementation> {
  return {
    name: tool.name ?? tool.program,
    version: await toolVersion(tool.program, tool.versionOption),
    async answer(vector: Vector, bytes: Uint8Array): Promise<Answer> {
      const skip = tool.skips(vector) ??
        (tool.formats.includes(vector.input.format ?? "") ? undefined : "it does not read this format");
      if (skip) return { skip };
      const answer = await withInputFile(vector, bytes, (path, folder) => tool.ask({ vector, path, folder, seconds }));
      // These tools can't warn, so where a warning is due, to refuse is as right as to accept.
      const warningIsDue = vector.expect.verdict === "pass" && vector.expect.findings?.length;
      return warningIsDue && answer.verdict === "fail"
        ? { skip: "it refuses an input for which only a warning is expected" }
        : answer;
    },
  };
}

/** `skips` for a parser of these standards. */
export function parserOf(...standards: string[]): Tool["skips"] {
  return ({ standard, options }) => {
    if (!standards.includes(standard)) return `it does not check ${standard}`;
    return options?.require?.length ? "it knows no targets" : undefined;
  };
}

/** Collects the values of each field in order. */
export class FieldValues {
  readonly fields: Record<string, FieldValue[]> = Object.create(null);

  /** Adds a number or a flag, or each item of a list under its subscript. Anything else is left out. */
  add(name: string, value: unknown): void {
    if (Array.isArray(value)) value.forEach((item, k) => this.add(`${name}[${k}]`, item));
    else if (typeof value === "number" || typeof value === "boolean") (this.fields[name] ??= []).push(Number(value));
  }
}

/** The answer of a Rust tool that ended with an error or a panic. */
export function refusal(stderr: string): Answer {
  const message = /^Error: (.*)|panicked at .*\n(.*)/m.exec(stderr);
  return { verdict: "fail", message: message?.[1] ?? message?.[2] };
}

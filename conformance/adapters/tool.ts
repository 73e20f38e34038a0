// What the adapters for installed tools share.
import type { Answer, Implementation } from "../run.ts";
import type { FieldValue, Vector } from "../suite.ts";
import { toolVersion, withInputFile } from "./process.ts";

/** A program on PATH, and how to ask it about a vector. */
export interface Tool {
  program: string;
  versionOption: string;
  /** The standards that it knows, and the input formats that it reads. It skips other vectors. */
  standards: readonly string[];
  formats: readonly string[];
  ask(input: { vector: Vector; path: string; folder: string; seconds: number }): Promise<Answer>;
}

export async function toolAdapter(tool: Tool, seconds: number): Promise<Implementation> {
  return {
    name: tool.program,
    version: await toolVersion(tool.program, tool.versionOption),
    async answer(vector: Vector, bytes: Uint8Array): Promise<Answer> {
      const skip = !tool.standards.includes(vector.standard)
        ? `it does not check ${vector.standard}`
        : !tool.formats.includes(vector.input.format ?? "")
        ? "it does not read this format"
        : vector.options?.require?.length
        ? "it knows no targets"
        : undefined;
      if (skip) return { skip };
      const answer = await withInputFile(vector, bytes, (path, folder) => tool.ask({ vector, path, folder, seconds }));
      // These tools can't warn, so where a warning is due, to refuse is as right as to accept.
      const warningIsDue = vector.expect.verdict === "pass" && vector.expect.findings?.length;
      return warningIsDue && answer.verdict === "fail" ? { skip: "it refuses an input that is due a warning" } : answer;
    },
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

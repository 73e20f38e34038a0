import { InputError } from "../lib/rule/input_error.ts";
import { observe } from "./builtin.ts";
import { differences, type Observation } from "./differences.ts";
import type { LoadedVector } from "./load.ts";
import type { Expectation, Vector } from "./suite.ts";

/** What an implementation made of a vector, or why it leaves the vector out. */
export interface Answer extends Observation {
  skip?: string;
  /** Why it refused the input. */
  message?: string;
}

/** Something that reads vectors. */
export interface Implementation {
  name: string;
  version?: string;
  /** It reports every field, so one that it leaves out is a failure. */
  readsEveryField?: boolean;
  /** It takes a manifest with the files of `input.files`. Others skip such a vector. */
  readsPackages?: boolean;
  /** Throws a `NoAnswer` for a crash, a time-out or a broken reply, and an InputError if it can't run at all. */
  answer(vector: Vector, bytes: Uint8Array): Promise<Answer>;
}

export class NoAnswer extends Error {}

/** `fail`: the answer differs from the vector's. `error`: there was no answer. */
export interface Outcome {
  status: "pass" | "fail" | "skip" | "error";
  /** Why, unless it passed. */
  notes: string[];
  /** The answer had a hash of the pictures, and the vector expects one. */
  hashed?: true;
  /** What the file of known failures says of it. If it passed, that entry is out of date. */
  known?: { fault: string; reason: string };
}

/** A vector with its outcome in each implementation. */
export interface Result {
  vector: Vector;
  outcomes: Outcome[];
}

export const CODECLINT: Implementation = {
  name: "codeclint",
  readsEveryField: true,
  readsPackages: true,
  answer: (vector, bytes) =>
    observe(bytes, vector.options, !vector.official, vector.input.files).catch((error) => {
      throw new NoAnswer(error instanceof InputError ? error.message : `codeclint itself failed: ${error}`);
    }),
};

/** Runs each vector in each implementation, `jobs` vectors at a time. The results are in the order of `vectors`. */
export async function runVectors(
  vectors: readonly LoadedVector[],
  implementations: readonly Implementation[],
  { jobs = 1, onProgress }: { jobs?: number; onProgress?: (done: number) => void | Promise<void> } = {},
): Promise<Result[]> {
  const results: Result[] = vectors.map((vector) => ({ vector, outcomes: [] }));
  let [next, done] = [0, 0];
  const work = async (): Promise<void> => {
    while (next < vectors.length) {
      const k = next++;
      const bytes = await vectors[k].bytes();
      for (const implementation of implementations) {
        results[k].outcomes.push(await outcome(implementation, vectors[k], bytes));
      }
      await onProgress?.(++done);
    }
  };
  // Each job ends its vector before a failure is passed on, so that no process or temporary file is left.
  const failures: unknown[] = [];
  await Promise.all(Array.from({ length: jobs }, () =>
    work().catch((error) => {
      next = vectors.length;
      failures.push(error);
    })));
  if (failures.length > 0) throw failures[0];
  return results;
}

async function outcome(implementation: Implementation, vector: Vector, bytes: Uint8Array): Promise<Outcome> {
  if (vector.input.files && !implementation.readsPackages) return { status: "skip", notes: ["it reads no manifests"] };
  let answer: Answer;
  try {
    answer = await implementation.answer(vector, bytes);
  } catch (error) {
    if (error instanceof NoAnswer) return { status: "error", notes: [error.message] };
    throw error;
  }
  if (answer.skip !== undefined) return { status: "skip", notes: [answer.skip] };
  const expected = implementation.readsEveryField ? vector.expect : limitedTo(answer, vector.expect);
  const hashed = Boolean((answer.md5 && expected.md5) || (answer.pictureMd5s && expected.pictureMd5s)) || undefined;
  if (!hashed && !comparable(expected, answer)) {
    return { status: "skip", notes: ["its answer has nothing to compare with the expected result"] };
  }
  const notes = differences(expected, vector.official ? officialAnswer(answer, hashed) : answer);
  if (notes.length === 0) return { status: "pass", notes, hashed };
  return { status: "fail", notes: answer.message ? [...notes, `it says: ${answer.message}`] : notes, hashed };
}

/** An official suite judges a decoder by its pictures, whatever it says on the way, and knows no kinds of refusal. */
function officialAnswer(answer: Answer, hashed: boolean | undefined): Observation {
  if (hashed) return { md5: answer.md5, pictureMd5s: answer.pictureMd5s };
  return answer.verdict === "unreadable" ? { ...answer, verdict: "fail" } : answer;
}

function limitedTo({ fields = {} }: Answer, expected: Expectation): Expectation {
  const reported = Object.entries(expected.fields ?? {}).filter(([name]) => Object.hasOwn(fields, name));
  return { ...expected, fields: Object.fromEntries(reported) };
}

/** An empty answer agrees with anything, and must not count as a pass. */
function comparable(expected: Expectation, answer: Answer): boolean {
  return Boolean(
    answer.verdict || answer.findings || Object.keys(expected.fields ?? {}).length > 0 ||
      (answer.pictures !== undefined && expected.pictures !== undefined) || (answer.profiles && expected.profiles),
  );
}

// Recipes build the inputs of the golden vectors. What a vector expects is written in its recipe, from the standard.
import type { Expectation, FieldValue, Vector, VectorInput, VectorOptions } from "../../conformance/suite.ts";
import { toHex } from "../../lib/bits/bytes.ts";
import { detectFormat } from "../../lib/container/detect.ts";
import { RULES } from "../../lib/validate/catalog.ts";
import type { RuleInfo } from "../../lib/rule/rule.ts";

/** What a `NAME_suite.ts` file exports as `suite`. */
export interface SuiteRecipe {
  description: string;
  vectors: (Vector | Vector[])[];
}

/** The bytes of a file, a JSON document, a file that is stored beside the suite, or a manifest with its files. */
export type RecipeInput = Uint8Array | { json: unknown } | { file: string; format: string } | { package: VectorInput };

/** The MD5 of an input's decoded pictures, from the samples that its encoder was given; or why it has no pictures. */
export type Decoding = { md5: string; undecodable?: undefined } | { md5?: undefined; undecodable: string };

const decodings = new WeakMap<RecipeInput, Decoding>();

/** For a builder that wraps or edits a stream, and so makes a new object. */
export function decodingOf(input: RecipeInput): Decoding | undefined {
  return decodings.get(input);
}

/** One side of a rule's boundary. */
export interface Side extends Pick<Expectation, "fields" | "pictures" | "profiles"> {
  /** What the input has, in a few words. */
  about: string;
  input: RecipeInput;
  /** Other errors that this input can't avoid. */
  also?: string[];
  options?: VectorOptions;
}

interface Common {
  /** Tells several pairs of one rule apart. */
  variant?: string;
  profile?: string;
  options?: VectorOptions;
}

/** A vector on a rule's boundary, and one just past it. `fail.field` and `fail.picture` locate the finding. */
export function boundary(
  id: string,
  sides: Common & { pass: Side; fail: Side & { field?: string; picture?: number } },
): Vector[] {
  const rule = ruleOf(id);
  return (["pass", "fail"] as const).map((outcome) => {
    const { about, input, also = [], fields, pictures, profiles, options = sides.options } = sides[outcome];
    const binding = (rule.errorUnder !== undefined && options?.require?.includes(rule.errorUnder)) ||
      (options?.strict && rule.demand === "shall");
    const { field, picture } = sides.fail;
    const own = outcome === "fail" ? [{ rule: id, severity: binding ? "error" : rule.severity, field, picture }] : [];
    const findings = [...own, ...also.map((other) => ({ rule: ruleOf(other).id, severity: "error" as const }))];
    return example({
      id: [id, sides.variant, outcome].filter(Boolean).join("/"),
      description: about,
      standard: id.slice(0, id.indexOf("/")),
      clause: rule.spec,
      profile: sides.profile,
      rule: id,
      input,
      options,
      expect: {
        verdict: findings.some(({ severity }) => severity === "error") ? "fail" : "pass",
        fields,
        findings: findings.length > 0 ? findings : undefined,
        absent: outcome === "pass" ? [id] : undefined,
        pictures,
        profiles,
      },
    });
  });
}

/** A `boundary` where one syntax element takes two values. Its value is also the expected parse of a binary input. */
export function fieldBoundary<T extends FieldValue>(
  id: string,
  field: string,
  [pass, fail]: [T, T],
  build: (value: T) => RecipeInput,
  more: Common & { also?: string[]; alsoOnPass?: string[] } = {},
): Vector[] {
  const side = (value: T, also?: string[]): Side => {
    const input = build(value);
    return { about: `${field} is ${value}`, input, fields: "json" in input ? undefined : { [field]: value }, also };
  };
  return boundary(id, { ...more, pass: side(pass, more.alsoOnPass), fail: { ...side(fail, more.also), field } });
}

/** A vector that belongs to no single rule, such as an ordinary stream that must pass. */
export function example(vector: Omit<Vector, "input"> & { input: RecipeInput }): Vector {
  const { md5, undecodable = vector.undecodable } = decodingOf(vector.input) ?? {};
  // No standard says what a decoder makes of a faulty stream.
  const hasPictures = md5 !== undefined && undecodable === undefined && vector.expect.verdict === "pass";
  const expect = hasPictures ? { ...vector.expect, md5: vector.expect.md5 ?? md5 } : vector.expect;
  return { ...vector, input: vectorInput(vector.input), expect, undecodable };
}

function ruleOf(id: string): RuleInfo {
  const rule = RULES.find((candidate) => candidate.id === id);
  if (!rule) throw new Error(`No rule has the id ${id}.`);
  return rule;
}

function vectorInput(input: RecipeInput): VectorInput {
  if ("package" in input) return input.package;
  if ("file" in input) return { format: input.format, file: input.file };
  const isJson = "json" in input;
  const content = isJson ? { json: input.json } : { hex: toHex(input) };
  try {
    return { format: detectFormat(isJson ? new TextEncoder().encode(JSON.stringify(input.json)) : input), ...content };
  } catch {
    return content;
  }
}

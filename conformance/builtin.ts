import { fromHex } from "../lib/bits/bytes.ts";
import { validate } from "../lib/validate/validate.ts";
import type { Observation } from "./judge.ts";
import type { FieldValue, VectorInput, VectorOptions } from "./suite.ts";

/** The bytes of a vector's input. `readFile` takes a path relative to the suite. */
export async function inputBytes(
  input: VectorInput,
  readFile: (path: string) => Promise<Uint8Array>,
): Promise<Uint8Array> {
  if (input.hex !== undefined) return fromHex(input.hex);
  if (input.text !== undefined) return new TextEncoder().encode(input.text);
  if (input.file !== undefined) return await readFile(input.file);
  return new TextEncoder().encode(JSON.stringify(input.json));
}

/** What codeclint itself makes of an input. */
export async function observe(
  bytes: Uint8Array,
  options: VectorOptions = {},
  withFields: boolean = true,
): Promise<Observation> {
  // Inspecting turns off the shortcuts for repeated structures, so findings come from a run without it.
  const { verdict, findings, streams } = await validate(bytes, options);
  const fields: Record<string, FieldValue[]> = Object.create(null);
  if (withFields) {
    await validate(bytes, {
      ...options,
      inspector: (struct) => struct.fields.forEach(({ name, value }) => (fields[name] ??= []).push(value)),
    });
  }
  return {
    verdict,
    fields,
    findings: findings.map(({ rule, severity, field, message, at }) => (
      { rule, severity, field: field ?? undefined, picture: at.picture, message }
    )),
    pictures: streams[0]?.pictures ?? 0,
    profiles: streams.flatMap((stream) => stream.profiles.map((profile) => ({ ...profile }))),
  };
}

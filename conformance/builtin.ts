import { fromHex } from "../lib/bits/bytes.ts";
import { validateManifest } from "../lib/manifest/validate.ts";
import { memoryOpener } from "../lib/manifest/memory.ts";
import { validate } from "../lib/validate/validate.ts";
import type { ValidateOptions } from "../lib/validate/options.ts";
import type { ValidationReport } from "../lib/validate/report.ts";
import { decodedFiles } from "./input_files.ts";
import type { Observation } from "./differences.ts";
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

/** The name of the manifest among the files of a vector. */
export const MANIFEST_NAME = "manifest";

/** The manifest of a vector, and the files that it names. */
export function packageFiles(manifest: Uint8Array, files: NonNullable<VectorInput["files"]>): Map<string, Uint8Array> {
  return new Map([...decodedFiles(files), [MANIFEST_NAME, manifest]]);
}

/** What codeclint itself makes of an input. With `files`, the input is a manifest. */
export async function observe(
  bytes: Uint8Array,
  options: VectorOptions = {},
  withFields: boolean = true,
  files?: VectorInput["files"],
): Promise<Observation> {
  const open = files && memoryOpener(packageFiles(bytes, files));
  const check = (options: ValidateOptions): Promise<ValidationReport> =>
    open ? validateManifest(MANIFEST_NAME, open, options) : validate(bytes, options);
  // Inspecting turns off the shortcuts for repeated structures, so findings come from a run without it.
  const { verdict, findings, streams } = await check(options);
  const fields: Record<string, FieldValue[]> = Object.create(null);
  if (withFields) {
    await check({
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

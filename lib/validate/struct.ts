import { AV1_STRUCTS } from "../av1/structs.ts";
import { HDR10_STRUCTS } from "../hdr10/structs.ts";
import { HDR10PLUS_STRUCTS } from "../hdr10plus/structs.ts";
import { HEVC_STRUCTS } from "../hevc/structs.ts";
import type { ByteSource } from "../media/source.ts";
import { Findings } from "../rule/findings.ts";
import { InputError, suggestion } from "../rule/input_error.ts";
import { readText } from "../text/decode.ts";
import { parseJson } from "../text/json.ts";
import { checkOptions } from "../text/options.ts";
import { anything, object, optional, text } from "../text/shape.ts";
import type { StructTypes } from "../text/struct_type.ts";
import { ruleSettings, VALIDATE_OPTIONS, type ValidateOptions } from "./options.ts";
import { conclude, type ValidationReport } from "./report.ts";
import { checkStructTargets } from "./targets/checker.ts";
import { parseTarget } from "./targets/parse.ts";

/** A parsed struct with the name of its type. */
export interface StructDocument {
  /** The struct's name, such as "SubLayerHrdParameters". */
  type: string;
  /** The struct, or a list of them for "SubLayerHrdParameters" and "OperatingPoint". */
  value: unknown;
  /** What some rules need to know, such as the picture size. Without it they are listed as not checked. */
  context?: unknown;
}

const STRUCTS: StructTypes = { ...HEVC_STRUCTS, ...AV1_STRUCTS, ...HDR10_STRUCTS, ...HDR10PLUS_STRUCTS };
const documentShape = object({ type: text, value: anything, context: optional(anything) });

/**
 * Checks a parsed struct without a bitstream, by the same rules. A field of the wrong type throws an `InputError` that
 * names its path.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { validateStruct } from "../../mod.ts";
 *
 * const cpb = { bit_rate_value_minus1: 3124, cpb_size_value_minus1: 9374, cbr_flag: false };
 * const { verdict, findings } = validateStruct({ type: "SubLayerHrdParameters", value: [cpb, cpb] });
 * assert.equal(verdict, "fail");
 * assert.equal(findings[0].rule, "hevc/hrd-bit-rate-increases");
 * ```
 */
export function validateStruct(
  document: StructDocument,
  options: Pick<ValidateOptions, "require" | "strict" | "rules"> = {},
): ValidationReport {
  checkOptions<ValidateOptions>(options, VALIDATE_OPTIONS);
  return checkStruct(document, options);
}

function checkStruct(document: StructDocument, options: ValidateOptions): ValidationReport {
  const { type, value, context } = documentShape(document, "");
  if (!Object.hasOwn(STRUCTS, type)) {
    const names = Object.keys(STRUCTS);
    const help = suggestion(type, names) || ` The types are ${names.join(", ")}.`;
    throw new InputError(`type is ${JSON.stringify(type)}, which is not a known struct.${help}`);
  }
  const findings = new Findings({ ...ruleSettings(options), noFixes: true });
  STRUCTS[type](value, context ?? {}, findings);
  checkStructTargets((options.require ?? []).map(parseTarget), { type, value }, findings);
  return { format: "struct", structType: type, streams: [], ...conclude([findings]) };
}

/** Checks a struct that is stored as JSON. */
export async function validateStructFile(source: ByteSource, options: ValidateOptions): Promise<ValidationReport> {
  const document = parseJson(await readText(source));
  if (typeof document !== "object" || document === null || !("type" in document || "value" in document)) {
    throw new InputError('This JSON is neither HDR10+ metadata nor a struct, which is { "type": NAME, "value": ... }.');
  }
  const struct = document as StructDocument;
  const report = checkStruct(struct, options);
  options.inspector?.({ name: struct.type, byte: 0, value: struct.value, fields: [] });
  return report;
}

import type { Input } from "../media/source.ts";
import type { InspectedStruct, Inspector } from "../media/struct_reader.ts";
import { InputError } from "../rule/input_error.ts";
import { callback, checkOptions } from "../text/options.ts";
import { integer, list, number, text } from "../text/shape.ts";
import type { ValidationReport } from "./report.ts";
import { validate } from "./validate.ts";

/** Which structures `inspect` shows. Names match in any letter case. */
export interface InspectOptions {
  /** Only structures whose name contains one of these. */
  structs?: readonly string[];
  /** Only fields whose name contains one of these, and only structures that have such a field. */
  fields?: readonly string[];
  /** Only structures at this offset in the file or later. */
  fromByte?: number;
  /** Stop reading after this many structures. */
  limit?: number;
  /** Only the track with this id. */
  track?: number;
}

class LimitReached extends Error {}

/**
 * Passes each structure of an input to `visit` as it is read, in one pass and in constant memory. A structure's `value`
 * may be reused once `visit` returns, so copy what you keep. It gives the validation report, or nothing if `limit`
 * ended the pass early. An input that can't be read throws an `InputError`.
 *
 * @example
 * ```ts
 * import { inspect } from "../../mod.ts";
 *
 * const delimiter = Uint8Array.of(0, 0, 0, 1, 0x46, 0x01, 0x50);
 * await inspect(delimiter, ({ name, byte, fields }) => {
 *   console.log(name, byte, fields.map((field) => `${field.name} = ${field.value}`));
 * }, { limit: 10 });
 * ```
 */
export async function inspect(
  input: Input,
  visit: Inspector,
  options: InspectOptions = {},
): Promise<ValidationReport | undefined> {
  checkOptions(options, {
    structs: list(text),
    fields: list(text),
    fromByte: number,
    limit: number,
    track: integer(0),
  });
  callback(visit, "visit");
  const { fromByte = 0, limit = Infinity, track } = options;
  const [wantsStruct, wantsField] = [options.structs, options.fields].map(nameFilter);
  let shown = 0;
  const inspector = (struct: InspectedStruct): void => {
    if (struct.byte < fromByte || (wantsStruct && !wantsStruct(struct))) return;
    const fields = wantsField ? struct.fields.filter(wantsField) : struct.fields;
    if (wantsField && fields.length === 0) return;
    if (shown++ < limit) visit({ ...struct, fields });
    if (shown >= limit) throw new LimitReached();
  };
  try {
    const report = await validate(input, { track, inspector });
    if (report.verdict === "unreadable") throw new InputError(report.reason);
    return report;
  } catch (error) {
    if (error instanceof LimitReached) return undefined;
    throw error;
  }
}

function nameFilter(parts: readonly string[] = []): ((named: { name: string }) => boolean) | undefined {
  const wanted = parts.map((part) => part.toLowerCase());
  return wanted.length === 0 ? undefined : ({ name }) => wanted.some((part) => name.toLowerCase().includes(part));
}

// What `inspect` prints for one structure.
import { toHex } from "../bits/bytes.ts";
import type { InspectedStruct } from "../media/struct_reader.ts";
import { printable } from "../text/printable.ts";
import { safeJson } from "./json.ts";
import type { Layout } from "./layout.ts";
import { phrase } from "./words.ts";

/** Text shows no more than this of a run of bytes or a string. JSON has all. */
const MAX_TEXT_LENGTH = 96;
/** No structure of a standard comes near this depth, but a user's JSON may. */
const MAX_DEPTH = 32;

type Plain = null | boolean | number | string | Plain[] | { [key: string]: Plain };

/** A structure as one line of JSON, with its fields or else its parsed value. */
export function structJson(struct: InspectedStruct, withFields: boolean): string {
  const { name, byte, track, value, fields } = struct;
  const content = showsFields(struct, withFields) ? { fields } : { value: plain(value, 0) };
  return safeJson({ name, byte, track, complete: value !== undefined, ...content });
}

/** A structure as a heading, and then its fields with their positions or else its parsed value. */
export function structText(struct: InspectedStruct, withFields: boolean, layout: Layout): string {
  const { name, byte, track, value, fields } = struct;
  const heading = layout.line(
    [name, "bold"],
    [`  ${phrase([track !== undefined && `track ${track}`, `byte ${byte}`])}`, "dim"],
    value === undefined ? ["  could not be read to its end", "red"] : "",
  );
  if (!showsFields(struct, withFields)) return heading + valueLines("", plain(value, 0), "  ");
  let text = heading;
  for (const field of fields) {
    text += `${String(field.bit).padStart(7)} +${String(field.bits).padEnd(3)} ${field.name} = ${
      scalar(field.value)
    }\n`;
  }
  return text;
}

/** A damaged structure has only fields, and one that was not read bit by bit has only a value. */
function showsFields({ value, fields }: InspectedStruct, withFields: boolean): boolean {
  return value === undefined || (withFields && fields.length > 0);
}

function plain(value: unknown, depth: number): Plain {
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (typeof value !== "object" || value === null) return (value ?? null) as Plain;
  if (depth >= MAX_DEPTH) return `(nested more than ${MAX_DEPTH} deep)`;
  if (value instanceof Uint8Array) return toHex(value);
  if (Symbol.iterator in value) return Array.from(value as Iterable<unknown>, (item) => plain(item, depth + 1));
  const members = Object.entries(value).filter(([, member]) => member !== undefined && typeof member !== "function");
  return Object.fromEntries(members.map(([key, member]) => [key, plain(member, depth + 1)]));
}

function valueLines(label: string, value: Plain, indent: string): string {
  const nested = (item: Plain): boolean => typeof item === "object" && item !== null;
  const line = (text: string): string => `${indent}${label && `${printable(label)} = `}${text}\n`;
  if (!nested(value)) return value === "" ? "" : line(scalar(value));
  if (Array.isArray(value)) {
    if (value.some(nested)) return value.map((item, k) => valueLines(`${label}[${k}]`, item, indent)).join("");
    return value.length === 0 ? "" : line(`[${value.map(scalar).join(", ")}]`);
  }
  const inner = label ? `${indent}  ` : indent;
  const members = Object.entries(value!).map(([key, member]) => valueLines(key, member, inner)).join("");
  return label && members ? `${indent}${printable(label)}\n${members}` : members;
}

function scalar(value: Plain): string {
  if (typeof value !== "string") return String(value ?? "-");
  return printable(value.length > MAX_TEXT_LENGTH ? `${value.slice(0, MAX_TEXT_LENGTH)}…` : value);
}

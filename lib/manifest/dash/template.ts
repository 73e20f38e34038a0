// The URL templates of SegmentTemplate.
import { MAX_URI_LENGTH, overLimit } from "../limits.ts";
import { excerpt } from "../location.ts";
import * as rules from "./rules.ts";
import type { MpdNode } from "./tree.ts";

export interface Template {
  /** Which identifier tells the segments apart, if one does. */
  counts: "Number" | "Time" | undefined;
  expand(number?: number, time?: bigint): string;
}

const IDENTIFIER = /^(RepresentationID|Number|Time|Bandwidth)(?:%0?(\d{0,9})([diuxXo]))?$/;
const RADIXES: Readonly<Record<string, number>> = { x: 16, X: 16, o: 8 };

/** Reads the attribute `name` of `node`, for one Representation. Undefined after a finding. */
export function readTemplate(node: MpdNode, name: string, representation: MpdNode): Template | undefined {
  const fault = (what: string): undefined => void node.report(rules.template, name, `@${name} ${what}.`);
  const text = node.raw(name)!.trim();
  if (text.length > MAX_URI_LENGTH) throw overLimit("the length of a URI", MAX_URI_LENGTH);
  const pieces = text.split("$");
  if (pieces.length % 2 === 0) return fault('has a "$" that is not closed');
  const parts: (string | ((number: number, time: bigint) => string))[] = [];
  let counts: Template["counts"];
  let length = 0;
  for (const [i, piece] of pieces.entries()) {
    if (i % 2 === 0 || piece === "") {
      parts.push(i % 2 === 0 ? piece : "$");
      continue;
    }
    const [, identifier, width, type] = IDENTIFIER.exec(piece) ?? [];
    if (!identifier || (identifier === "RepresentationID" && type)) {
      const isInQuery = pieces.slice(0, i).join("").includes("?");
      return fault(
        isInQuery ? "has an unknown identifier in its query" : `has the unknown identifier $${excerpt(piece)}$`,
      );
    }
    const written = (value: number | bigint): string => {
      const digits = value.toString(RADIXES[type] ?? 10).padStart(Number(width ?? 0), "0");
      return type === "X" ? digits.toUpperCase() : digits;
    };
    const own = representation.raw(identifier === "Bandwidth" ? "bandwidth" : "id");
    length += Number(width ?? 0) + (identifier === "RepresentationID" ? own?.length ?? 0 : 0);
    if (length > MAX_URI_LENGTH) throw overLimit("the length of a URI", MAX_URI_LENGTH);
    if (identifier === "Number" || identifier === "Time") {
      if (name !== "media") return fault(`can't have $${identifier}$`);
      if (counts && counts !== identifier) return fault("has both $Number$ and $Time$");
      counts = identifier;
      parts.push((number, time) => written(identifier === "Time" ? time : number));
    } else if (own === undefined || (identifier === "Bandwidth" && !/^\s*\d+\s*$/.test(own))) return;
    else parts.push(identifier === "Bandwidth" ? written(Number(own)) : own);
  }
  return {
    counts,
    expand: (number = 0, time = 0n) =>
      parts.map((part) => typeof part === "string" ? part : part(number, time)).join(""),
  };
}

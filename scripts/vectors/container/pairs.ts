// Short forms of a rule's two vectors.
import type { Vector } from "../../../conformance/suite.ts";
import { boundary, example, type Side } from "../recipe.ts";

/** A rule's boundary in one value, of which `build` makes a file. */
export function twoValues<T>(
  id: string,
  variant: string,
  field: string,
  [pass, fail]: [T, T],
  build: (value: T) => Uint8Array,
): Vector[] {
  const side = (value: T): Side => ({ about: `${field} is ${value}`, input: build(value) });
  return boundary(id, { variant, pass: side(pass), fail: { ...side(fail), field } });
}

/** A rule's boundary in two files, each after what it has. `also` lists other errors that the second can't avoid. */
export function twoInputs(
  id: string,
  pass: [about: string, input: Uint8Array],
  fail: [about: string, input: Uint8Array],
  { variant, ...more }: { variant?: string; field?: string; picture?: number; also?: string[] } = {},
): Vector[] {
  return boundary(id, {
    variant,
    pass: { about: pass[0], input: pass[1] },
    fail: { about: fail[0], input: fail[1], ...more },
  });
}

const SPECS = { mp4: "ISO/IEC 14496-12", matroska: "RFC 9559", mpegts: "ISO/IEC 13818-1" };

/** Makes the vectors for layouts of a container that must pass, and give so many pictures. */
export function layoutsOf(
  standard: keyof typeof SPECS,
): (id: string, description: string, input: Uint8Array, pictures: number) => Vector {
  return (id, description, input, pictures) =>
    example({
      id: `${standard}/layout/${id}`,
      description,
      standard,
      clause: SPECS[standard],
      input,
      expect: { verdict: "pass", pictures },
    });
}

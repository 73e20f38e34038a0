// Checks that parsed JSON has the expected shape, and names the path of what doesn't. It needs no package, since
// `validate` uses it.
import { listOr } from "../rule/expect.ts";
import { InputError, suggestion } from "../rule/input_error.ts";

/** Gives `value` as a `T`, or throws an InputError that names `path`. */
export type Shape<T> = (value: unknown, path: string) => T;

/** The type that a shape gives. */
export type ShapeOf<S> = S extends Shape<infer T> ? T : never;

/** Throws the error for a value that is not `wanted`. */
export function mismatch(value: unknown, path: string, wanted: string): never {
  throw new InputError(`${path || "The document"} is ${describe(value)}; it must be ${wanted}.`);
}

export const anything: Shape<unknown> = (value) => value;
export const text: Shape<string> = (value, path) => typeof value === "string" ? value : mismatch(value, path, "text");
export const boolean: Shape<boolean> = (value, path) =>
  typeof value === "boolean" ? value : mismatch(value, path, "true or false");
export const number: Shape<number> = (value, path) =>
  typeof value === "number" ? value : mismatch(value, path, "a number");

export function integer(min: number = -Infinity, max: number = Infinity): Shape<number> {
  const range = max < Infinity ? ` from ${min} to ${max}` : min > -Infinity ? ` of at least ${min}` : "";
  return (value, path) =>
    typeof value === "number" && Number.isInteger(value) && value >= min && value <= max
      ? value
      : mismatch(value, path, `a whole number${range}`);
}

export function oneOf<const T extends string | number>(choices: readonly T[]): Shape<T> {
  return (value, path) =>
    choices.includes(value as T) ? value as T : mismatch(value, path, listOr(choices.map((c) => JSON.stringify(c))));
}

/** A value that may be missing or null. */
export function optional<T>(shape: Shape<T>): Shape<T | undefined>;
export function optional<T>(shape: Shape<T>, fallback: T): Shape<T>;
export function optional<T>(shape: Shape<T>, fallback?: T): Shape<T | undefined> {
  return (value, path) => value === undefined || value === null ? fallback : shape(value, path);
}

export function list<T>(item: Shape<T>, minLength: number = 0, maxLength: number = Infinity): Shape<T[]> {
  return (value, path) => {
    if (!Array.isArray(value)) return mismatch(value, path, "a list");
    if (value.length < minLength || value.length > maxLength) {
      const bound = value.length < minLength ? `at least ${minLength}` : `at most ${maxLength}`;
      mismatch(value, path, `a list of ${minLength === maxLength ? minLength : bound}`);
    }
    return Array.from(value, (entry, i) => item(entry, `${path}[${i}]`));
  };
}

export function pair<A, B>(first: Shape<A>, second: Shape<B>): Shape<[A, B]> {
  const two = list(anything, 2, 2);
  return (value, path) => {
    const [a, b] = two(value, path);
    return [first(a, `${path}[0]`), second(b, `${path}[1]`)];
  };
}

/** An object with any keys. */
export function record<T>(item: Shape<T>): Shape<Record<string, T>> {
  return (value, path) =>
    Object.fromEntries(
      Object.entries(plainObject(value, path)).map(([key, entry]) => [key, item(entry, member(path, key))]),
    );
}

type Members<F> =
  & { [K in keyof F as undefined extends ShapeOf<F[K]> ? never : K]: ShapeOf<F[K]> }
  & { [K in keyof F as undefined extends ShapeOf<F[K]> ? K : never]?: ShapeOf<F[K]> };

/** An object with these members. Another key is an error, unless `otherKeys` is "ignore". */
export function object<F extends Record<string, Shape<unknown>>>(
  fields: F,
  otherKeys: "refuse" | "ignore" = "refuse",
): Shape<Members<F>> {
  const names = Object.keys(fields);
  return (value, path) => {
    const given = plainObject(value, path);
    const unknown = otherKeys === "refuse" ? Object.keys(given).find((key) => !Object.hasOwn(fields, key)) : undefined;
    if (unknown !== undefined) {
      const help = suggestion(unknown, names) || ` The keys are ${names.join(", ")}.`;
      throw new InputError(`${member(path, unknown)} is not a known key.${help}`);
    }
    const result: Record<string, unknown> = {};
    for (const name of names) {
      const checked = fields[name](given[name], member(path, name));
      if (checked !== undefined) result[name] = checked;
    }
    return result as Members<F>;
  };
}

function plainObject(value: unknown, path: string): Record<string, unknown> {
  if (typeof value !== "object" || value === null || Array.isArray(value)) mismatch(value, path, "an object");
  return value as Record<string, unknown>;
}

function member(path: string, key: string): string {
  return path === "" ? key : `${path}.${key}`;
}

function describe(value: unknown): string {
  if (value === undefined) return "missing";
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === "string") return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

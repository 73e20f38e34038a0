// Checks the options of a library call, which JavaScript callers can get wrong without a compiler to tell them.
import { InputError, suggestion } from "../rule/input_error.ts";
import { mismatch, object, optional, type Shape } from "./shape.ts";

export const callback: Shape<unknown> = (value, path) =>
  typeof value === "function" ? value : mismatch(value, path, "a function");

/** A shape for each key of `T`. Any of them may be missing. */
export type OptionShapes<T> = { readonly [K in keyof Required<T>]: Shape<unknown> };

/**
 * Throws an `InputError` for a wrong value or type. An unknown key goes to `options.onWarning`, or else to the console:
 * a caller may pass one object to several functions, or be written for a later version.
 */
export function checkOptions<T extends object>(options: T, shapes: OptionShapes<T>): void {
  const fields = Object.entries<Shape<unknown>>(shapes).map(([key, shape]) => [key, optional(shape)] as const);
  try {
    object(Object.fromEntries(fields), "ignore")(options, "options");
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message, { code: "wrong-argument" }) : error;
  }
  const { onWarning } = options as { onWarning?: unknown };
  const warn = typeof onWarning === "function" ? onWarning : console.warn;
  for (const key of Object.keys(options)) {
    if (key === "onWarning" || Object.hasOwn(shapes, key)) continue;
    warn(`codeclint: the option "${key}" is not known, and is ignored.${suggestion(key, Object.keys(shapes))}`);
  }
}

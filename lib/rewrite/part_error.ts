import { InputError } from "../rule/input_error.ts";

const NAMES = { metadata: "The metadata", enhancement: "The enhancement layer" } as const;

/** A fault in the second input of a function that has two. The command line puts that file's name before `reason`. */
export class PartError extends InputError {
  constructor(part: keyof typeof NAMES, readonly reason: string, code?: string) {
    super(`${NAMES[part]}: ${reason}`, { code });
  }
}

/** Says in which input an `InputError` arose. Other errors stay as they are. */
export function inPart(part: keyof typeof NAMES, error: unknown): unknown {
  return error instanceof InputError ? new PartError(part, error.message, error.code) : error;
}

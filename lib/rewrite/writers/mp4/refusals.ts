import { InputError } from "../../../rule/input_error.ts";

/** The refusal of a file whose structure is broken. `what` is a clause without a full stop. */
export function damaged(what: string): InputError {
  return new InputError(`The MP4 file is damaged, so it can't be rewritten safely: ${what}.`, { code: "damaged" });
}

/** The refusal of a sound file in which something could not be kept right. */
export function unsupported(what: string, code: string = "unsupported"): InputError {
  return new InputError(`The MP4 file can't be rewritten: ${what}.`, { code });
}

/** The refusal of a value that is past a limit, or past what its field can hold. */
export function tooLarge(what: string): InputError {
  return unsupported(what, "too-large");
}

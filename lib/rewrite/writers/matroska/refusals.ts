import { InputError } from "../../../rule/input_error.ts";

/** The file breaks the format, so a copy of it can't be trusted. */
export function damaged(what: string, offset: number): InputError {
  return new InputError(`The file is damaged at byte ${offset}: ${what}. Remux it with mkvmerge first.`, {
    code: "damaged",
  });
}

/** The file is sound, but has something that the writer can't keep right. */
export function unsupported(what: string): InputError {
  return new InputError(`This Matroska file can't be rewritten: ${what}.`, { code: "unsupported" });
}

/** An element that must be held in memory is too large for that. */
export function tooLarge(name: string, offset: number, limit: number): InputError {
  return new InputError(`The ${name} at byte ${offset} exceeds the limit of ${limit >> 20} MiB.`, {
    code: "too-large",
  });
}

export function encrypted(what: string): InputError {
  return new InputError(`${what} is encrypted, so the file can't be rewritten. Decrypt it first.`, {
    code: "encrypted",
  });
}

export function wrongCrc(offset: number): InputError {
  return damaged("an element doesn't match its CRC-32", offset);
}

import { InputError } from "../rule/input_error.ts";

// A string, a comment, or a comma before a closing bracket. Strings are matched so that their contents are left alone.
const STRING = String.raw`"[^"\\\n]*(?:\\.[^"\\\n]*)*"?`;
const COMMENTS = new RegExp(String.raw`${STRING}|//[^\r\n]*|/\*[^]*?(?:\*/|$)`, "g");
const TRAILING_COMMAS = new RegExp(String.raw`${STRING}|,(?=\s*[\]}])`, "g");
const ODD_SPACES = new RegExp(String.raw`${STRING}|[\u00a0\u001a\ufeff]`, "g");

/** Parses JSON that may have comments and trailing commas. A syntax error is an InputError that says where. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // Blanking keeps every position, so the engine's line and column still point into the user's text.
    const blank = (match: string): string => match[0] === '"' ? match : match.replace(/[^\r\n]/g, " ");
    const plain = text.replace(COMMENTS, blank).replace(ODD_SPACES, blank).replace(TRAILING_COMMAS, blank);
    if (plain.trim() === "") throw new InputError("The JSON text is empty.");
    try {
      return JSON.parse(plain);
    } catch (error) {
      throw new InputError(`Not valid JSON: ${(error as Error).message.replace(/\s+/g, " ")}.`);
    }
  }
}

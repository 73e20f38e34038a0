// deno-lint-ignore no-control-regex
const ACTIVE = /[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]|:(?=:)(?<=^\s*:)|#(?=#(?:vso)?\[)/g;

/**
 * Shows control and direction-changing characters as escapes, so that a name can't move a cursor or forge a line. The
 * same goes for the marks with which a command starts in a CI log: a leading "::", "##[" and "##vso[".
 */
export function printable(text: string): string {
  return escapeActive(
    text,
    (code) => code < 0x100 ? `\\x${code.toString(16).padStart(2, "0")}` : `\\u${code.toString(16)}`,
  );
}

/** Replaces each character that `printable` would, with another notation. */
export function escapeActive(text: string, escape: (code: number) => string): string {
  return text.replace(ACTIVE, (character) => escape(character.charCodeAt(0)));
}

// docs/limits.md lists these.
import { InputError } from "../rule/input_error.ts";

export const MAX_MANIFEST_SIZE: number = 16 << 20;
/** All the playlists of one package. */
export const MAX_PACKAGE_TEXT_SIZE: number = 64 << 20;
export const MAX_XML_DEPTH = 32;
export const MAX_XML_ELEMENTS = 250_000;
export const MAX_RENDITIONS = 2000;
export const MAX_SEGMENTS = 500_000;
export const MAX_URI_LENGTH = 8192;
/** The URIs of all segments, after templates and variables are expanded. */
const MAX_URI_TOTAL = 128 << 20;
/** Each stretch between discontinuities starts the checkers anew. */
export const MAX_STRETCHES = 5000;
/** An init segment, an index, or a segment that must be decrypted whole. */
export const MAX_HELD_SIZE: number = 128 << 20;

export function overLimit(what: string, limit: number | string): InputError {
  const shown = typeof limit === "number" ? limit.toLocaleString("en") : limit;
  return new InputError(`The package exceeds a limit of codeclint: ${what} may be at most ${shown}.`, {
    code: "limit",
  });
}

/** Counts what a package asks for, before it is made. */
export class Budget {
  private readonly used = { renditions: 0, segments: 0, text: 0, uris: 0 };
  stretches = 0;

  rendition(): void {
    if (++this.used.renditions > MAX_RENDITIONS) throw overLimit("the number of renditions", MAX_RENDITIONS);
  }

  segments(count: number): void {
    if (!((this.used.segments += count) <= MAX_SEGMENTS)) throw overLimit("the number of segments", MAX_SEGMENTS);
  }

  text(size: number): void {
    if ((this.used.text += size) <= MAX_PACKAGE_TEXT_SIZE) return;
    throw overLimit("the size of all its playlists", `${MAX_PACKAGE_TEXT_SIZE >> 20} MiB`);
  }

  uri(length: number): void {
    if (length > MAX_URI_LENGTH) throw overLimit("the length of a URI", MAX_URI_LENGTH);
    if ((this.used.uris += length) > MAX_URI_TOTAL) {
      throw overLimit("the size of all URIs", `${MAX_URI_TOTAL >> 20} MiB`);
    }
  }
}

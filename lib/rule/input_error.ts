/**
 * The input or the request can't be worked with: a missing file, a foreign format, a bad argument or config. The
 * message names the cause, and is shown to the user as it is.
 */
export class InputError extends Error {
  /** Always "InputError". */
  override readonly name: string = "InputError";

  /** `code` names the kind of cause where a program may want to tell it from others: "encrypted", "not-found". */
  constructor(message?: string, options: ErrorOptions & { code?: string } = {}) {
    super(message, options);
    this.code = options.code;
  }

  /** The kind of cause, for programs. */
  readonly code: string | undefined;
}

/** The input is a sound media file that holds no HEVC or AV1 video: audio, an image, or another codec. */
export class OtherMediaError extends InputError {}

/** The candidate that `word` most likely misspells, if one is close. */
export function closestWord(word: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.floor(word.length / 3)) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) >= bestDistance) continue;
    const distance = editDistance(word.toLowerCase(), candidate.toLowerCase());
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best;
}

/** ` Did you mean "x"?`, or nothing when no candidate is close. */
export function suggestion(word: string, candidates: Iterable<string>): string {
  const closest = closestWord(word, candidates);
  return closest === undefined ? "" : ` Did you mean "${closest}"?`;
}

/** How many letters must be added, removed or changed to make one word of the other. */
export function editDistance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
    }
    above = row;
  }
  return above[b.length];
}

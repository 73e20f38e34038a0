import { type ByteSink, type ByteSource, sequentialSource, toSource } from "../../lib/media/source.ts";
import { InputError } from "../../lib/rule/input_error.ts";
import { mutateBytes } from "./mutate_bytes.ts";
import { mutateText } from "./mutate_text.ts";
import { Random } from "./random.ts";
import type { Seed, Seeds } from "./seeds.ts";

/** A config may rightly ask for millions of frames. Such a case ends as on a full disk. */
export const MAX_OUTPUT_SIZE: number = 256 << 10;

/** What a JavaScript slip leaves in a text. */
const SLIP = /\b(?:NaN|undefined)\b|\[object \w+\]|codeclint itself failed/;

/** The product gave a result, but one that no user should see. */
export class BadResult extends Error {
  override readonly name: string = "BadResult";
}

/** What a target works with: random choices, inputs made from the seeds, and checks of the results. */
export class Case extends Random {
  /** Called with each input before the product sees it. */
  onInput?: (name: string, bytes: Uint8Array) => void;

  constructor(private readonly seeds: Seeds, seed: number, index: number) {
    super(seed, index);
  }

  /** A seed of one of these kinds. Each kind is as likely as the next, however many seeds it has. */
  seed(...kinds: readonly string[]): Seed {
    const kind = this.pick(kinds);
    const seeds = this.seeds.get(kind);
    if (!seeds) throw new Error(`There is no seed of the kind ${kind}.`);
    return this.pick(seeds);
  }

  mutate(seed: Seed, other: Seed = seed): Uint8Array {
    const bytes = (seed.isText ? mutateText : mutateBytes)(seed.bytes, this, other.bytes);
    this.onInput?.(`mutated ${seed.name}`, bytes);
    return bytes;
  }

  mutated(...kinds: readonly string[]): Uint8Array {
    return this.mutate(this.seed(...kinds), this.seed(...kinds));
  }

  /** One input for each list of kinds. One of them is mutated, so that the others let the work go on to its end. */
  oneMutated(...lists: (readonly string[])[]): Uint8Array[] {
    const chosen = this.below(lists.length);
    return lists.map((kinds, i) => {
      if (i === chosen) return this.mutated(...kinds);
      const { name, bytes } = this.seed(...kinds);
      this.onInput?.(name, bytes);
      return bytes;
    });
  }

  /** `bytes` as a file, or as a pipe that gives pieces of odd sizes. */
  source(bytes: Uint8Array): ByteSource {
    if (!this.oneIn(3)) return toSource(bytes);
    const most = this.size(12) + (bytes.length >> 5);
    let at = 0;
    return sequentialSource((into) => {
      const piece = bytes.subarray(at, at + Math.min(into.length, 1 + this.below(most)));
      into.set(piece);
      at += piece.length;
      return piece.length;
    });
  }

  /** A sink that drops its bytes, or that reads them as text for `expectClean`. */
  sink(kind: "bytes" | "text" = "bytes"): ByteSink {
    let size = 0;
    return {
      write(bytes: Uint8Array): void {
        if ((size += bytes.length) > MAX_OUTPUT_SIZE) throw new InputError("The disk is full.");
        if (kind === "text") expectClean(new TextDecoder().decode(bytes));
      },
    };
  }
}

/** Throws if a text, or any part of a result, holds NaN or the like. */
export function expectClean(value: unknown, key: string = "a text"): void {
  if (typeof value === "string") {
    const at = value.search(SLIP);
    if (at >= 0) throw new BadResult(`${key} has "${value.slice(Math.max(0, at - 60), at + 80)}"`);
  } else if (Number.isNaN(value)) throw new BadResult(`${key} is NaN`);
  else if (typeof value === "object" && value !== null && !ArrayBuffer.isView(value)) {
    for (const name in value) expectClean(value[name as keyof object], Array.isArray(value) ? key : name);
  }
}

import { concatBytes } from "../../../lib/bits/bytes.ts";
import { type ByteSink, type ByteSource, sequentialSource } from "../../../lib/media/source.ts";
import type { ValidateOptions } from "../../../lib/validate/options.ts";
import { validate } from "../../../lib/validate/validate.ts";

export const GIB: number = 2 ** 30;

/** An input that mutation would not find. */
export interface WorstCase {
  /** `size` is how many bytes an endless input gets. It gives the product's messages, or throws its InputError. */
  run(size: number): Promise<unknown>;
  /** The input is past a limit: the messages must match this, and come within a second. */
  limit?: RegExp;
  /** The case runs `validate`, which has a lower bound on memory. */
  validates?: boolean;
}

export type WorstCases = Readonly<Record<string, WorstCase>>;

/** `size` bytes, of which `piece(k)` gives the `k`th run. All runs have the same length. */
interface Stretch {
  size: number;
  piece(k: number): Uint8Array;
}

export type Part = string | ArrayLike<number> | Stretch;

function bytesOf(part: string | ArrayLike<number>): Uint8Array {
  return typeof part === "string" ? new TextEncoder().encode(part) : concatBytes([part]);
}

/** Whole copies of `pattern`, up to `size` bytes. */
export function repeated(pattern: string | ArrayLike<number>, size: number): Stretch {
  const bytes = bytesOf(pattern);
  const block = concatBytes(new Array(Math.ceil(16384 / bytes.length)).fill(bytes));
  return { size: size - size % bytes.length, piece: () => block };
}

/** `make(0)`, `make(1)` and so on, up to `size` bytes. Each is padded to `stride` bytes with `filler`. */
export function numbered(make: (k: number) => string | Uint8Array, size: number, filler: number = 0): Stretch {
  const stride = bytesOf(make(0)).length + 12;
  const run = new Uint8Array(stride);
  return { size: size - size % stride, piece: (k) => (run.fill(filler).set(bytesOf(make(k))), run) };
}

/** `onReady` is called when a case has built its input, which is not the work of the product. */
export const inputs: { onReady?: () => void } = {};

/** A source that makes its bytes as they are read. */
export function generated(...parts: Part[]): ByteSource {
  const stretches = parts.map((part): Stretch => {
    if (typeof part === "object" && "piece" in part) return part;
    const bytes = bytesOf(part);
    return { size: bytes.length, piece: () => bytes };
  });
  inputs.onReady?.();
  const strides = stretches.map((stretch) => stretch.piece(0).length);
  return {
    size: stretches.reduce((sum, { size }) => sum + size, 0),
    seekable: true,
    read(into: Uint8Array, position: number): number {
      let filled = 0;
      stretches.forEach(({ size, piece }, i) => {
        for (let at; filled < into.length && (at = position + filled) < size;) {
          const from = at % strides[i];
          const run = piece((at - from) / strides[i]).subarray(from, from + Math.min(into.length - filled, size - at));
          into.set(run, filled);
          filled += run.length;
        }
        position -= size;
      });
      return filled;
    },
  };
}

/** The same bytes, with no size and no way back. */
export function piped(source: ByteSource): ByteSource {
  let position = 0;
  return sequentialSource(async (into) => {
    const count = await source.read(into.subarray(0, 65536), position);
    position += count;
    return count;
  });
}

export const NOWHERE: ByteSink = { write(): void {} };

/** A case of `validate`. */
export function checking(
  parts: (size: number) => Part[],
  { limit, pipe, ...options }: { limit?: RegExp; pipe?: boolean } & ValidateOptions = {},
): WorstCase {
  return {
    limit,
    validates: true,
    async run(size: number): Promise<string> {
      const source = generated(...parts(size));
      const { reason, findings, notChecked } = await validate(pipe ? piped(source) : source, {
        series: true,
        ...options,
      });
      return [reason, ...findings.map(({ message }) => message), ...notChecked.map(({ why }) => why)].join(" ").trim();
    },
  };
}

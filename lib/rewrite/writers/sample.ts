// Frames the units of a patched sample, as MP4 and Matroska both store them.
import type { Codec } from "../../media/unit.ts";
import { InputError } from "../../rule/input_error.ts";
import type { KeptUnit } from "./container.ts";
import type { Pieces } from "./copy.ts";

/** By the size of the length field. */
const SIZE_LIMITS = [0, 1, 2, 3, 4].map((bytes) => 256 ** bytes);

/** The 4-byte length fields of short units. Metadata has the same few lengths in every frame. */
const shortLengths = new Array<Uint8Array | undefined>(1024);

type Units = readonly (KeptUnit | Uint8Array)[];

/** The size of the length before each unit, from the body of hvcC or av1C. An OBU has none. */
export function lengthSizeOf(codec: Codec, configuration: Uint8Array | undefined): number {
  if (codec === "av1") return 0;
  if (configuration && configuration.length >= 23 && (configuration[21] & 3) !== 2) return (configuration[21] & 3) + 1;
  throw new InputError("The track has no HEVC configuration record that gives a valid size of NAL unit lengths.", {
    code: "damaged",
  });
}

/** The size of a sample with these units. It refuses a unit that is too large for its length field. */
export function sampleSize(units: Units, lengthSize: number): number {
  let total = 0;
  for (const unit of units) total += lengthSize + unitSize(unit, lengthSize);
  return total;
}

/** Adds a sample with these units to `out`. `offset` and `size` say where the old sample lies in the source. */
export function writeSample(out: Pieces, units: Units, lengthSize: number, offset: number, size: number): void {
  for (let i = 0; i < units.length; i++) {
    const unit = units[i];
    const length = unitSize(unit, lengthSize);
    if (unit instanceof Uint8Array) {
      writeLength(out, length, lengthSize);
      out.write(unit);
      continue;
    }
    const end = unit.start + length;
    if (unit.start < 0 || end > size) {
      throw new InputError(`A unit reaches outside its sample at byte ${offset}.`, { code: "damaged" });
    }
    // A unit that ends where it did has its old length before it. Runs of such units become one piece.
    const next = units.at(i + 1);
    const endsAsBefore = end === size || (next && !(next instanceof Uint8Array) && next.start === end + lengthSize);
    const kept = endsAsBefore && unit.start >= lengthSize ? lengthSize : 0;
    writeLength(out, length, lengthSize - kept);
    out.copy(offset + unit.start - kept, offset + end);
  }
}

function writeLength(out: Pieces, length: number, lengthSize: number): void {
  if (lengthSize === 0) return;
  if (lengthSize !== 4 || length >= shortLengths.length) out.write(lengthField(length, lengthSize));
  else out.write(shortLengths[length] ??= lengthField(length, lengthSize));
}

function lengthField(length: number, lengthSize: number): Uint8Array {
  const field = new Uint8Array(lengthSize);
  for (let i = 0; i < lengthSize; i++) field[i] = length >>> 8 * (lengthSize - 1 - i);
  return field;
}

function unitSize(unit: KeptUnit | Uint8Array, lengthSize: number): number {
  const size = unit instanceof Uint8Array ? unit.length : unit.size;
  if (lengthSize === 0 || size < SIZE_LIMITS[lengthSize]) return size;
  throw new InputError(
    `A NAL unit of ${size} bytes doesn't fit this track's ${lengthSize}-byte length fields. ` +
      "Remux the file with 4-byte lengths first.",
    { code: "unit-too-large" },
  );
}

// The inverse of the symbol decoder of AV1 8.2.
import { DEFAULT_CDFS } from "./default_cdfs.ts";

const ONE = 1 << 15;
const EC_PROB_SHIFT = 6;
const EC_MIN_PROB = 4;

/** The CDFs that differ from their defaults, in the form of `DEFAULT_CDFS`. */
export type Cdfs = ReadonlyMap<string, readonly number[]>;

/** Writes the symbols of one tile. */
export class SymbolWriter {
  readonly cdfs: Map<string, readonly number[]>;
  private readonly counts = new Map<string, number>();
  /** The start of the interval, as a number of `15 + bits` bits. Tiles are short, so it is kept whole. */
  private low = 0n;
  private range = ONE;
  private bits = 0;

  constructor(cdfs: Cdfs, private readonly adapts: boolean) {
    this.cdfs = new Map(cdfs);
  }

  cdf(name: string): readonly number[] {
    const cdf = this.cdfs.get(name) ?? DEFAULT_CDFS[name];
    if (!cdf) throw new Error(`DEFAULT_CDFS lacks the row ${name}.`);
    return cdf;
  }

  /** A symbol with a CDF that then adapts to it, 8.2.6. */
  symbol(name: string, symbol: number): void {
    const cdf = this.cdf(name);
    this.fixed(cdf, symbol);
    if (!this.adapts) return;
    const count = this.counts.get(name) ?? 0;
    const rate = 3 + Number(count > 15) + Number(count > 31) + (cdf.length + 1 < 4 ? 1 : 2);
    this.cdfs.set(name, cdf.map((p, i) => i < symbol ? p - (p >> rate) : p + (ONE - p >> rate)));
    this.counts.set(name, count + 1);
  }

  /** L(n) */
  literal(bits: number, value: number): void {
    while (bits-- > 0) this.fixed([ONE / 2], value >> bits & 1);
  }

  /** A symbol with a CDF that is not kept. */
  fixed(cdf: readonly number[], symbol: number): void {
    const [before, after] = [this.rangeAfter(cdf, symbol - 1), this.rangeAfter(cdf, symbol)];
    const shift = Math.clz32(before - after) - 16;
    this.low = this.low + BigInt(this.range - before) << BigInt(shift);
    this.range = before - after << shift;
    this.bits += shift;
  }

  /** The tile's data. The interval spans at least 2^15, so it holds a number that ends as 8.2.4 asks: 1, then zeros. */
  finish(): Uint8Array {
    const code = (this.low + BigInt(ONE / 2 - 1)) >> 15n << 1n | 1n;
    const length = (this.bits >> 3) + 1;
    const aligned = code << BigInt(7 - this.bits % 8);
    return Uint8Array.from({ length }, (_, i) => Number(aligned >> BigInt(8 * (length - 1 - i)) & 255n));
  }

  /** The share of the range that is left for the symbols after this one: `cur` in 8.2.6. */
  private rangeAfter(cdf: readonly number[], symbol: number): number {
    if (symbol < 0) return this.range;
    const scaled = (this.range >> 8) * (ONE - (cdf[symbol] ?? ONE) >> EC_PROB_SHIFT) >> 7 - EC_PROB_SHIFT;
    return scaled + EC_MIN_PROB * (cdf.length - symbol);
  }
}

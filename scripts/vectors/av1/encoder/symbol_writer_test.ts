import assert from "node:assert/strict";
import { Random } from "../../../fuzz/random.ts";
import { DEFAULT_CDFS } from "./default_cdfs.ts";
import { SymbolWriter } from "./symbol_writer.ts";

/** The symbol decoder of 8.2, with its checks of the trailing bits. */
function decode(data: Uint8Array, names: string[], adapts: boolean): number[] {
  const bits = [...data].map((byte) => byte.toString(2).padStart(8, "0")).join("");
  let position = 0;
  const read = (count: number) => parseInt("0" + bits.slice(position, position += count).padEnd(count, "0"), 2);
  let [value, range] = [0x7fff ^ read(15), 0x8000];
  const cdfs: Record<string, number[]> = {};
  const symbols = names.map((name) => {
    const cdf = cdfs[name] ??= [...DEFAULT_CDFS[name], 0x8000, 0];
    const N = cdf.length - 1;
    let [cur, prev, symbol] = [range, 0, -1];
    do {
      prev = cur;
      cur = ((range >> 8) * (0x8000 - cdf[++symbol] >> 6) >> 1) + 4 * (N - symbol - 1);
    } while (value < cur);
    const shift = 15 - Math.floor(Math.log2(prev - cur));
    range = prev - cur << shift;
    value = read(shift) ^ (value - cur + 1 << shift) - 1;
    const rate = 3 + +(cdf[N] > 15) + +(cdf[N] > 31) + Math.min(Math.floor(Math.log2(N)), 2);
    for (let i = 0; adapts && i < N - 1; i++) cdf[i] += i < symbol ? -(cdf[i] >> rate) : 0x8000 - cdf[i] >> rate;
    cdf[N]++;
    return symbol;
  });
  assert.match(bits.slice(position - 15), /^10{0,7}$/);
  return symbols;
}

Deno.test("the symbol decoder reads what is written, up to the trailing bit", () => {
  for (let index = 0; index < 200; index++) {
    const random = new Random(1, index);
    const few = [0, 1, 2].map(() => random.pick(Object.keys(DEFAULT_CDFS)));
    const names = Array.from({ length: index }, () => random.pick(few));
    const symbols = names.map((name) => random.oneIn(2) ? 0 : random.below(DEFAULT_CDFS[name].length + 1));
    const adapts = index % 4 > 0;
    const writer = new SymbolWriter(new Map(), adapts);
    names.forEach((name, i) => writer.symbol(name, symbols[i]));
    assert.deepEqual(decode(writer.finish(), names, adapts), symbols);
  }
});

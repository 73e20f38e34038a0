/** Random choices that depend only on the run's seed and the case's number, so that any case can be made again. */
export class Random {
  private state: number;

  constructor(seed: number, index: number) {
    this.state = mixed(mixed(seed) + index);
  }

  /** A whole number from 0 to `count` - 1. */
  below(count: number): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    return Math.floor((mixed(this.state) >>> 0) / 2 ** 32 * count);
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  /** `value` once in `count` times. */
  maybe<T>(value: T, count: number = 2): T | undefined {
    return this.oneIn(count) ? value : undefined;
  }

  /** From 1 to 2^`bits`, with each order of magnitude as likely as the next. */
  size(bits: number): number {
    return 1 + this.below(2 ** this.below(bits + 1));
  }
}

function mixed(value: number): number {
  value = Math.imul(value ^ value >>> 16, 0x85ebca6b);
  value = Math.imul(value ^ value >>> 13, 0xc2b2ae35);
  return value ^ value >>> 16;
}

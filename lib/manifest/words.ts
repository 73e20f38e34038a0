/** "2.002 s". */
export function seconds(value: number): string {
  return `${decimals(value)} s`;
}

/** At most three decimals. */
export function decimals(value: number): number {
  return Number(value.toFixed(3));
}

/** By how much `value` differs from `base`: "49%". */
export function percentOff(value: number, base: number): string {
  return `${Math.round(100 * Math.abs(value / base - 1))}%`;
}

/** Returns a function that numbers a name from its second use on: "v.m3u8", "v.m3u8 (2)". */
export function uniqueNames(): (name: string) => string {
  const uses = new Map<string, number>();
  return (name) => {
    const use = (uses.get(name) ?? 0) + 1;
    uses.set(name, use);
    return use === 1 ? name : `${name} (${use})`;
  };
}

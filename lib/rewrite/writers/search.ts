/** The first index below `length` that passes `test`, or `length`. Every index after one that passes must pass too. */
export function firstPassing(length: number, test: (index: number) => boolean): number {
  let low = 0;
  for (let high = length; low < high;) {
    const middle = low + high >>> 1;
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

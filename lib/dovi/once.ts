/** Keeps the last result, so that a part which RPUs share is worked on once, and its result is shared too. */
export function onceForEach<T, R>(change: (part: T) => R): (part: T | undefined) => R | undefined {
  let last: T | undefined;
  let result: R | undefined;
  return (part) => {
    if (part !== last) {
      result = part === undefined ? undefined : change(part);
      last = part;
    }
    return result;
  };
}

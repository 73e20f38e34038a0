// Most lists of a picture have no entry or one. An array of its own costs memory for each picture, and the first `push`
// makes room for seventeen entries.

/** The start of every such list. It is made from a list of objects, so that V8 sees one kind of array. */
export const EMPTY: readonly never[] = [{}].slice(1) as never[];

/** `list` with one more entry. Keep the result in place of `list`. */
export function appended<T>(list: readonly T[], item: T): readonly T[] {
  if (list.length === 0) return [item];
  (list as T[]).push(item);
  return list;
}

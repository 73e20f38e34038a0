// V8 keeps small integers and floating-point numbers apart. Compiled code is thrown away when a field that held the
// first kind gets the second, and the second is slower. These two functions choose the kind; neither changes a value.

/** For a number that may pass 2^31 later, as a file offset does. All that is computed from it is floating point too. */
export function asFloat(value: number): number {
  return value + -0;
}

/** For a whole number that was computed from floating-point ones, as a size is from two offsets. */
export function asInteger(value: number): number {
  return (value | 0) === value ? value | 0 : value;
}

/**
 * Sets how many calls the stack of a new error holds, and gives the old number. Damaged input can cause millions of
 * errors that only become findings, and a stack costs more than all the rest of a finding.
 */
export function setStackDepth(depth: number | undefined): number | undefined {
  const engine = Error as { stackTraceLimit?: number };
  const old = engine.stackTraceLimit;
  // Unlike an assignment, this does not throw where the built-ins are frozen.
  Reflect.set(engine, "stackTraceLimit", depth);
  return old;
}

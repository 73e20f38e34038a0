// A fix is a list of steps. Each step names a point that `codeclint fix` passes while it rewrites, such as every SPS
// or every frame, and changes what it is given there.

/** `safe`: the file itself shows the right value. `unsafe`: the new value is a likely guess. */
export type FixSafety = "safe" | "unsafe";

/** Where a step says what it did. */
export interface FixLog {
  /** The fields of a header, a record or a sample entry are compared afterwards, and need no call. */
  changed(field: string, from: number | string, to: number | string): void;
  /** This fault stays, for a reason in whole sentences. */
  decline(why: string): void;
}

/** What a fix does at one point. */
export interface FixStep {
  readonly point: FixPoint<unknown>;
  run(subject: never, log: FixLog): void;
}

/** A place in a file at which a fix can change a subject of type `T`. */
export class FixPoint<T> {
  step(run: (subject: T, log: FixLog) => void): FixStep {
    return { point: this, run };
  }
}

/** A repair. Rules with one cause share the same object, and it then runs once. */
export interface Fix {
  readonly safety: FixSafety;
  /** Completes "codeclint fix ...": "raises the level". */
  readonly summary: string;
  /** Gives the steps for one pass over a track. They see every subject, and change only those at fault. */
  start(): readonly FixStep[] | Promise<readonly FixStep[]>;
}

export function safeFix(summary: string, start: Fix["start"]): Fix {
  return { safety: "safe", summary, start };
}

export function unsafeFix(summary: string, start: Fix["start"]): Fix {
  return { safety: "unsafe", summary, start };
}

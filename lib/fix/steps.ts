// Runs the steps of the fixes that were chosen, and keeps what they say.
import type { Fix, FixLog, FixPoint, FixStep } from "../rule/fix.ts";
import type { FixChange } from "./report.ts";

/** Past this many different changes of one cause, further ones fold into one line, so that memory stays bounded. */
const MAX_CHANGES_PER_CAUSE = 48;

/** A fix with the rule id or the option that asked for it. */
export interface ChosenFix {
  fix: Fix;
  cause: string;
}

/** The coded fields of a subject, by name. */
export type Fields = ReadonlyMap<string, number | string>;

/** What one fix did in one pass. */
export class CauseLog implements FixLog {
  readonly changes: Map<string, FixChange> = new Map();
  declined: string | undefined;

  constructor(readonly chosen: ChosenFix) {}

  changed(field: string, from: number | string, to: number | string): void {
    let key = `${field}\n${from}\n${to}`;
    if (!this.changes.has(key) && this.changes.size >= MAX_CHANGES_PER_CAUSE) {
      [key, field, from, to] = ["", "further fields", "various", "various"];
    }
    const known = this.changes.get(key);
    if (known) known.count++;
    else this.changes.set(key, { cause: this.chosen.cause, field, from, to, count: 1 });
  }

  decline(why: string): void {
    this.declined ??= why;
  }
}

/** The calls that steps made for one unit, to be made again for each copy of that unit. */
export class Recording {
  private readonly calls: (() => void)[] = [];
  /** The log of the last fix that changed something. */
  last: CauseLog | undefined;

  through(log: CauseLog): FixLog {
    return {
      changed: (...change) => {
        this.last = log;
        this.calls.push(() => log.changed(...change));
      },
      decline: (why) => this.calls.push(() => log.decline(why)),
    };
  }

  replay(): void {
    for (const call of this.calls) call();
  }
}

/** The steps of all fixes for one pass over one track. */
export class Steps {
  readonly logs: CauseLog[] = [];
  private readonly byPoint = new Map<FixPoint<unknown>, { step: FixStep; log: CauseLog }[]>();

  static async start(fixes: readonly ChosenFix[]): Promise<Steps> {
    const steps = new Steps();
    for (const chosen of fixes) {
      const log = new CauseLog(chosen);
      steps.logs.push(log);
      for (const step of await chosen.fix.start()) {
        steps.byPoint.set(step.point, [...steps.byPoint.get(step.point) ?? [], { step, log }]);
      }
    }
    return steps;
  }

  get changedAny(): boolean {
    return this.logs.some(({ changes }) => changes.size > 0);
  }

  has(point: FixPoint<unknown>): boolean {
    return this.byPoint.has(point);
  }

  /** The logs of the fixes that have a step at a point. */
  logsAt(point: FixPoint<unknown>): CauseLog[] {
    return this.byPoint.get(point)?.map(({ log }) => log) ?? [];
  }

  /** For steps that say themselves what they changed. */
  run<T>(point: FixPoint<T>, subject: T, recording?: Recording): void {
    for (const { step, log } of this.byPoint.get(point) ?? []) {
      step.run(subject as never, recording?.through(log) ?? log);
    }
  }

  /** Runs each step, and records the `fields` that it changed. */
  compare<T>(point: FixPoint<T>, subject: T, fields: () => Fields, recording: Recording): void {
    for (const { step, log } of this.byPoint.get(point) ?? []) {
      const recorded = recording.through(log);
      comparing(fields, recorded, () => step.run(subject as never, recorded));
    }
  }
}

/** Logs each field that `change` gives another value. A field that comes or goes with the value 0 is left out. */
export function comparing(fields: () => Fields, log: FixLog, change: () => void): void {
  const before = fields();
  change();
  const after = fields();
  for (const name of new Set([...after.keys(), ...before.keys()])) {
    const [from, to] = [before.get(name), after.get(name)];
    if ((from ?? 0) !== (to ?? 0)) log.changed(name, from ?? "none", to ?? "none");
  }
}

import type { Conformance } from "../rules/buffers.ts";
import type { Reporter } from "./held_findings.ts";
import { HZ, Simulation, type TimedUnit } from "./simulation.ts";

/**
 * One test, started at every buffering period (C.1). The runs remove the same pictures at the same times, and differ
 * only in how early the bits arrive. So the latest run underflows first and the earliest overflows first, and those
 * between them need not be followed.
 */
export class Runs {
  /** From the first buffering period, or from the first after a fault. */
  readonly main: Simulation;
  private later: Simulation[] = [];

  constructor(private readonly test: Conformance, private readonly findings: Reporter) {
    this.main = new Simulation(test, findings);
  }

  /** `index` is the picture's, for findings. */
  accessUnit(unit: TimedUnit, index: number): void {
    const { main, test, findings } = this;
    if (main.stopped) return;
    if (unit.period && main.running) this.later.push(new Simulation(test, findings, { index, dropsRasl: false }));
    main.accessUnit(unit);
    if (main.stopped) return;
    for (const run of this.later) if (!run.stopped) run.accessUnit(unit);
    if (!unit.period) return;

    if (this.later.length > 0) this.keepExtremes();
    if (unit.period.irap_cpb_params_present_flag && unit.mayHaveRasl && !unit.alternative) {
      const run = new Simulation(test, findings, { index, dropsRasl: true });
      run.accessUnit({ ...unit, alternative: true });
      this.later.push(run);
    }
  }

  private keepExtremes(): void {
    let [latest, earliest] = [this.main, this.main];
    // The delays are coded to one period of their clock, so runs that are closer count as one.
    for (const run of this.later) {
      if (run.stopped) continue;
      if (run.spare < latest.spare - 1 / HZ) latest = run;
      if (run.spare > earliest.spare + 1 / HZ) earliest = run;
    }
    this.later = [latest, earliest].filter((run) => run !== this.main);
  }
}

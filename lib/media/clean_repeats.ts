import type { Findings } from "../rule/findings.ts";
import type { CheckContext } from "./checker.ts";

/**
 * Headers and metadata repeat all through a film, and one that broke no rule need not be read or checked again. Ask
 * `find` or `at` first. If that gives nothing, check the subject, and then call `keep`.
 *
 * An inspector wants to see every struct, so nothing is kept for it. Tests compare the two ways.
 */
export class CleanRepeats<Subject, Kept = Subject> {
  private readonly isSame: ((kept: Kept, subject: Subject) => boolean) | undefined;
  /** The latest clean subject of each slot. */
  private readonly kept: (Kept | undefined)[];
  private readonly findings: Findings;
  private readonly inspecting: boolean;
  private reported = 0;

  /** By default, a repeat is the same object. Where slots are spread widely, give their number. */
  constructor(
    { findings, structs }: Pick<CheckContext, "findings" | "structs">,
    isSame?: (kept: Kept, subject: Subject) => boolean,
    slots: number = 1,
  ) {
    this.isSame = isSame;
    this.kept = new Array(slots).fill(undefined);
    this.findings = findings;
    this.inspecting = structs.inspecting;
  }

  /** What was kept of the same subject. */
  find(subject: Subject, slot: number = 0): Kept | undefined {
    const kept = this.at(slot);
    return kept !== undefined && (this.isSame ? this.isSame(kept, subject) : kept === subject) ? kept : undefined;
  }

  /** What was kept in a slot, for subjects that their slot tells apart, or that the caller compares. */
  at(slot: number = 0): Kept | undefined {
    this.reported = this.findings.reported;
    return slot < this.kept.length ? this.kept[slot] : undefined;
  }

  /** Remembers a subject if nothing was reported since `find` or `at`. */
  keep(kept: Kept, slot: number = 0): void {
    if (this.findings.reported === this.reported && !this.inspecting) this.kept[slot] = kept;
  }

  /** Something else that the rules look at has changed. */
  forget(): void {
    this.kept.fill(undefined);
  }
}

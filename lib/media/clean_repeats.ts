import type { CheckContext } from "./checker.ts";

/**
 * Headers and metadata repeat all through a film, and one that broke no rule need not be read or checked again. Ask
 * `find` first. If that gives nothing, check the subject, and then call `keep`.
 */
export class CleanRepeats<Subject, Kept = Subject> {
  /** The latest clean subject of each slot. */
  private readonly kept: (Kept | undefined)[] = [];
  private reported = 0;

  /** By default, a repeat is the same object or number. */
  constructor(
    private readonly context: Pick<CheckContext, "findings" | "structs">,
    private readonly isSame: (kept: Kept, subject: Subject) => boolean = Object.is,
  ) {}

  /** What was kept of the same subject. An inspector wants to see every struct, so there is nothing for it. */
  find(subject: Subject, slot: number = 0): Kept | undefined {
    const kept = this.kept[slot];
    if (kept !== undefined && !this.context.structs.inspecting && this.isSame(kept, subject)) return kept;
    this.reported = this.context.findings.reported;
  }

  /** Remembers a subject if nothing was reported since `find`. */
  keep(kept: Kept, slot: number = 0): void {
    if (this.context.findings.reported === this.reported) this.kept[slot] = kept;
  }

  /** Something else that the rules look at has changed. */
  forget(): void {
    this.kept.length = 0;
  }
}

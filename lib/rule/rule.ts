import type { Fix, FixSafety } from "./fix.ts";

/** What a rule's source asks for: `shall` requires it, `should` recommends it, and `practice` is what works in the field. */
export type Demand = "shall" | "should" | "practice";

/**
 * How much harm a fault does. `error`: a decoder or player may fail. `warning`: the value is almost surely a mistake,
 * some players fail, or mainstream encoders or official test streams break this "shall" and decoders cope. `info`: worth
 * knowing.
 */
export type Severity = "error" | "warning" | "info";

/** What a rule reports when its subject breaks it. */
export interface Violation {
  /** The standard's name for the field, with subscripts. Repeats fold by rule and field, so put no counter in it. */
  field?: string;
  /** The value found. */
  actual?: number | string;
  /** Completes "it must be ...", or "it should be ..." where no "shall" is broken: "at most 15". */
  expected?: string;
  /** Whole sentences, where "FIELD is ACTUAL; it must be EXPECTED." does not fit. */
  message?: string;
  /** The rule's fix can't mend this case. */
  noFix?: boolean;
  /** The config with which `dovi editor` or `hdr10plus editor` corrects it. */
  editorConfig?: object;
  /** For a fix: the least value that would do, under a name that the fix knows. */
  needs?: readonly [name: string, least: number];
}

/** A violation that is put in words only if they are read: for a rule that may fail on every picture of a film. */
export class DeferredViolation implements Violation {
  constructor(readonly field: string, private readonly describe: () => Omit<Violation, "field">) {}

  get actual(): Violation["actual"] {
    return this.describe().actual;
  }

  get expected(): Violation["expected"] {
    return this.describe().expected;
  }

  get message(): Violation["message"] {
    return this.describe().message;
  }
}

/** How a rule reports a violation. */
export type Report = (violation: Violation) => void;

/** What is known of a rule without running it. */
export interface RuleInfo {
  /** `standard/kebab-case-name`. It never changes once released. */
  readonly id: string;
  /** The document and, where a source gives one, the clause. */
  readonly spec: string;
  /** What the source asks for. The `strict` option makes every "shall" an error. */
  readonly demand: Demand;
  /** The default severity. */
  readonly severity: Severity;
  /** One sentence that says what holds in a conforming input. */
  readonly summary: string;
  /** How to fix it. Every error has one. */
  readonly hint?: string;
  /** The `--require` target under which this rule is an error. */
  readonly errorUnder?: string;
  /** The rule is silent unless the `errorUnder` target is required. */
  readonly optIn?: boolean;
  /** `codeclint fix` can repair it: by default, or only with `--unsafe`. */
  readonly fixable?: FixSafety;
}

/** A constraint on subjects of type `T`. */
export interface Rule<T> extends RuleInfo {
  /** Calls `report` for each way in which `subject` breaks the rule. */
  check(subject: T, report: Report): void;
  /** Changes the subjects that break the rule. */
  readonly fix?: Fix;
  /** `hint` without its sentence about the fix. */
  readonly plainHint?: string;
}

/** All of a rule but its check. */
export type RuleHead = Omit<Rule<never>, "check">;

/** Defines a rule. */
export function rule<T>(definition: Rule<T>): Rule<T> {
  // One property order for all rules keeps the loop that runs them monomorphic.
  const { id, spec, demand, severity, summary, errorUnder, optIn, check, fix } = definition;
  const hint = fix ? [definition.hint, fixHint(definition, fix)].join(" ").trim() : definition.hint;
  const plainHint = fix && definition.hint;
  return { id, spec, demand, severity, summary, hint, errorUnder, optIn, fixable: fix?.safety, check, fix, plainHint };
}

function fixHint({ id, severity }: RuleInfo, { safety, summary }: Fix): string {
  const options = (id.startsWith("target/") ? " --require TARGET" : "") + (safety === "unsafe" ? " --unsafe" : "") +
    (severity === "info" ? ` --only ${id}` : "");
  return `"codeclint fix${options}" ${summary}.`;
}

/**
 * Defines a rule that a reader or a model decides as it goes, such as "the data ends early". That code passes the
 * violation to `Findings.check`.
 */
export function detectedRule(info: RuleHead): Rule<Violation> {
  return rule<Violation>({ ...info, check: (violation, report) => report(violation) });
}

/** Rules of other groups cite the codecs' standards too, as those for static HDR metadata do. */
const CODEC_SOURCES = { hevc: /^ISO\/IEC 23008-2 /, av1: /^AV1 [A-E\d]/ };

/** The standards that a broken rule counts against: the part of its id before the slash, and codecs if it cites only those. */
export function standardsOf({ id, spec }: RuleInfo): string[] {
  const group = id.slice(0, id.indexOf("/"));
  // A stream that misses a target still conforms to its codec.
  if (group === "target") return [group];
  const codecs = spec.split("; ").map((part) =>
    Object.entries(CODEC_SOURCES).find(([, source]) => source.test(part))?.[0]
  );
  return codecs.every((codec) => codec !== undefined) ? [group, ...codecs] : [group];
}

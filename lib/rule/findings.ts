import type { FixSafety } from "./fix.ts";
import {
  type Demand,
  type Report,
  type Rule,
  type RuleInfo,
  type Severity,
  standardsOf,
  type Violation,
} from "./rule.ts";

/** Where a finding first occurred. */
export interface FindingLocation {
  /** The file, where the input has several: a segment or a playlist. A URL has no query here. */
  source?: string;
  /** In a package, the name of the rendition. */
  rendition?: string;
  /** In a manifest, the line, from 1. */
  line?: number;
  /** Offset in the file of the unit, box or element that holds the field. */
  byte?: number;
  /** Index in decoding order, from 0, counted as `pictures` is. */
  picture?: number;
  /** The container's id of the track. */
  track?: number;
}

/** A broken rule. Repeats with the same rule, field and track fold into the first. */
export interface Finding {
  /** The rule's id. */
  rule: string;
  /** The severity in force, after targets and overrides. */
  severity: Severity;
  /** What the rule's source asks for. */
  demand?: Demand;
  /** The field at fault, or null where no single field is. */
  field: string | null;
  /** What is wrong, in whole sentences. */
  message: string;
  /** The document and clause. */
  spec: string;
  /** How many times it occurred. */
  count: number;
  /** Its first occurrence. */
  at: FindingLocation;
  /** The value found at the first occurrence. */
  actual?: number | string;
  /** What the value had to be. */
  expected?: string;
  /** The config with which `dovi editor` or `hdr10plus editor` corrects it. */
  editorConfig?: object;
  /** How to fix it. */
  hint?: string;
  /** `codeclint fix` has a repair for this rule: by default, or only with `--unsafe`. */
  fixable?: FixSafety;
}

/** Something that could not be checked, and so does not count as passed. */
export interface NotChecked {
  /** The kind of cause, for programs: "encrypted", "no-timing". Every report from `validate` has it. */
  code?: string;
  /** The part of the input or of the standard. */
  what: string;
  /** Why not, and what would let it be checked. */
  why: string;
  /** In a package, the names of the renditions that it holds for. */
  renditions?: string[];
  /** The container's id of the track. */
  track?: number;
}

/** Which rules run, and how severe they are. */
export interface RuleSettings {
  /** `codeclint fix` can't write this input, so no finding is marked as fixable. */
  noFixes?: boolean;
  /** The `--require` targets in force. */
  required?: readonly string[];
  /** Every "shall" is an error. */
  strict?: boolean;
  /** Overrides by rule id. */
  severities?: Readonly<Record<string, Severity | "off">>;
}

/** Past this many fields of one rule, further ones fold into the first, so that memory stays bounded. */
const MAX_FIELDS_PER_RULE = 32;
const MAX_NOT_CHECKED = 64;

/** Runs rules and collects what they report, for one track or for the file around the tracks. */
export class Findings {
  readonly settings: RuleSettings;
  readonly track: number | undefined;
  /** The location given to new findings; -1 for none. Whoever reads the input keeps these current. */
  byte = -1;
  picture = -1;
  readonly list: Finding[] = [];
  readonly notChecked: NotChecked[] = [];
  /** How many violations were reported so far, repeats and silenced rules included. */
  reported = 0;
  /** The greatest of each `Violation.needs` since a reader last cleared this. */
  readonly needs: Map<string, number> = new Map();
  private readonly byRule = new Map<RuleInfo, Map<string | undefined, Finding>>();
  /** The rules that were broken, silenced ones too, and whether each counts as an error of its standards. */
  private readonly broken = new Map<RuleInfo, boolean>();
  private running: RuleInfo | undefined;
  private readonly report: Report = (violation) => this.add(this.running!, violation);

  constructor(settings: RuleSettings = {}, track?: number) {
    this.settings = settings;
    this.track = track;
  }

  /** Sets the location of the findings that follow. */
  at(byte: number, picture: number = -1): this {
    this.byte = byte;
    this.picture = picture;
    return this;
  }

  /** Runs one rule on `subject`. */
  check<T>(rule: Rule<T>, subject: T): void {
    this.running = rule;
    rule.check(subject, this.report);
  }

  /** Runs each rule on `subject`. */
  checkAll<T>(rules: readonly Rule<T>[], subject: T): void {
    for (let i = 0; i < rules.length; i++) this.check(rules[i], subject);
  }

  /** Lists something as not checked, once. `code` names the kind of cause, so that no program has to read `why`. */
  skip(code: string, what: string, why: string): void {
    if (this.notChecked.length >= MAX_NOT_CHECKED || this.notChecked.some((entry) => entry.what === what)) return;
    this.notChecked.push(this.track === undefined ? { code, what, why } : { code, what, why, track: this.track });
  }

  /** Whether `standard` has no error. An override that lowers or silences an error doesn't count. */
  conformsTo(standard: string): boolean {
    return ![...this.broken].some(([rule, isError]) => isError && standardsOf(rule).includes(standard));
  }

  /** The ids of the broken "shall"s of `standard` that are no errors. */
  tolerated(standard: string): string[] {
    return [...this.broken]
      .filter(([rule, isError]) => !isError && rule.demand === "shall" && standardsOf(rule).includes(standard))
      .map(([{ id }]) => id);
  }

  /** Reports a violation that was found earlier, and held back. */
  add(rule: RuleInfo, violation: Violation): void {
    this.reported++;
    const { needs } = violation;
    if (needs) this.needs.set(needs[0], Math.max(needs[1], this.needs.get(needs[0]) ?? 0));
    let fields = this.byRule.get(rule);
    const known = fields && (fields.get(violation.field) ??
      (fields.size >= MAX_FIELDS_PER_RULE ? fields.values().next().value : undefined));
    if (known) return void known.count++;

    const binding = rule.errorUnder !== undefined && this.settings.required?.includes(rule.errorUnder);
    if (rule.optIn && !binding) return;
    const own = binding || (this.settings.strict && rule.demand === "shall") ? "error" : rule.severity;
    const severity = this.settings.severities?.[rule.id] ?? own;
    this.broken.set(rule, own === "error" || severity === "error");
    if (severity === "off") return;

    const verb = own === "error" || rule.demand === "shall" ? "must" : "should";
    const finding = this.describe(rule, violation, severity, verb);
    if (!fields) this.byRule.set(rule, fields = new Map());
    fields.set(violation.field, finding);
    this.list.push(finding);
  }

  private describe(rule: RuleInfo, violation: Violation, severity: Severity, verb: string): Finding {
    const { field, actual, expected } = violation;
    const at: FindingLocation = {};
    if (this.byte >= 0) at.byte = this.byte;
    if (this.picture >= 0) at.picture = this.picture;
    if (this.track !== undefined) at.track = this.track;
    const message = violation.message ?? `${field} is ${actual}; it ${verb} be ${expected}.`;
    const { id, demand, spec } = rule;
    const finding: Finding = { rule: id, severity, demand, field: field ?? null, message, spec, count: 1, at };
    if (actual !== undefined) finding.actual = actual;
    if (expected !== undefined) finding.expected = expected;
    const hasFix = !violation.noFix && !this.settings.noFixes;
    const hint = (!hasFix && (rule as Rule<never>).plainHint) || rule.hint;
    if (hint) finding.hint = hint;
    if (hasFix && rule.fixable) finding.fixable = rule.fixable;
    if (violation.editorConfig) finding.editorConfig = violation.editorConfig;
    return finding;
  }
}

// EXT-X-DEFINE, and the {$name} that refer to it.
import type { RuleInfo } from "../../rule/rule.ts";
import type { Document, PackageFiles } from "../files.ts";
import type { PackageFindings } from "../findings.ts";
import { MAX_URI_LENGTH, overLimit } from "../limits.ts";
import { excerpt } from "../location.ts";
import { variable } from "./rules.ts";
import type { Entry } from "./tags.ts";

const REFERENCE = /\{\$([\w-]+)\}/g;

/** The playlist whose variables they are. */
interface Scope {
  readonly kind: string | undefined;
  readonly document: Document;
  readonly files: PackageFiles;
  readonly findings: PackageFindings;
  needs(version: number, feature: string, line: number): void;
  report(rule: RuleInfo, line: number, field: string, message: string): void;
}

export class Variables {
  /** Undefined for one that is declared, but whose value can't be known. */
  private readonly values = new Map<string, string | undefined>();

  constructor(private readonly playlist: Scope, private readonly parent: Variables | undefined) {}

  define({ attributes, line }: Entry): void {
    const ways = ["NAME", "IMPORT", "QUERYPARAM"].filter((way) => attributes.has(way));
    if (ways.length !== 1) return this.fault(line, "EXT-X-DEFINE must have one of NAME, IMPORT and QUERYPARAM.");
    const name = attributes.get(ways[0]);
    if (name === undefined) return;
    if (!/^[\w-]{1,200}$/.test(name)) {
      return this.fault(line, `The name "${excerpt(name)}" may have only letters, digits, "-" and "_".`);
    }
    if (this.values.has(name)) return this.fault(line, `The variable "${name}" is defined twice.`);
    if (ways[0] === "NAME" && !attributes.has("VALUE")) this.fault(line, `The variable "${name}" has no VALUE.`);
    const value = ways[0] === "NAME"
      ? attributes.get("VALUE")
      : ways[0] === "IMPORT"
      ? this.imported(name, line)
      : this.fromQuery(name, line);
    this.values.set(name, value);
  }

  /** Undefined if a value is not known. */
  substitute(text: string, line: number): string | undefined {
    if (!text.includes("{$")) return text;
    let known = true;
    let added = 0;
    const result = text.replace(REFERENCE, (_, name: string) => {
      if (!this.values.has(name)) this.fault(line, `The variable "${excerpt(name)}" is not defined before this line.`);
      const value = this.values.get(name);
      known &&= value !== undefined;
      if ((added += value?.length ?? 0) > MAX_URI_LENGTH) {
        throw overLimit("what variables add to a value", MAX_URI_LENGTH);
      }
      return value ?? "";
    });
    this.playlist.files.budget.uri(added);
    return known ? result : undefined;
  }

  private imported(name: string, line: number): string | undefined {
    const { parent, playlist } = this;
    if (parent?.values.has(name)) return parent.values.get(name);
    if (playlist.kind === "multivariant") this.fault(line, "A multivariant playlist can't IMPORT a variable.");
    else if (parent) this.fault(line, `The multivariant playlist has no variable "${name}" to import.`);
    else this.unknown(name, "It comes from the multivariant playlist. Check that playlist instead.");
  }

  private fromQuery(name: string, line: number): string | undefined {
    const { playlist, playlist: { document: { base } } } = this;
    playlist.needs(11, "QUERYPARAM", line);
    if (base.reach !== "remote") return void this.unknown(name, "It comes from the query of the playlist's URL.");
    // A plus sign stands for itself here.
    const value = new URLSearchParams(new URL(base.uri).search.replaceAll("+", "%2B")).get(name);
    if (!value) return void this.fault(line, `The query of the playlist's URL has no value for "${name}".`);
    playlist.files.hide(value, `{$${name}}`);
    return value;
  }

  private unknown(name: string, why: string): void {
    this.playlist.findings.skip("unknown-variable", `the files whose URI has the variable "${name}"`, why);
  }

  private fault(line: number, message: string): void {
    this.playlist.report(variable, line, "EXT-X-DEFINE", message);
  }
}

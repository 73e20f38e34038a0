import type { Verdict } from "../lib/validate/report.ts";
import type { Expectation, ExpectedFinding, FieldValue } from "./suite.ts";

/** What an implementation made of a vector. What it leaves out is not compared. */
export interface Observation {
  verdict?: Verdict;
  /** Every value of each element, in order. */
  fields?: Record<string, FieldValue[]>;
  findings?: (ExpectedFinding & { message?: string })[];
  pictures?: number;
  md5?: string;
  pictureMd5s?: string[];
  profiles?: Record<string, unknown>[];
}

/** Each way in which `seen` differs from `expected`, in words. None means that the vector passed. */
export function differences(expected: Expectation, seen: Observation): string[] {
  const found: string[] = [];
  if (seen.verdict !== undefined && seen.verdict !== expected.verdict) {
    found.push(`the verdict is ${seen.verdict}, not ${expected.verdict}`);
  }
  if (seen.pictures !== undefined && expected.pictures !== undefined && seen.pictures !== expected.pictures) {
    found.push(`${seen.pictures} pictures, not ${expected.pictures}`);
  }
  if (seen.md5 !== undefined && expected.md5 !== undefined && seen.md5 !== expected.md5) {
    found.push(`the MD5 of the pictures is ${seen.md5}, not ${expected.md5}`);
  }
  if (seen.pictureMd5s && expected.pictureMd5s) {
    found.push(...pictureDifferences(expected.pictureMd5s, seen.pictureMd5s));
  }
  if (seen.fields) found.push(...fieldDifferences(expected, seen.fields));
  if (seen.findings) found.push(...findingDifferences(expected, seen.findings));
  for (const wanted of expected.profiles ?? []) {
    const matches = (profile: Record<string, unknown>): boolean =>
      Object.entries(wanted).every(([key, value]) => profile[key] === value);
    if (seen.profiles && !seen.profiles.some(matches)) {
      found.push(`no profile ${JSON.stringify(wanted)} among ${JSON.stringify(seen.profiles)}`);
    }
  }
  return found;
}

function pictureDifferences(wanted: string[], seen: string[]): string[] {
  const first = seen.slice(0, wanted.length).findIndex((md5, k) => md5 !== wanted[k]);
  return [
    ...first >= 0 ? [`the MD5 of output picture ${first} is ${seen[first]}, not ${wanted[first]}`] : [],
    ...seen.length !== wanted.length ? [`${seen.length} pictures were output, not ${wanted.length}`] : [],
  ];
}

function fieldDifferences(expected: Expectation, fields: Record<string, FieldValue[]>): string[] {
  return Object.entries(expected.fields ?? {}).flatMap(([name, wanted]) => {
    if (!Object.hasOwn(fields, name)) return [`${name} was not read`];
    const actual = Array.isArray(wanted) ? fields[name] : fields[name].at(-1);
    return String(actual) === String(wanted) ? [] : [`${name} is ${actual}, not ${wanted}`];
  });
}

function findingDifferences(expected: Expectation, findings: NonNullable<Observation["findings"]>): string[] {
  const wanted = expected.findings ?? [];
  const keys = ["rule", "severity", "field", "picture"] as const;
  const missing = wanted.filter((want) =>
    !findings.some((finding) => keys.every((key) => want[key] === undefined || want[key] === finding[key]))
  );
  const unexpected = findings.filter(({ rule, severity }) =>
    expected.absent?.includes(rule) || (severity === "error" && !wanted.some((want) => want.rule === rule))
  );
  return [
    ...missing.map((want) => {
      const near = findings.find(({ rule }) => rule === want.rule);
      return `no finding ${JSON.stringify(want)}${near ? `; the rule gave ${JSON.stringify(near)}` : ""}`;
    }),
    ...unexpected.map(({ severity, rule, message }) =>
      `unexpected ${severity} ${rule}${message ? `: ${message}` : ""}`
    ),
  ];
}

import { joinSources } from "../../../lib/container/mp4/segments.ts";
import type { ByteSource } from "../../../lib/media/source.ts";
import type { CheckedFile, ReportedFinding } from "../../../lib/report/checked_file.ts";
import type { ValidationReport } from "../../../lib/validate/report.ts";
import { attempt } from "../../host/errors.ts";
import { type InputFile, openInput } from "../../host/input.ts";
import { runtime } from "../../host/runtime.ts";

/** Checks an init segment and its media segments as one input, and leads each finding back to its own file and byte. */
export async function checkSegmented(
  path: string,
  segments: string[],
  check: (source: ByteSource) => Promise<ValidationReport>,
): Promise<CheckedFile> {
  // A film has more segments than a process may hold open.
  let open: { name: string; file: InputFile } | undefined;
  let total = 0;
  const parts = [path, ...segments].map((name) => {
    const { size } = attempt("read", name, () => runtime.stat(name));
    const read: ByteSource["read"] = (into, position) => {
      if (open?.name !== name) {
        const file = openInput(name);
        open?.file.close();
        open = { name, file };
      }
      return open.file.read(into, position);
    };
    return { name, start: (total += size) - size, size, seekable: true, read };
  });
  const located = (finding: ReportedFinding): ReportedFinding => {
    const { byte } = finding.at;
    if (byte === undefined) return finding;
    const { name, start } = parts.findLast((part) => part.start <= byte)!;
    return { ...finding, segment: name, at: { ...finding.at, byte: byte - start } };
  };
  try {
    const report = await check(joinSources(parts));
    return { path, segments, ...report, findings: report.findings.map(located) };
  } finally {
    open?.file.close();
  }
}

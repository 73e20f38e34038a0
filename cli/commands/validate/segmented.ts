import { boxAt, MAX_BOX_HEADER } from "../../../lib/container/mp4/box_tree.ts";
import { joinSources } from "../../../lib/container/mp4/segments.ts";
import { SampleWindow } from "../../../lib/container/sample_window.ts";
import type { ByteSource } from "../../../lib/media/source.ts";
import type { CheckedFile, ReportedFinding } from "../../../lib/report/checked_file.ts";
import { plural } from "../../../lib/report/words.ts";
import type { ValidationReport } from "../../../lib/validate/report.ts";
import { type InputFile, openInput, withInput } from "../../host/input.ts";

interface Part extends ByteSource {
  name: string;
  /** Its offset in the joined input. */
  start: number;
}

/** Checks an init segment and its media segments as one input, and leads each finding back to its own file and byte. */
export async function checkSegmented(
  path: string,
  segments: string[],
  check: (source: ByteSource) => Promise<ValidationReport>,
): Promise<CheckedFile> {
  // A film has more segments than a process may hold open.
  let open: { name: string; file: InputFile } | undefined;
  const reader = (name: string): ByteSource["read"] => (into, position) => {
    if (open?.name !== name) {
      const file = openInput(name);
      open?.file.close();
      open = { name, file };
    }
    return open.file.read(into, position);
  };

  const parts: Part[] = [];
  let start = 0;
  for (const name of [path, ...segments]) {
    const [size, whole] = await withInput(name, async (file) => [file.size!, await endsWithItsBoxes(file)] as const);
    parts.push({ name, start, size, seekable: true, read: reader(name) });
    start += size;
    // A segment that was cut short would take in the start of the next, and the fault would show in the wrong file.
    if (!whole) break;
  }

  try {
    const report = await check(joinSources(parts));
    const left = segments.length + 1 - parts.length;
    const what = `the ${plural(left, "media segment")} after ${parts.at(-1)!.name}`;
    if (left > 0) {
      report.notChecked.push({
        code: "after-damage",
        what,
        why: "The sizes of that file's boxes don't add up to its own.",
      });
    }
    return { path, segments, ...report, findings: report.findings.map((finding) => located(finding, parts)) };
  } finally {
    open?.file.close();
  }
}

async function endsWithItsBoxes(file: ByteSource): Promise<boolean> {
  const window = new SampleWindow(file);
  let offset = 0;
  while (offset < file.size!) {
    const box = boxAt(window, offset, await window.load(offset, MAX_BOX_HEADER, 4096), Infinity);
    if (!box || box.end < box.start) return false;
    offset = box.end;
  }
  return offset === file.size;
}

function located(finding: ReportedFinding, parts: Part[]): ReportedFinding {
  const { byte } = finding.at;
  if (byte === undefined) return finding;
  const { name, start } = parts.findLast((part) => part.start <= byte)!;
  // Only the container's own messages quote offsets in the file.
  const message = finding.rule.startsWith("mp4/")
    ? finding.message.replace(
      /(?<=\bbyte )\d+/g,
      (offset) => `${Number(offset) >= start ? Number(offset) - start : offset}`,
    )
    : finding.message;
  return { ...finding, message, segment: name, at: { ...finding.at, byte: byte - start } };
}

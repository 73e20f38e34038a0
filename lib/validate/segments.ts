import { boxAt, MAX_BOX_HEADER } from "../container/mp4/box_tree.ts";
import { joinSources } from "../container/mp4/segments.ts";
import { SampleWindow } from "../container/sample_window.ts";
import { type OpenResource, type Resource, shownUri } from "../media/resource.ts";
import type { ByteSource } from "../media/source.ts";
import type { ValidateOptions } from "./options.ts";
import type { ValidationReport } from "./report.ts";
import { validateWith } from "./validate.ts";

/** Where one file lies among the joined files. */
export interface JoinedPart {
  /** Its name in reports. */
  name: string;
  /** Its offset in the joined input. */
  start: number;
}

/**
 * Checks an MP4 init segment and its media segments, which `uris` names in order, as one input. Each finding has the
 * file that holds it in `at.source`, and `at.byte` counts from the start of that file.
 */
export async function validateSegments(
  uris: readonly string[],
  open: OpenResource,
  options: ValidateOptions = {},
): Promise<ValidationReport> {
  // A film has more segments than a process may hold open.
  let current: { uri: string; file: Resource } | undefined;
  const select = async (uri: string): Promise<Resource> => {
    current?.file.close?.();
    current = undefined;
    current = { uri, file: await open(uri) };
    return current.file;
  };
  const reader = (uri: string): ByteSource["read"] => (into, position) =>
    current?.uri === uri ? current.file.read(into, position) : select(uri).then((file) => file.read(into, position));

  try {
    const parts: (JoinedPart & ByteSource)[] = [];
    let start = 0;
    for (const uri of uris) {
      const file = await select(uri);
      parts.push({ name: shownUri(uri), start, size: file.size, seekable: true, read: reader(uri) });
      start += file.size ?? 0;
      // A segment that was cut short would take in the start of the next, and the fault would show in the wrong file.
      if (!await endsWithItsBoxes(file)) break;
    }
    const report = await validateWith({ inParts: true }, joinSources(parts), options);
    const left = uris.length - parts.length;
    if (left > 0) {
      const what = `the ${left} media segment${left === 1 ? "" : "s"} after ${parts.at(-1)!.name}`;
      const why = "The sizes of that file's boxes don't add up to the file size.";
      report.notChecked.push({ code: "after-damage", what, why });
    }
    placeInParts(report, parts);
    return report;
  } finally {
    current?.file.close?.();
  }
}

/** Leads each place in a report on joined files back to its own file and byte. */
export function placeInParts({ findings, streams }: ValidationReport, parts: readonly JoinedPart[]): void {
  for (const place of [...findings.map(({ at }) => at), ...streams.flatMap(({ changes }) => changes ?? [])]) {
    const { byte } = place;
    const part = byte === undefined ? undefined : parts.findLast(({ start }) => start <= byte);
    if (part) Object.assign(place, { source: part.name, byte: byte! - part.start });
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

// Copies a Matroska or WebM file, and patches one track on the way.
import { hasPrefix } from "../../../bits/bytes.ts";
import type { ByteSource, SeekableSink } from "../../../media/source.ts";
import type { ContainerPlan, ContainerWriter } from "../container.ts";
import { Copier } from "../copy.ts";
import type { FileContext } from "./context.ts";
import { uintBytes } from "./encode.ts";
import { ID } from "./ids.ts";
import type { Node } from "./node.ts";
import { PatchQueue } from "./patch_queue.ts";
import { ElementReader } from "./reader.ts";
import { damaged } from "./refusals.ts";
import { readSegmentHeaders, SegmentWriter } from "./segment.ts";
import { needsVersion4 } from "./track_entry.ts";
import type { Tracks } from "./tracks.ts";

/** An `OpenContainerWriter`. What the first segment's headers show to be wrong is refused here already. */
export async function openMatroskaWriter(
  source: ByteSource,
  sink: SeekableSink,
  plan: ContainerPlan,
): Promise<ContainerWriter> {
  const out = new Copier(source, sink);
  const queue = new PatchQueue();
  const steps = writeFile({ plan, out, queue, reader: new ElementReader(out.window, source.size!, plan.crc32) });
  // A generator that has thrown seems to have ended well, so a failure is kept for every later call.
  let last: Promise<unknown> = Promise.resolve();
  const drain = async (): Promise<void> => void await (last = last.then(() => steps.next()));
  await drain();
  return {
    add: (patch) => queue.add(patch),
    drain,
    async end(): Promise<void> {
      queue.ended = true;
      await drain();
    },
  };
}

/** Yields whenever it needs more samples. */
async function* writeFile(file: FileContext): AsyncGenerator<void> {
  const { reader, out, queue } = file;
  let offset = 0;
  do offset = yield* writeDocument(file, offset); while (await startsDocument(reader, offset));
  while (!queue.ended) yield;
  queue.expectEmpty();
  // Padding, or whatever else follows the last segment.
  out.copy(offset, reader.size);
  await out.flush();
}

/** Writes an EBML header and its segment. Returns where they end in the input. */
async function* writeDocument(file: FileContext, offset: number): AsyncGenerator<void, number> {
  const { reader, out, plan } = file;
  let segment = await reader.header(offset, reader.size);
  const header = segment.id === ID.EBML ? await reader.node(segment) : undefined;
  while (segment.id !== ID.Segment) {
    if (segment.end >= reader.size) throw damaged("no Segment follows", offset);
    segment = await reader.header(segment.end, reader.size);
  }
  const headers = await readSegmentHeaders(file, segment);
  if (header) out.write(patchHeader(header, headers.tracks, plan).bytes);
  out.copy(header?.end ?? offset, segment.offset);
  return yield* new SegmentWriter(file, segment, headers).write();
}

/** Makes the EBML header allow what is added to the track. */
function patchHeader(header: Node, { patch, patched, stored }: Tracks, plan: ContainerPlan): Node {
  if (patched === stored || !needsVersion4(patch)) return header;
  if (patch.dovi && header.child(ID.DocType)?.text === "webm") {
    plan.onWarning?.(
      "WebM defines no Dolby Vision record, so the one of Matroska is written. Players that read only WebM ignore it.",
    );
  }
  return header.with(ID.DocTypeVersion, (old) => old.withUint(Math.max(4, old.uint ?? 1)));
}

/** Whether another EBML header or Segment starts at `offset`. */
async function startsDocument({ window }: ElementReader, offset: number): Promise<boolean> {
  if (await window.load(offset, 4) < 4) return false;
  return [ID.EBML, ID.Segment].some((id) => hasPrefix(window.bytes, uintBytes(id), offset - window.position));
}

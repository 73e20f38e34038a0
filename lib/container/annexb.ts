import { dropLeadingBytes } from "../hevc/fixes/framing.ts";
import type { ByteSource } from "../media/source.ts";
import { citations } from "../rule/citation.ts";
import { detectedRule } from "../rule/rule.ts";
import { ByteStreamSplitter } from "./byte_stream.ts";
import { Guide } from "./scout/guide.ts";
import type { DemuxRequest } from "./track.ts";

/** Small enough that a chunk is still in the processor's cache when it is searched. */
const CHUNK_SIZE = 256 << 10;

export const leadingGarbage = detectedRule({
  id: "hevc/byte-stream-start",
  ...citations("ISO/IEC 23008-2 B.2.1").shall(),
  summary: "Only zero bytes come before the first start code of a byte stream.",
  hint: "The file was cut inside a NAL unit, or has a header in front.",
  fix: dropLeadingBytes,
});

/** Reads a raw HEVC byte stream. */
export async function demuxAnnexB(source: ByteSource, request: DemuxRequest): Promise<void> {
  const sink = await request.open({ container: "hevc", codec: "hevc", codecName: "HEVC" });
  if (!sink) return;
  const splitter = new ByteStreamSplitter({
    unit: (unit) => sink.unit(unit),
    leadingGarbage(size: number): void {
      const message = `${size} bytes that belong to no NAL unit come before the first start code.`;
      request.findings.at(0).check(leadingGarbage, { field: "leading_zero_8bits", message });
    },
  }, request.wholeUnits);

  const chunkSize = Math.min(CHUNK_SIZE, source.size || CHUNK_SIZE);
  const guide = new Guide(source);
  for (let position = 0;;) {
    guide.consider(splitter.dropped);
    const stretch = guide.stretchAt(position);
    if (stretch && splitter.pass(stretch.end - position)) position = stretch.end;
    const count = await source.read(splitter.space(guide.readSize(position, chunkSize)), position);
    if (count === 0) break;
    splitter.commit(count);
    position += count;
    if (request.checkpoint && await request.checkpoint(position)) return sink.end();
  }
  splitter.flush();
  sink.end();
}

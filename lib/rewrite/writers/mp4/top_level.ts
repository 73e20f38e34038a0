// Reads the boxes at the top level of a file.
import { MAX_BOX_HEADER } from "../../../container/mp4/box_tree.ts";
import type { ReadAhead } from "../../../container/read_ahead.ts";
import { readFully } from "../../../media/source.ts";
import { COPY_SIZE, cutShort } from "../copy.ts";
import { type Box, type BoxHeader, headerAt, leaf } from "./boxes.ts";
import { damaged, tooLarge, unsupported } from "./refusals.ts";

/** Above the demuxer's limit, since the tables of audio tracks count too. */
const MAX_BOX_SIZE = 256 << 20;
const C2PA_UUID = [0xd8, 0xfe, 0xc3, 0xd6, 0x1b, 0x0e, 0x48, 0x3c, 0x92, 0x97, 0x58, 0x28, 0x87, 0x7e, 0xc4, 0x81];

/** The header at `offset`. Undefined at the end of the file, and at a trailer that is no box, as some cameras write. */
export async function readHeader(window: ReadAhead, offset: number, ahead: number): Promise<BoxHeader | undefined> {
  const size = window.source.size!;
  const wanted = Math.min(MAX_BOX_HEADER, size - offset);
  if (wanted < 8) return;
  if (!window.holds(offset, wanted) && await window.load(offset, wanted, ahead) < wanted) throw cutShort(offset);
  const at = offset - window.position;
  const header = headerAt(window.bytes, at, offset, size);
  const type = header ? "" : String.fromCharCode(...window.bytes.subarray(at + 4, at + 8));
  if (/^(moov|moof|mdat|sidx|mfra)$/.test(type)) {
    throw damaged(`the ${type} box at byte ${offset} has a wrong size, or the file is cut short`);
  }
  return header;
}

/** A box with a copy of its body. */
export async function readBox(window: ReadAhead, header: BoxHeader): Promise<Box> {
  const { start, end, type } = header;
  if (end - start > MAX_BOX_SIZE) throw tooLarge(`its ${type} box is past the limit of ${MAX_BOX_SIZE >> 20} MiB`);
  if (window.holds(start, end - start)) {
    return leaf(header, window.bytes.slice(start - window.position, end - window.position));
  }
  const body = new Uint8Array(end - start);
  if (await readFully(window.source, body, start) < body.length) throw cutShort(end - 1);
  return leaf(header, body);
}

/** The first moov box. */
export async function findMovie(window: ReadAhead): Promise<Box> {
  for (let offset = 0, header; (header = await readHeader(window, offset, 4096)); offset = header.end) {
    if (header.type === "moov") return readBox(window, header);
    if (header.type === "moof") throw unsupported("a fragment comes before the moov box, or there is none");
  }
  throw damaged("it has no moov box");
}

/** Whether a uuid box holds a C2PA manifest, which signs a hash of the file. */
export async function holdsContentCredentials(window: ReadAhead, uuid: BoxHeader): Promise<boolean> {
  const { body } = await readBox(window, { ...uuid, end: Math.min(uuid.end, uuid.start + C2PA_UUID.length) });
  return C2PA_UUID.every((byte, i) => body[i] === byte);
}

/** Whether the file has only zeros from `offset` on. */
export async function isBlank(window: ReadAhead, offset: number): Promise<boolean> {
  for (let count; (count = await window.load(offset, COPY_SIZE)) > 0; offset += count) {
    const at = offset - window.position;
    if (window.bytes.subarray(at, at + count).some((byte) => byte !== 0)) return false;
  }
  return true;
}

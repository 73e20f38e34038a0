import { ZeroScanBuffer } from "../../bits/zero_scan.ts";
import { PAGE, SLICE_HEAD_SIZE } from "../byte_stream.ts";
import { findSync, marksDiscontinuity, PACKET_SIZE, PAYLOAD_SIZE, pidOf, SYNC_BYTE } from "../mpegts/packet.ts";
import { BLOCK_SIZE, type Board, MIN_STRETCH_SIZE, type Stretch } from "./board.ts";
import type { PacketPlan } from "./guide.ts";

/** A stretch starts this far after the last pattern, so that the demuxer has the start of the slice by then. */
const MARGIN = SLICE_HEAD_SIZE + 16;
/** A pattern that starts this near the end of a block can't be told. */
const PATTERN_SIZE = 4;
/** Reading is timed over this many blocks. */
const TIMED_BLOCKS = 32;
/** Below 400 MB/s the drive sets the pace, and a second reader would only make it seek. */
const SLOW_MILLISECONDS = TIMED_BLOCKS * BLOCK_SIZE / 400e3;
const REST_FACTOR = 30;

/** A scout's whole work, up to the end of the file. It blocks its thread. */
export function scout(read: (into: Uint8Array, position: number) => number, board: Board, plan?: PacketPlan): void {
  const buffer = new ZeroScanBuffer(BLOCK_SIZE);
  const into = buffer.bytes.subarray(0, BLOCK_SIZE);
  let readTime = 0;
  for (let block = board.nextBlock(-1), done = 1; block !== undefined; block = board.nextBlock(block), done++) {
    const started = performance.now();
    const size = read(into, block * BLOCK_SIZE);
    readTime += performance.now() - started;
    if (size === 0) return;
    board.post(block, findStretches(buffer, size, plan));
    if (done % TIMED_BLOCKS > 0) continue;
    if (readTime > SLOW_MILLISECONDS) board.rest(REST_FACTOR * readTime);
    readTime = 0;
  }
}

/** The stretches in the first `size` bytes of `buffer`. */
export function findStretches(buffer: ZeroScanBuffer, size: number, plan?: PacketPlan): Stretch[] {
  return plan ? packetStretches(buffer, size, plan) : byteStretches(buffer, size);
}

function byteStretches({ find }: ZeroScanBuffer, size: number): Stretch[] {
  const stretches: Stretch[] = [];
  for (let from = 0; from < size;) {
    const found = find(from, size);
    // Reads that start on a page are faster.
    const start = (from + MARGIN + PAGE - 1) & -PAGE;
    const end = (found < 0 ? size - PATTERN_SIZE : found) & -PAGE;
    if (end - start >= MIN_STRETCH_SIZE) stretches.push({ start, end, packets: 0, counter: 0 });
    from = found < 0 ? size : found + 1;
  }
  return stretches;
}

/**
 * Follows runs of plain video packets, with packets between them that the demuxer ignores. A stretch leaves out the
 * last packet of its run, against which the demuxer has to test the next one.
 */
function packetStretches({ bytes, find }: ZeroScanBuffer, size: number, plan: PacketPlan): Stretch[] {
  const { stride, pid, tables } = plan;
  const stretches: Stretch[] = [];
  const marginPackets = Math.ceil(MARGIN / PAYLOAD_SIZE);
  // The run: its count of video packets, the first that may be passed, and the last.
  let count = 0;
  let start = 0;
  let last = 0;
  let pattern = -1;
  for (let at = findSync(bytes, 0, size, stride);; at += stride) {
    const isPacket = at + PACKET_SIZE <= size && bytes[at] === SYNC_BYTE;
    if (isPacket && pidOf(bytes, at) !== pid) {
      if (tables[pidOf(bytes, at)] === 0 && !marksDiscontinuity(bytes, at)) continue;
    } else if (isPacket && isPlain(bytes, at) && (count === 0 || follows(bytes, last, at))) {
      if (pattern < at + 4) pattern = find(at + 4, size);
      if (pattern < 0) pattern = size;
      if (pattern >= at + PACKET_SIZE) {
        if (count++ === marginPackets) start = at;
        last = at;
        continue;
      }
    }
    if (count > marginPackets && last - start >= MIN_STRETCH_SIZE) {
      stretches.push({ start, end: last, packets: count - marginPackets - 1, counter: bytes[start + 3] & 15 });
    }
    count = 0;
    if (at + PACKET_SIZE > size) return stretches;
    if (!isPacket) at = findSync(bytes, at, size, stride) - stride;
  }
}

/** Not damaged, scrambled or the start of a PES packet, and all payload. */
function isPlain(bytes: Uint8Array, at: number): boolean {
  return bytes[at + 1] < 0x40 && bytes[at + 3] >> 4 === 1;
}

/** Whether the packet at `at` has the next counter, and no pattern can lie across the seam with the one before. */
function follows(bytes: Uint8Array, before: number, at: number): boolean {
  const end = before + PACKET_SIZE;
  const twoZeros = (bytes[end - 1] | bytes[at + 4]) === 0 ||
    (bytes[end - 2] === 0 && (bytes[end - 1] === 0 || bytes[end - 3] === 0));
  return !twoZeros && ((bytes[at + 3] - bytes[before + 3]) & 15) === 1;
}

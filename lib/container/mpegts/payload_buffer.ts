import type { SampleTimes } from "../../media/sample.ts";
import type { Unit } from "../../media/unit.ts";
import { ByteStreamSplitter } from "../byte_stream.ts";
import { PACKET_SIZE } from "./packet.ts";
import { STRIP_PACKETS_WASM } from "./strip_packets_wasm.ts";

/** Small enough that packets and payloads both stay in the processor's cache. */
export const CHUNK_SIZE: number = 192 << 10;
/** The kernel copies whole vectors, past the end of a payload. */
const SLACK = 256;

// The layout of the bytes that the splitter reserves. The first three words are the kernel's state.
const OUT = 0;
const MAP = 1;
const COUNTER = 2;
const MAP_SIZE = 8 * Math.ceil(CHUNK_SIZE / PACKET_SIZE + 1);
const MAPS = 64;
/** Where the packets are, in `PayloadBuffer.bytes`. */
export const INPUT: number = (MAPS + 3 * MAP_SIZE + 63) & ~63;
const RESERVED = INPUT + CHUNK_SIZE + SLACK;

/** Where in the file the payloads of one batch came from. */
interface OffsetMap {
  /** Its entries are the words `[first, last)` of the memory. */
  first: number;
  last: number;
  /** The stream offsets that it covers. */
  start: number;
  end: number;
  /** Add these to an entry's addresses to get a stream offset and a file offset. */
  toStream: number;
  toFile: number;
}

/** A PES packet in which no delivered unit has started yet. */
interface PesStart {
  /** The stream offset of its payload. */
  start: number;
  times: SampleTimes | undefined;
}

/** More PES packets than one batch can start. */
const MAX_WAITING = 2 * Math.ceil(CHUNK_SIZE / PACKET_SIZE);
const START_CODE_SIZE = 3;

let compiled: WebAssembly.Module | undefined;

/** Joins the payloads of one PID into a byte stream, and gives its NAL units with their offsets in the file. */
export class PayloadBuffer {
  private readonly splitter: ByteStreamSplitter;
  private readonly kernel: (at: number, end: number, stride: number, key: number) => number;
  private words: Int32Array;
  private readonly maps: OffsetMap[];
  private current: OffsetMap;
  /** The maps in which the open unit starts: of the batch that ended the unit before it, and of the next batch. */
  private kept: OffsetMap[] = [];
  private committed = 0;
  /** The current batch has ended a unit, or began with none open. */
  private mayStartUnit = false;
  private readonly waiting: PesStart[] = [];
  private times: SampleTimes | undefined;

  constructor(wholeUnits: boolean, deliver: (unit: Unit) => void) {
    const unit = (unit: Unit): void => {
      const { waiting } = this;
      while (waiting.length > 0 && waiting[0].start <= unit.offset - START_CODE_SIZE) {
        this.times = waiting.shift()!.times;
      }
      unit.times = this.times;
      unit.offset = this.fileOffset(unit.offset);
      this.mayStartUnit = true;
      deliver(unit);
    };
    this.splitter = new ByteStreamSplitter({ unit }, wholeUnits, RESERVED);
    const { memory } = this.splitter.buffer;
    compiled ??= new WebAssembly.Module(STRIP_PACKETS_WASM);
    this.kernel = new WebAssembly.Instance(compiled, { env: { memory } }).exports.strip as PayloadBuffer["kernel"];
    this.words = new Int32Array(memory.buffer);
    this.maps = [0, 1, 2].map((k) => {
      const first = (MAPS + k * MAP_SIZE) / 4;
      return { first, last: first, start: 0, end: 0, toStream: 0, toFile: 0 };
    });
    this.current = this.maps[0];
  }

  /** The memory. `begin` may replace the array. */
  get bytes(): Uint8Array {
    return this.splitter.buffer.bytes;
  }

  /** How many payload bytes were taken so far. Valid inside a batch. */
  get taken(): number {
    return this.words[OUT] + this.current.toStream;
  }

  /** How many bytes of slices were searched and not delivered. */
  get dropped(): number {
    return this.splitter.dropped;
  }

  /** The continuity counter after `strip`. */
  get counter(): number {
    return this.words[COUNTER];
  }

  /** Starts a batch from `size` bytes of packets, whose addresses plus `toFile` are their offsets in the file. */
  begin(size: number, toFile: number): void {
    const out = this.splitter.space(size + SLACK).byteOffset;
    if (this.words.length === 0) this.words = new Int32Array(this.splitter.buffer.memory.buffer);
    const map = this.current = this.maps.find((map) => !this.kept.includes(map))!;
    map.start = this.committed;
    map.toStream = this.committed - out;
    map.toFile = toFile;
    this.words[OUT] = out;
    this.words[MAP] = 4 * map.first;
  }

  /** Takes plain packets of `pid` from `at` on, if the first has `counter`. Gives the address of the first other one. */
  strip(at: number, end: number, stride: number, pid: number, counter: number): number {
    this.words[COUNTER] = counter;
    return this.kernel(at, end, stride, (pid & 0xff) << 8 | pid >> 8);
  }

  /** The bytes that are taken next are the payload of a PES packet with these times. */
  startPes(times: SampleTimes | undefined): void {
    // So many can wait only inside one huge unit, and no unit starts in those.
    if (this.waiting.length === MAX_WAITING) this.waiting.splice(1, 1);
    this.waiting.push({ start: this.taken, times });
  }

  /** Takes the bytes `[from, to)` of a packet. */
  append(from: number, to: number): void {
    if (from >= to) return;
    const { words } = this;
    this.bytes.copyWithin(words[OUT], from, to);
    words[words[MAP] / 4] = words[OUT];
    words[words[MAP] / 4 + 1] = from;
    words[MAP] += 8;
    words[OUT] += to - from;
  }

  /** Ends a batch, and delivers the units that it completes. */
  commit(): void {
    const map = this.current;
    map.last = this.words[MAP] / 4;
    map.end = this.committed = this.taken;
    if (map.end === map.start) return;
    this.mayStartUnit = !this.splitter.hasOpenUnit;
    this.splitter.commit(map.end - map.start);
    if (this.mayStartUnit) this.kept = [map];
    else if (this.kept.length < 2) this.kept.push(map);
  }

  /** As `ByteStreamSplitter.pass`. Call it between batches. */
  pass(count: number): boolean {
    if (!this.splitter.pass(count)) return false;
    this.committed += count;
    return true;
  }

  /** Delivers the open unit, at the end of the stream or at a gap in it. Call it between batches. */
  flush(): void {
    this.splitter.flush();
    this.kept = [];
  }

  private fileOffset(streamOffset: number): number {
    const { words, kept, current } = this;
    // An empty unit before a gap lies at the very end of a map, and the current one may have nothing.
    const map = kept.find(({ end }) => streamOffset < end) ?? (current.last > current.first ? current : kept.at(-1)!);
    const address = streamOffset - map.toStream;
    let [low, high] = [map.first / 2, map.last / 2 - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (words[2 * middle] <= address) low = middle;
      else high = middle - 1;
    }
    return words[2 * low + 1] + address - words[2 * low] + map.toFile;
  }
}

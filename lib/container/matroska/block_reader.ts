import { concatBytes } from "../../bits/bytes.ts";
import type { Payload } from "../../media/payload.ts";
import type { Sample, SampleTimes } from "../../media/sample.ts";
import type { Codec } from "../../media/unit.ts";
import { configurationMissing, sizeLimit } from "../rules.ts";
import { SampleReader } from "../sample_reader.ts";
import type { SampleWindow } from "../sample_window.ts";
import type { DemuxRequest, TrackSink } from "../track.ts";
import { type BlockHeader, frameBounds } from "./block.ts";
import { childNamed, childrenNamed, type Element, numberIn, payloadIn, unsigned } from "./ebml.ts";
import { blockSyntax, frameEncoding } from "./rules.ts";
import type { Encoding, TrackEntry } from "./track_entry.ts";

/** The largest block that is held whole: one that is laced, compressed or encrypted, or a block group in a pipe. */
export const MAX_HELD_BLOCK_SIZE: number = 64 << 20;
/** Lower, since a few kilobytes can expand to this. */
const MAX_EXPANDED_SIZE = 16 << 20;
const IV_SIZE = 8;

/** What the timestamps of blocks count from. The demuxer keeps it current. */
export interface SegmentClock {
  /** Ticks in a second. */
  timescale: number;
  /** The Timestamp of the open Cluster, once it is met. */
  clusterTime: number | undefined;
  /** Counts the Segments, each of which has its own times. */
  timeline: number;
}

/** Delivers the blocks of one Matroska track to its sink. */
export class BlockReader {
  private readonly window: SampleWindow;
  private readonly request: DemuxRequest;
  private readonly clock: SegmentClock;
  readonly codec: Codec;
  readonly sink: TrackSink;
  /** How many blocks were met. */
  blocks = 0;
  private readonly sample: Sample = {
    offset: 0,
    size: 0,
    times: undefined,
    sync: undefined,
    encrypted: undefined,
    incomplete: false,
    referencesItself: undefined,
    t35: undefined,
    doviAddition: undefined,
  };
  private readonly reader: SampleReader;
  private encoding: Encoding | undefined;
  /** Holds the last frame that was expanded. */
  private expanded: Uint8Array | undefined;
  private t35Ids: ReadonlySet<number> = new Set();
  private doviId: number | undefined;
  /** In seconds. */
  private defaultDuration: number | undefined;

  constructor(window: SampleWindow, request: DemuxRequest, clock: SegmentClock, codec: Codec, sink: TrackSink) {
    this.window = window;
    this.request = request;
    this.clock = clock;
    this.codec = codec;
    this.sink = sink;
    this.reader = new SampleReader(window, request, codec, sink);
  }

  /** Puts a track entry in force. */
  async configure({ entry, encoding, t35Ids, doviId, defaultDuration, number }: TrackEntry): Promise<void> {
    const { findings } = this.request;
    this.encoding = encoding?.frames ? encoding : undefined;
    this.t35Ids = t35Ids;
    this.doviId = doviId;
    this.defaultDuration = defaultDuration;
    if (this.encoding?.kind === "unreadable") {
      findings.skip(
        "content-encoding",
        `the frames of track ${number}`,
        `They are stored with ${this.encoding.what}. Remux the file without it.`,
      );
    }
    if (!entry.configuration) {
      const message = `The ${entry.type} track has no CodecPrivate.`;
      findings.at(entry.offset).check(configurationMissing, { field: "CodecPrivate", message });
    } else if (encoding?.codecPrivate) {
      const { bytes, offset } = entry.configuration;
      const expanded = await this.expand(encoding, bytes, offset);
      if (!expanded) {
        findings.skip(
          "content-encoding",
          `the CodecPrivate of track ${number}`,
          "It is encrypted, or can't be expanded.",
        );
      }
      entry.configuration = expanded && { bytes: expanded.slice(), offset };
    }
    this.reader.configure(entry);
  }

  /** Delivers the block whose body is `[start, end)` of the file. Gives false if the file ends before the block. */
  read(header: BlockHeader, start: number, end: number, group?: Element): boolean | Promise<boolean> {
    const { sample } = this;
    this.blocks++;
    sample.offset = start + header.size;
    sample.size = end - sample.offset;
    sample.sync = (header.flags & 0x80) !== 0;
    sample.referencesItself = undefined;
    sample.t35 = sample.doviAddition = undefined;
    sample.times = this.timesOf(header, group);
    if (group) this.describe(group);
    if (header.lacing || this.encoding) return this.readHeld(header);
    return sample.size === 0 || this.reader.read(sample);
  }

  /** The times of a block's first frame. */
  private timesOf({ timestamp, frames }: BlockHeader, group: Element | undefined): SampleTimes {
    const { timescale, clusterTime, timeline } = this.clock;
    const stated = group && numberIn(group, "BlockDuration");
    const duration = stated === undefined ? this.defaultDuration && this.defaultDuration * timescale : stated / frames;
    const presentation = clusterTime === undefined ? undefined : clusterTime + timestamp;
    return { timescale, decode: undefined, presentation, duration, shown: true, timeline };
  }

  private describe(group: Element): void {
    const { sample } = this;
    const references = childrenNamed(group, "ReferenceBlock");
    sample.sync = references.length > 0 ? false : group.damaged ? undefined : true;
    sample.referencesItself = references.some(({ value }) => value === 0);
    const additions = childNamed(group, "BlockAdditions");
    if (!additions) return;
    const payloads = (wanted: (id: number) => boolean): Payload[] =>
      childrenNamed(additions, "BlockMore")
        .filter((more) => wanted(numberIn(more, "BlockAddID") ?? 1))
        .flatMap((more) => payloadIn(more, "BlockAdditional") ?? []);
    sample.t35 = payloads((id) => this.t35Ids.has(id));
    sample.doviAddition = payloads((id) => id === this.doviId)[0];
  }

  private async readHeld(header: BlockHeader): Promise<boolean> {
    const { window, sample, encoding, request: { findings } } = this;
    const { offset, size, times } = sample;
    if (encoding?.kind === "unreadable") return this.missed();
    if (size > MAX_HELD_BLOCK_SIZE) return this.tooLarge(offset) ?? this.missed();
    if (!window.holds(offset, size) && await window.fetch(offset, size) < size) return false;
    const data = window.bytes.subarray(offset - window.position, offset - window.position + size);
    const bounds = frameBounds(header, data);
    if (!bounds) {
      const message = `The ${header.frames} frames of a lace don't fit the ${size} bytes of their block.`;
      findings.at(offset).check(blockSyntax, { field: "lacing", message });
      return this.missed();
    }
    for (let i = 0; i + 1 < bounds.length; i++) {
      const stored = data.subarray(bounds[i], bounds[i + 1]);
      const at = offset + bounds[i];
      const frame = !encoding
        ? stored
        : encoding.kind === "encrypted"
        ? this.openEncrypted(stored, at)
        : await this.expand(encoding, stored, at);
      if (!frame) this.missed();
      if (!frame?.length) continue;
      if (i > 0) sample.times = timesInLace(times!, i);
      // Counting from the end gives the true offset of each byte that is stored as it is.
      sample.offset = encoding?.kind === "zlib" ? at : Math.max(0, at + stored.length - frame.length);
      sample.size = frame.length;
      this.reader.readFrom(sample, frame, 0);
      // The block's flag and additions are taken to describe its first frame only.
      sample.sync = sample.t35 = sample.doviAddition = undefined;
    }
    return true;
  }

  private missed(): true {
    this.sink.missSample?.();
    return true;
  }

  private async expand(encoding: Encoding, stored: Uint8Array, offset: number): Promise<Uint8Array | undefined> {
    if (encoding.kind === "stripped") return concatBytes([encoding.header, stored]);
    if (encoding.kind !== "zlib") return;
    this.expanded ??= new Uint8Array(MAX_EXPANDED_SIZE);
    let size = 0;
    // Small pieces keep a frame that expands a thousandfold from being expanded in one step.
    let from = 0;
    const pieces = new ReadableStream<BufferSource>({
      pull: (into) => from < stored.length ? into.enqueue(stored.slice(from, from += 4096)) : into.close(),
    });
    const reader = pieces.pipeThrough(new DecompressionStream("deflate")).getReader();
    try {
      for (let part = await reader.read(); !part.done; part = await reader.read()) {
        if (size + part.value.length > MAX_EXPANDED_SIZE) {
          await reader.cancel();
          return this.tooLarge(offset, MAX_EXPANDED_SIZE);
        }
        this.expanded.set(part.value, size);
        size += part.value.length;
      }
    } catch {
      const message = "A frame that is marked as compressed with zlib can't be expanded.";
      return void this.request.findings.at(offset).check(frameEncoding, { field: "ContentCompAlgo", message });
    }
    return this.expanded.subarray(0, size);
  }

  /** The frame after its WebM encryption header. Sets `sample.encrypted`. */
  private openEncrypted(stored: Uint8Array, offset: number): Uint8Array | undefined {
    this.sample.encrypted = undefined;
    if ((stored[0] & 1) === 0) return stored.subarray(1);
    const partitioned = (stored[0] & 2) !== 0;
    const count = partitioned ? stored[1 + IV_SIZE] ?? 0 : 0;
    const headerSize = 1 + IV_SIZE + (partitioned ? 1 + 4 * count : 0);
    // The partitions are in the clear and encrypted by turns.
    const edges = partitioned ? Array.from({ length: count }, (_, i) => unsigned(stored, 2 + IV_SIZE + 4 * i, 4)) : [0];
    edges.push(stored.length - headerSize);
    if (!edges.every((edge, i) => edge >= (edges[i - 1] ?? 0))) {
      const message =
        "The header of an encrypted frame is cut short, or its partitions don't lie in order inside the frame.";
      return void this.request.findings.at(offset).check(frameEncoding, { field: "partition_offset", message });
    }
    const ranges: number[] = this.sample.encrypted = [];
    for (let i = 0; i + 1 < edges.length; i += 2) {
      if (edges[i + 1] > edges[i]) ranges.push(offset + headerSize + edges[i], offset + headerSize + edges[i + 1]);
    }
    return stored.subarray(headerSize);
  }

  private tooLarge(offset: number, limit: number = MAX_HELD_BLOCK_SIZE): undefined {
    const message = `A laced, compressed or encrypted block exceeds the limit of ${limit >> 20} MiB.`;
    this.request.findings.at(offset).check(sizeLimit, { field: "Block", message });
  }
}

/** The times of a later frame of a lace, which follow from the duration of its frames. */
function timesInLace(first: SampleTimes, index: number): SampleTimes {
  const { presentation, duration } = first;
  return {
    ...first,
    presentation: presentation === undefined || !duration ? undefined : presentation + index * duration,
  };
}

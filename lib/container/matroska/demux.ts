import { asFloat } from "../../media/numbers.ts";
import type { ByteSource } from "../../media/source.ts";
import { InputError, OtherMediaError } from "../../rule/input_error.ts";
import { foreignCodecName } from "../codec_names.ts";
import { MAX_VIDEO_TRACKS } from "../limits.ts";
import { sizeLimit, truncated } from "../rules.ts";
import { SampleWindow } from "../sample_window.ts";
import type { DemuxRequest } from "../track.ts";
import { BlockHeader, MAX_BLOCK_HEADER } from "./block.ts";
import { BlockReader, MAX_HELD_BLOCK_SIZE, type SegmentClock } from "./block_reader.ts";
import {
  childNamed,
  childrenNamed,
  type Element,
  ElementHeader,
  ElementTreeReader,
  MAX_ELEMENT_HEADER,
  numberIn,
  quietReader,
  sizeFault,
  unsigned,
} from "./ebml.ts";
import {
  BLOCK_GROUP,
  CHAPTERS,
  CLUSTER,
  EBML,
  elementName,
  INFO,
  isTopLevel,
  SEEK_HEAD,
  SEGMENT,
  SIMPLE_BLOCK,
  TAGS,
  TIMESTAMP,
  TRACKS,
} from "./elements.ts";
import { blockSyntax, blockTrack, elementHeader, elementMissing, elementSize, tracksUnreachable } from "./rules.ts";
import { SeekHeads } from "./seek_heads.ts";
import { surveyRates } from "./survey.ts";
import { AUDIO_TRACK, readTrackEntry, type TrackEntry, VIDEO_TRACK } from "./track_entry.ts";

const CLUSTER_ID = "\x1f\x43\xb6\x75";
const HEADERS = MAX_ELEMENT_HEADER + MAX_BLOCK_HEADER;
/** A block group up to this size is read at once, which saves going back from its last children to its block. */
const SMALL_GROUP_SIZE = 32 << 10;
/** Stands for the end of an element that is not open. */
const OUTSIDE = -1;
const DEFAULT_TIMESCALE = 1000;

/** Reads a Matroska or WebM file. */
export async function demuxMatroska(source: ByteSource, request: DemuxRequest): Promise<void> {
  await new MatroskaDemuxer(source, request).run();
}

class MatroskaDemuxer {
  private readonly window: SampleWindow;
  private readonly trees: ElementTreeReader;
  private readonly element = new ElementHeader();
  private readonly block = new BlockHeader();
  private segmentEnd = OUTSIDE;
  private clusterEnd = OUTSIDE;
  private readonly clock: SegmentClock = { timescale: DEFAULT_TIMESCALE, clusterTime: undefined, timeline: -1 };
  /** The tracks of the current segment, by number. */
  private tracks: Map<number, TrackEntry> | undefined;
  private tracksDamaged = false;
  private tracksOpened = false;
  private hasInfo = false;
  private seekHeads = new SeekHeads(0);
  /** It is WebM without a Cluster, as an init segment of DASH is. */
  private mayBeInit = false;
  private readonly offered = new Set<number>();
  private readonly readers = new Map<number, BlockReader>();
  /** The readers whose tracks the current segment has. */
  private readonly active = new Map<number, BlockReader>();

  constructor(private readonly source: ByteSource, private readonly request: DemuxRequest) {
    this.window = new SampleWindow(source, request);
    this.trees = new ElementTreeReader(this.window, request);
  }

  async run(): Promise<void> {
    const { window, source, request: { findings } } = this;
    await this.readElements();
    if (!window.stopped) {
      if (!this.tracksOpened) await this.openTracks();
      if (this.offered.size === 0 && findings.reported === 0) {
        const types = [...this.tracks?.values() ?? []].map(({ type }) => type);
        if (types.includes(AUDIO_TRACK)) {
          throw new OtherMediaError("This is a Matroska file with audio only. It has no video track.");
        }
      }
      for (const [number, { blocks, sink }] of this.readers) {
        if (blocks > 0) continue;
        findings.skip("no-samples", `the frames of track ${number}`, "The file has none.");
        if (!this.mayBeInit && findings.reported === 0) sink.empty?.();
      }
      await window.checkpoint(source.size ?? window.position + window.length);
    }
    for (const { sink } of this.readers.values()) sink.end();
  }

  /** Walks segments, clusters and blocks in one loop, which awaits only where the window misses. */
  private async readElements(): Promise<void> {
    const { window, element, request: { findings } } = this;
    for (let offset = asFloat(0); offset >= 0;) {
      if (window.checkpointDue(offset) && await window.checkpoint(offset)) return;
      if (offset >= this.clusterEnd) this.clusterEnd = OUTSIDE;
      if (offset >= this.segmentEnd) this.segmentEnd = this.clusterEnd = OUTSIDE;
      const fetching = window.holds(offset, HEADERS) ? HEADERS : window.fetch(offset, HEADERS);
      const available = typeof fetching === "number" ? fetching : await fetching;
      const state = element.read(window, offset, available);
      if (state === "cut") return this.endsAt(offset, available);
      if (state === "invalid") {
        // Some writers pad a file with zeros.
        if (this.segmentEnd !== OUTSIDE || !this.tracks || window.bytes[offset - window.position] !== 0) {
          findings.at(offset).check(elementHeader, {
            message: "An element should start here, but there is no valid ID and size.",
          });
        }
        offset = await this.resume(offset + 1);
        continue;
      }
      const { id, start, end } = element;
      if (id > 0xffffff && isTopLevel(id)) this.closeFor(element);
      const inCluster = this.clusterEnd !== OUTSIDE;
      const parentEnd = Math.min(
        inCluster ? this.clusterEnd : Infinity,
        this.segmentEnd === OUTSIDE ? Infinity : this.segmentEnd,
      );
      const isContainer = id === CLUSTER || id === SEGMENT;
      const fits = end === Infinity ? isContainer : end <= parentEnd;
      if (!fits) {
        findings.at(offset).check(
          elementSize,
          sizeFault(element, parentEnd === this.clusterEnd ? "its Cluster" : "the Segment", parentEnd),
        );
      }
      if (isContainer) {
        await this.enter(fits ? end : Infinity);
        offset = start;
        continue;
      }
      if (!fits) {
        offset = await this.resume(start);
        continue;
      }
      const held = offset + available - start;
      if (inCluster && id === TIMESTAMP && end - start <= Math.min(held, 8)) {
        this.clock.clusterTime = unsigned(window.bytes, start - window.position, end - start);
      }
      const reading = inCluster && id === SIMPLE_BLOCK ? this.readBlock(start, end, held) : this.readOther(inCluster);
      const whole = typeof reading === "boolean" ? reading : await reading;
      if (whole && (end <= (this.source.size ?? 0) || window.holds(end - 1, 1) || await window.reaches(end))) {
        offset = end;
      } else {
        const message = `The size of ${elementName(id)} is ${end - start} bytes, but the file ends before that.`;
        findings.at(offset).check(truncated, { field: "size", message });
        // In a file, the size may be what is damaged.
        offset = this.source.seekable ? await this.resume(start) : OUTSIDE;
      }
    }
  }

  private endsAt(offset: number, available: number): void {
    const open = this.clusterEnd < Infinity && this.clusterEnd > offset ? "Cluster" : "Segment";
    const missing = (open === "Cluster" ? this.clusterEnd : this.segmentEnd) - offset;
    if (available === 0 && !(missing > 0 && missing < Infinity)) return;
    const message = available > 0
      ? "The file ends inside the header of an element."
      : `The file ends ${missing} bytes before its ${open} does.`;
    this.request.findings.at(offset).check(truncated, { field: "size", message });
  }

  /** The offset of the next cluster after damage, or -1. */
  private async resume(from: number): Promise<number> {
    this.clusterEnd = OUTSIDE;
    return await this.window.find(CLUSTER_ID, from);
  }

  /** Ends the cluster or segment that can't hold `element`. */
  private closeFor({ id, offset }: ElementHeader): void {
    const closesSegment = id === EBML || id === SEGMENT;
    const [name, end] = closesSegment ? ["Segment", this.segmentEnd] : ["Cluster", this.clusterEnd];
    if (end !== OUTSIDE && end < Infinity) {
      const message = `The size of a ${name} reaches ${end - offset} bytes into the ${elementName(id)} after it.`;
      this.request.findings.at(offset).check(elementSize, { field: name, message });
    }
    this.clusterEnd = OUTSIDE;
    if (closesSegment) this.segmentEnd = OUTSIDE;
  }

  private async enter(end: number): Promise<void> {
    const { id, offset, start } = this.element;
    const { structs, findings } = this.request;
    if (structs.inspecting) structs.show(elementName(id), offset, { size: end < Infinity ? end - start : "unknown" });
    if (id === SEGMENT) {
      if (this.tracks && !this.tracksOpened) await this.openTracks();
      this.segmentEnd = end;
      this.clock.timeline++;
      this.clock.timescale = DEFAULT_TIMESCALE;
      this.hasInfo = false;
      this.seekHeads = new SeekHeads(start);
      this.tracks = undefined;
      this.tracksOpened = false;
      return;
    }
    if (this.segmentEnd === OUTSIDE && findings.reported === 0) {
      findings.at(offset).check(elementSize, { field: "Segment", message: "A Cluster lies outside the Segment." });
    }
    this.clusterEnd = end;
    this.mayBeInit = false;
    this.clock.clusterTime = undefined;
    if (!this.tracksOpened) await this.openTracks(offset);
  }

  private async readOther(inCluster: boolean): Promise<boolean> {
    const { element, request: { structs } } = this;
    if (inCluster && element.id === BLOCK_GROUP) return await this.readBlockGroup();
    if (element.id === EBML) {
      const type = childNamed(await this.trees.read(element), "DocType")?.value;
      if (typeof type === "string" && type !== "matroska" && type !== "webm" && this.offered.size === 0) {
        throw new InputError(`This is an EBML document of the type "${type.slice(0, 40)}", not Matroska or WebM.`);
      }
      this.mayBeInit = type === "webm";
    } else if (element.id === INFO) this.readInfo(await this.trees.read(element));
    else if (element.id === TRACKS && !this.tracks) this.readTracks(await this.trees.read(element));
    else if (element.id === TAGS || element.id === CHAPTERS) await this.trees.read(element, false);
    else if (structs.inspecting) {
      structs.show(elementName(element.id), element.offset, { size: element.end - element.start });
    }
    if (element.id === SEEK_HEAD && !this.tracksOpened) this.seekHeads.add(element);
    return true;
  }

  private readInfo(info: Element): void {
    this.hasInfo = true;
    this.clock.timescale = 1e9 / (numberIn(info, "TimestampScale") || 1e9 / DEFAULT_TIMESCALE);
  }

  private readTracks(tracks: Element): void {
    const entries = childrenNamed(tracks, "TrackEntry").map((entry) => readTrackEntry(entry, this.request.findings));
    this.tracks = new Map(entries.flatMap((entry) => entry ? [[entry.number, entry]] : []));
    this.tracksDamaged = tracks.damaged || entries.includes(undefined);
  }

  /** Looks past the clusters for Tracks and Info, where an editor moves them when they outgrow their place. */
  private async findLateHeaders(from: number): Promise<void> {
    const { window, request: { findings } } = this;
    if (!this.source.seekable) {
      if (this.tracks || findings.reported > 0) return;
      throw new InputError(
        "This Matroska file can't be read from a pipe: no Tracks element comes before its clusters. Save it to a file first.",
      );
    }
    const element = new ElementHeader();
    let offset = from;
    while (offset < this.segmentEnd && !(this.tracks && this.hasInfo)) {
      if (element.read(window, offset, await window.fetch(offset, MAX_ELEMENT_HEADER)) !== "whole") return;
      const { id, start, end } = element;
      if (id === EBML || id === SEGMENT) return;
      if (id === INFO && end < Infinity && !this.hasInfo) this.readInfo(await quietReader(window).read(element));
      if (id === TRACKS && end < Infinity && !this.tracks) {
        if (findings.reported === 0 && !await this.seekHeads.leadTo(window, element)) {
          const message = "The Tracks element comes after the first Cluster, and no SeekHead before that points to it.";
          findings.at(offset).check(tracksUnreachable, { field: "SeekHead", message });
        }
        this.readTracks(await this.trees.read(element));
      }
      offset = end < Infinity ? end : start;
    }
  }

  /** Offers the video tracks of a segment, whose first cluster is at `clusters`. */
  private async openTracks(clusters?: number): Promise<void> {
    const { window, request, request: { findings } } = this;
    this.tracksOpened = true;
    this.active.clear();
    if (clusters !== undefined) await this.findLateHeaders(clusters);
    if (!this.tracks) {
      const message = "The file has no Tracks element, so its blocks can't be read.";
      if (findings.reported === 0) findings.at(clusters ?? 0).check(elementMissing, { field: "Tracks", message });
      return;
    }
    const videos = [...this.tracks.values()].filter(({ type, codec }) => type === VIDEO_TRACK || codec);
    const surveyed = videos.filter(({ codec, number }) => codec && !this.offered.has(number)).slice(
      0,
      MAX_VIDEO_TRACKS,
    );
    const rates = clusters !== undefined && surveyed.length > 0 && !request.ignoresFrameRate
      ? await surveyRates(window.survey(), clusters, surveyed, this.clock.timescale)
      : undefined;
    for (const track of videos) {
      const { number: id, codec, entry } = track;
      entry.matroska!.videoTracks = videos.length;
      if (!this.offered.has(id)) {
        if (this.offered.size === MAX_VIDEO_TRACKS) {
          const message = `The file has more than the limit of ${MAX_VIDEO_TRACKS} video tracks.`;
          return findings.at(entry.offset).check(sizeLimit, { field: "TrackEntry", message });
        }
        this.offered.add(id);
        const codecName = codec?.toUpperCase() ?? foreignCodecName(entry.type);
        const sink = await request.open({ container: "matroska", id, codec, codecName, frameRate: rates?.get(id) });
        if (sink && codec) this.readers.set(id, new BlockReader(window, request, this.clock, codec, sink));
        else sink?.end();
      }
      const reader = this.readers.get(id);
      if (reader && reader.codec === codec) {
        this.active.set(id, reader);
        await reader.configure(track);
      } else if (reader) {
        findings.skip(
          "other-codec",
          `the later part of track ${id}`,
          "A later segment gives it another codec.",
        );
      }
    }
  }

  private async readBlockGroup(): Promise<boolean> {
    const { window, element, source } = this;
    const { offset, start, end } = element;
    if (!source.seekable && end - start > MAX_HELD_BLOCK_SIZE) {
      const message = `A BlockGroup exceeds the limit of ${MAX_HELD_BLOCK_SIZE >> 20} MiB for a pipe.`;
      this.request.findings.at(offset).check(sizeLimit, { field: "BlockGroup", message });
      return true;
    }
    const atOnce = !source.seekable ||
      end - start <= (this.request.wholeUnits ? MAX_HELD_BLOCK_SIZE : SMALL_GROUP_SIZE);
    if (atOnce && !window.holds(start, end - start) && await window.fetch(start, end - start) < end - start) {
      return false;
    }
    const group = await this.trees.read(element);
    const block = childNamed(group, "Block");
    if (!block) {
      const message = "A BlockGroup has no Block.";
      if (!group.damaged) this.request.findings.at(offset).check(elementMissing, { field: "Block", message });
      return true;
    }
    const wanted = Math.min(MAX_BLOCK_HEADER, block.end - block.start);
    const held = window.holds(block.start, wanted) ? wanted : await window.fetch(block.start, wanted);
    return await this.readBlock(block.start, block.end, held, group);
  }

  /** Reads a block of whose body the window has `held` bytes. Gives false if the file ends before the block does. */
  private readBlock(start: number, end: number, held: number, group?: Element): boolean | Promise<boolean> {
    const { window, block, request: { findings, structs } } = this;
    if (!block.read(window.bytes, start - window.position, Math.min(held, end - start))) {
      if (held < Math.min(MAX_BLOCK_HEADER, end - start)) return false;
      const message = `A block of ${end - start} bytes has no valid header.`;
      findings.at(start).check(blockSyntax, { field: "Block", message });
      return true;
    }
    if (structs.inspecting) {
      const { track, timestamp, flags, frames } = block;
      structs.show(group ? "Block" : "SimpleBlock", start, { track, timestamp, flags, frames, size: end - start });
    }
    const reader = this.active.get(block.track);
    if (reader) return reader.read(block, start, end, group);
    if (this.tracks && !this.tracksDamaged && !this.tracks.has(block.track)) {
      const message = `A block has the track number ${block.track}, which no TrackEntry has.`;
      findings.at(start).check(blockTrack, { field: "TrackNumber", actual: block.track, message });
    }
    return true;
  }
}

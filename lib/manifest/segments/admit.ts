// Decides for each segment whether it can be given to a demuxer, and reports why not.
import { InputError } from "../../rule/input_error.ts";
import type { RuleInfo } from "../../rule/rule.ts";
import type { Absence, PackageFiles } from "../files.ts";
import { segmentTables } from "../hls/rules.ts";
import { MAX_HELD_SIZE } from "../limits.ts";
import type { Part, Segment } from "../model.ts";
import * as rules from "../rules.ts";
import { Decrypter } from "./decrypt.ts";
import { type Content, heldContent, SegmentFeed } from "./feed.ts";
import type { Measured } from "./measured.ts";
import { type Flaw, type SegmentFormat, type Shape, shapeOf, withOpenSegment } from "./shape.ts";
import type { Piece } from "./stretch.ts";

export interface Admitted extends Piece {
  format: SegmentFormat;
}

/** How far into a segment on a server its outline is checked before it is read. */
const REMOTE_DEPTH = 4 << 20;
const FORMAT_NAMES = { mp4: "MP4", mpegts: "a transport stream", matroska: "WebM", other: "audio, text or an image" };

export class Admission {
  private readonly feed: SegmentFeed;
  private readonly decrypter: Decrypter;
  private readonly missing: number[] = [];
  private latestInit: { part: Part; admitted: Admitted | undefined } | undefined;
  /** How far the stretch has followed one file from its start, without a hole. */
  private readUpTo: { uri: string; end: number } | undefined;
  private readonly sizedInits = new Set<Part>();

  constructor(private readonly measured: Measured, private readonly files: PackageFiles) {
    this.feed = new SegmentFeed(files, measured.rendition.segments);
    this.decrypter = new Decrypter(files);
  }

  /** Finds only whether a segment and its init segment are there, and its size. */
  async size(index: number): Promise<void> {
    const { init } = this.measured.rendition.segments[index];
    if (init && !this.sizedInits.has(init)) await this.withInitFeed(init, (feed) => this.sizeOf(feed, 0, init, false));
    await this.locate(index, false);
  }

  /** Undefined after a finding, or an entry under "not checked". */
  async init(part: Part): Promise<Admitted | undefined> {
    if (this.latestInit?.part !== part) {
      this.latestInit = { part, admitted: await this.withInitFeed(part, (feed) => this.readInit(feed, part)) };
    }
    const { admitted } = this.latestInit;
    this.readUpTo = admitted?.content.offset === 0 ? { uri: part.uri, end: admitted.content.size } : undefined;
    return admitted;
  }

  /**
   * `format` is that of the init segment or of the segments before it, if there are any. Returns "other" for media that
   * is not checked, and nothing after a finding or an entry under "not checked".
   */
  async segment(index: number, format: SegmentFormat | undefined): Promise<Admitted | "other" | undefined> {
    const part = this.measured.rendition.segments[index];
    const isReadable = await this.canRead(part, format);
    if (!await this.locate(index, isReadable) || !isReadable) return;
    const content = await this.clear(await this.contentOf(index), part);
    const shape = content && await this.soundShape(content, part, "segment");
    if (!content || !shape) return;
    if (shape.format === "other" && !format) return "other";
    if (shape.format === "mpegts" && !await this.canRead(part, shape.format)) return;
    return this.fits(shape, content, part, format)
      ? { part, index, content, format: shape.format as SegmentFormat }
      : undefined;
  }

  /** The content of a segment that was admitted before. */
  async again(index: number): Promise<Content> {
    if (index < 0) return this.latestInit!.admitted!.content;
    const content = await this.clear(await this.contentOf(index), this.measured.rendition.segments[index]);
    return content ?? this.changed(index);
  }

  async end(): Promise<void> {
    await this.feed.close();
    const { missing, files, measured: { rendition: { segments, loose, findings, at } } } = this;
    // Only an unbroken run from an edge may have expired or be still to come.
    const atStart = missing.filter((index, i) => index === i && i < loose.start).length;
    const atEnd =
      missing.filter((index, i) => missing.length - i === segments.length - index && missing.length - i <= loose.end)
        .length;
    missing.forEach((index, i) => {
      const place = { ...at, line: segments[index].line };
      if (missing.length === segments.length || (i >= atStart && i < missing.length - atEnd)) {
        return files.explain("missing", segments[index], "segment", findings, place);
      }
      const [name, field] = [files.shown(segments[index]), i < atStart ? "oldest segment" : "last segment"];
      findings.add(rules.edgeSegmentMissing, place, {
        field,
        message: `The segment ${name} is missing. It is at the ${i < atStart ? "start" : "end"} of the list.`,
      });
    });
  }

  private async withInitFeed<T>(part: Part, use: (feed: SegmentFeed) => Promise<T>): Promise<T> {
    this.sizedInits.add(part);
    const feed = new SegmentFeed(this.files, [part]);
    try {
      return await use(feed);
    } finally {
      await feed.close();
    }
  }

  private async readInit(feed: SegmentFeed, part: Part): Promise<Admitted | undefined> {
    const isReadable = await this.canRead(part, undefined);
    if (!await this.sizeOf(feed, 0, part, isReadable) || !isReadable) return;
    const content = await this.clear(await feed.content(0) as Content, part);
    const shape = content && await this.soundShape(content, part, "init segment");
    if (!content || !shape) return;
    if (shape.format === "other") return void (this.measured.hasOtherMedia = true);
    const fault = !shape.hasHeader
      ? "doesn't describe any track"
      : shape.format !== "mpegts" && shape.hasMedia
      ? "has media in it"
      : content.size > MAX_HELD_SIZE && `is larger than the limit of ${MAX_HELD_SIZE >> 20} MiB`;
    if (fault) {
      return this.atLine(rules.initSegment, part, "init segment", `The init segment ${this.named(part)} ${fault}.`);
    }
    const bytes = await content.view(0, content.size);
    const held = heldContent(shape.format === "matroska" ? withOpenSegment(bytes) : bytes, content);
    return { part, index: -1, content: held, format: shape.format! };
  }

  private async locate(index: number, withBytes: boolean): Promise<boolean> {
    const { sizes, rendition: { segments, findings } } = this.measured;
    if (segments[index].gap) {
      findings.skip("gap", "the segments with EXT-X-GAP", "The playlist says that they have no media.");
    }
    const size = segments[index].gap
      ? undefined
      : await this.sizeOf(this.feed, index, segments[index], withBytes, index);
    sizes[index] = size ?? NaN;
    return size !== undefined;
  }

  /** `segment` is the index of a media segment. */
  private async sizeOf(
    feed: SegmentFeed,
    at: number,
    part: Part,
    withBytes: boolean,
    segment?: number,
  ): Promise<number | undefined> {
    const { findings, kind, at: place } = this.measured.rendition;
    const noun = segment === undefined ? "init segment" : "segment";
    const fileSize: number | Absence = await feed.fileSize(at, withBytes);
    if (fileSize === "missing" && segment !== undefined) return void this.missing.push(segment);
    if (typeof fileSize === "string") {
      return void this.files.explain(fileSize, part, noun, findings, { ...place, line: part.line });
    }
    const { offset, length } = part.range ?? { offset: 0, length: Infinity };
    const excess = length === Infinity ? 0 : offset + length - fileSize;
    const size = Math.min(length, fileSize - offset);
    if (excess > 0 || (part.range && size <= 0)) {
      const message = `The ${noun} ${this.named(part)} ${
        length === 0 ? "is empty" : `ends past the end of its file, which has ${fileSize} bytes`
      }.`;
      const isOffByOne = excess === 1 && size > 0 && this.measured.rendition.timing !== "EXTINF";
      this.atLine(isOffByOne ? rules.rangePastEnd : rules.byteRange, part, "end", message);
      if (!isOffByOne) return;
    } else if (size === 0 && kind !== "text") {
      return this.atLine(rules.segmentFormat, part, "size", `The ${noun} ${this.named(part)} is empty.`);
    }
    return size;
  }

  private async contentOf(index: number): Promise<Content> {
    const content = await this.feed.content(index);
    return typeof content === "string" ? this.changed(index) : content;
  }

  private changed(index: number): never {
    throw new InputError(`Can't read ${this.measured.nameOf(index)}: it changed during the check.`, {
      code: "changed",
    });
  }

  private async canRead({ encryption }: Part, format: SegmentFormat | undefined): Promise<boolean> {
    // MP4 says itself which of its bytes are encrypted.
    if (!encryption || (encryption.samplesOnly ? format !== "mpegts" : await this.decrypter.canRead(encryption))) {
      return true;
    }
    const why = encryption.key ? "Their key could not be read." : "Only AES-128 with a plain key file is decrypted.";
    this.measured.rendition.findings.skip("encrypted", "the video in the encrypted segments", why);
    return false;
  }

  private async clear(content: Content, { encryption }: Part): Promise<Content | undefined> {
    if (!encryption || encryption.samplesOnly) return content;
    return await this.decrypter.decrypt(content, encryption) ?? this.wrongKey();
  }

  private wrongKey(): undefined {
    const why = "The key that the playlist names doesn't decrypt them. Players may get theirs in another way.";
    this.measured.rendition.findings.skip("encrypted", "the video in the encrypted segments", why);
  }

  private async soundShape(content: Content, part: Part, noun: string): Promise<Shape | undefined> {
    const shape = await shapeOf(content, part.reach === "remote" ? REMOTE_DEPTH : Infinity);
    if (!shape.damage) return shape;
    if (!shape.format && part.encryption?.samplesOnly === false) return this.wrongKey();
    if (content.isWholeFile) return this.atByte(rules.segmentFormat, part, content, shape.damage, noun);
    const origin = this.measured.rendition.timing === "sidx" && noun === "segment"
      ? " The range is from the file's index."
      : "";
    return this.atLine(rules.byteRange, part, noun, `The ${noun} ${this.named(part)} ${shape.damage.what}.${origin}`);
  }

  /** Whether it can follow what came before it. */
  private fits(shape: Shape, content: Content, part: Segment, format: SegmentFormat | undefined): boolean {
    const refuse = (rule: RuleInfo, offset: number, what: string, field?: string): false =>
      this.atByte(rule, part, content, { offset, what }, "segment", field) ?? false;
    const { absoluteFragment, untimedFragment, wrongIndex } = shape;
    const isInPlace = this.readUpTo?.uri === part.uri && this.readUpTo.end === content.offset;
    this.readUpTo = isInPlace ? { uri: part.uri, end: content.offset + content.size } : undefined;
    if (format && shape.format !== format) {
      const before = part.init ? "its init segment is" : "those before it are";
      return refuse(
        rules.segmentFormat,
        0,
        `is ${FORMAT_NAMES[shape.format!]}, but ${before} ${FORMAT_NAMES[format]}`,
        "format",
      );
    }
    if (!shape.hasMedia) return refuse(rules.segmentFormat, 0, "has no media", "media");
    const isHls = this.measured.rendition.timing === "EXTINF";
    if (shape.format === "mpegts") {
      if (isHls && !shape.hasHeader && !part.init) refuse(segmentTables, 0, "has no program association table");
      return true;
    }
    if (!part.init && (isHls || !shape.hasHeader)) {
      const message = `The segment ${this.named(part)} is ${FORMAT_NAMES[shape.format!]}, but no ${
        isHls ? "EXT-X-MAP" : "init segment"
      } applies to it.`;
      this.atLine(rules.initSegment, part, "segment", message);
      if (!shape.hasHeader) return false;
    }
    if (wrongIndex) this.atByte(rules.segmentIndex, part, content, wrongIndex, "segment", "sidx");
    if (
      part.indexAt !== undefined && shape.format === "mp4" && !shape.indexes.includes(part.indexAt - content.offset)
    ) {
      this.atLine(
        rules.segmentIndex,
        part,
        "@indexRange",
        `@indexRange starts at byte ${part.indexAt}, where the segment has no sidx box.`,
      );
    }
    if (untimedFragment !== undefined) {
      refuse(rules.fragmentHeader, untimedFragment, "has a fragment without a tfdt box", "tfdt");
    }
    if (absoluteFragment === undefined) return true;
    refuse(
      rules.fragmentHeader,
      absoluteFragment,
      "has a fragment that counts its offsets from the start of a file",
      "base_data_offset",
    );
    // Such offsets are right only where the reader has come straight through the file.
    return format ? isInPlace : content.isWholeFile;
  }

  /** "v.mp4", or "v.mp4 (bytes 0-99)". */
  private named({ range, ...location }: Part): string {
    const last = range && (range.length === Infinity ? "" : range.offset + range.length - 1);
    return this.files.shown(location) + (range ? ` (bytes ${range.offset}-${last})` : "");
  }

  private atLine(rule: RuleInfo, { line }: Part, field: string, message: string): undefined {
    const { findings, at } = this.measured.rendition;
    findings.add(rule, { ...at, line }, { field, message });
  }

  private atByte(
    rule: RuleInfo,
    part: Part,
    content: Content,
    { offset, what }: Flaw,
    noun: string,
    field = noun,
  ): undefined {
    const at = { source: this.files.shown(part), byte: content.offset + offset };
    this.measured.rendition.findings.add(rule, at, { field, message: `The ${noun} ${this.named(part)} ${what}.` });
  }
}

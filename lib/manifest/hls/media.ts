// Turns a media playlist into the segments of a rendition.
import type { ByteRange } from "../../media/resource.ts";
import type { Encryption, Part, Rendition, Segment } from "../model.ts";
import type { Playlist } from "./playlist.ts";
import * as rules from "./rules.ts";
import { type Entry, FLOAT } from "./tags.ts";

/** What a media playlist says beyond the model, for the rules that only HLS has. */
export interface MediaPlaylist {
  rendition: Rendition;
  /** The first of each tag. */
  tags: ReadonlyMap<string, Entry>;
  /** The first EXT-X-KEY of each method and key format. */
  keys: Entry[];
}

/** The tags that hold for the next URI line only. */
interface Pending {
  duration?: Entry;
  range?: Entry;
  discontinuity?: boolean;
  gap?: boolean;
}

export function readMediaPlaylist(playlist: Playlist, rendition: Rendition): MediaPlaylist {
  const reader = new MediaReader(playlist, rendition);
  for (const entry of playlist.entries()) reader.take(entry);
  reader.end();
  playlist.checkVersion();
  return { rendition, tags: playlist.first, keys: [...reader.keyKinds.values()] };
}

class MediaReader {
  readonly keyKinds = new Map<string, Entry>();
  private pending: Pending = {};
  private uriLines = 0;
  private sequence = 0n;
  private init: Part | undefined;
  private initUnknown = false;
  private encryption: Encryption | undefined;
  /** No segment and no map has followed the latest EXT-X-KEY yet. */
  private keyIsFresh = false;
  private previous: Segment | undefined;
  private longest = { duration: 0, line: 0 };

  constructor(private readonly playlist: Playlist, private readonly rendition: Rendition) {}

  take(entry: Entry): void {
    const { playlist, pending } = this;
    const { name, line } = entry;
    switch (name) {
      case "":
        return this.segment(entry);
      case "EXTINF":
        if (pending.duration) this.lacksUri(pending.duration);
        return void (pending.duration = entry);
      case "EXT-X-BYTERANGE":
        return void (pending.range = entry);
      case "EXT-X-DISCONTINUITY":
        return void (pending.discontinuity = true);
      case "EXT-X-GAP":
        return void (pending.gap = true);
      case "EXT-X-KEY":
        return this.key(entry);
      case "EXT-X-MAP":
        return this.map(entry);
      case "EXT-X-SKIP":
        return void (this.sequence += BigInt(entry.attributes.get("SKIPPED-SEGMENTS") ?? 0));
      case "EXT-X-MEDIA-SEQUENCE":
      case "EXT-X-DISCONTINUITY-SEQUENCE": {
        const ofMedia = name === "EXT-X-MEDIA-SEQUENCE";
        if (ofMedia) this.sequence += BigInt(entry.value ?? 0);
        const after = this.uriLines > 0 ? "segment" : !ofMedia && pending.discontinuity && "EXT-X-DISCONTINUITY";
        if (after) playlist.report(rules.tagPlace, line, name, `${name} must come before the first ${after}.`);
      }
    }
  }

  end(): void {
    const { playlist, rendition, longest, playlist: { first } } = this;
    const ended = first.has("EXT-X-ENDLIST");
    const type = first.get("EXT-X-PLAYLIST-TYPE");
    rendition.live = !ended && type?.value !== "VOD";
    if (rendition.live && !type) rendition.loose.start = Infinity;
    if (first.has("EXT-X-I-FRAMES-ONLY")) rendition.kind = "i-frames";
    else if (first.has("EXT-X-MAP")) playlist.needs(6, "EXT-X-MAP", first.get("EXT-X-MAP")!.line);
    const independent = first.get("EXT-X-INDEPENDENT-SEGMENTS");
    if (independent) rendition.access = { value: 2, name: independent.name, at: playlist.at(independent.line) };
    if (this.pending.duration) this.lacksUri(this.pending.duration);
    if (type?.value === "VOD" && !ended) {
      playlist.report(
        rules.unfinished,
        type.line,
        "EXT-X-ENDLIST",
        "The playlist is of type VOD, but has no EXT-X-ENDLIST.",
      );
    }
    if (this.uriLines === 0 && !rendition.live) {
      playlist.report(rules.empty, 1, "EXTINF", "The playlist has no segment.");
    }
    const dateRange = first.get("EXT-X-DATERANGE");
    if (dateRange && !first.has("EXT-X-PROGRAM-DATE-TIME")) {
      const message = "A playlist with EXT-X-DATERANGE must have EXT-X-PROGRAM-DATE-TIME.";
      playlist.report(rules.required, dateRange.line, "EXT-X-PROGRAM-DATE-TIME", message);
    }
    if (first.has("EXT-X-PART")) {
      playlist.findings.skip("partial-segments", "the partial segments of EXT-X-PART", "Only whole segments are read.");
    }
    const name = "EXT-X-TARGETDURATION";
    const target = first.get(name);
    // Half a second may be rounded either way.
    const needed = Math.ceil(longest.duration - 0.5);
    if (!target) {
      const message = `The playlist has no ${name}. Write #${name}:${Math.max(1, Math.round(longest.duration))}.`;
      return playlist.report(rules.required, 1, name, message);
    }
    if (target.value === undefined) return;
    rendition.targetDuration = { value: Number(target.value), name, at: playlist.at(target.line) };
    if (needed <= Number(target.value)) return;
    const message =
      `${name} is ${target.value}, but the segment on line ${longest.line} lasts ${longest.duration} s. ` +
      `Write #${name}:${Math.round(longest.duration)}.`;
    playlist.report(rules.targetDuration, target.line, name, message);
  }

  private segment({ value: reference, line }: Entry): void {
    const { playlist, rendition, pending, init } = this;
    playlist.files.budget.segments(1);
    this.uriLines++;
    this.pending = {};
    this.keyIsFresh = false;
    const sequence = this.sequence++;
    const duration = this.duration(pending.duration, line);
    const location = reference === undefined || this.initUnknown ? undefined : playlist.locate(reference);
    const range = pending.range && location && this.range(pending.range, location.uri);
    if (!location || (pending.range && !range)) {
      rendition.listed = false;
      this.pending.discontinuity = true;
      return void (this.previous = undefined);
    }
    const { uri, reach } = location;
    const segment: Segment = { uri, reach, line, range, duration, init, discontinuity: pending.discontinuity };
    if (pending.gap) segment.gap = true;
    const { encryption } = this;
    if (encryption) segment.encryption = encryption.key ? { ...encryption, iv: encryption.iv ?? sequence } : encryption;
    rendition.segments.push(this.previous = segment);
  }

  private duration(tag: Entry | undefined, uriLine: number): number {
    const { playlist } = this;
    if (!tag) {
      playlist.report(rules.required, uriLine, "EXTINF", "The segment has no EXTINF before it.");
      return NaN;
    }
    const { value = "", line } = tag;
    const comma = value.indexOf(",");
    const text = (comma < 0 ? value : value.slice(0, comma)).trim();
    if (!playlist.fits(FLOAT, text, "EXTINF", line)) return NaN;
    if (comma < 0) playlist.loose(line, "EXTINF has no comma after its duration.", "EXTINF");
    if (text.includes(".")) playlist.needs(3, "the fraction in EXTINF", line);
    const duration = Number(text);
    if (duration > this.longest.duration) this.longest = { duration, line };
    return duration;
  }

  private range({ value, line }: Entry, uri: string): ByteRange | undefined {
    if (value === undefined) return;
    const [length, offset] = value.split("@").map(Number);
    if (offset !== undefined) return { offset, length };
    const { previous, rendition } = this;
    if (previous?.range && previous.uri === uri) {
      return { offset: previous.range.offset + previous.range.length, length };
    }
    // The segment before it may have been left out, for a fault that was reported.
    if (!previous && !rendition.listed) return;
    const message = "EXT-X-BYTERANGE has no offset, and the segment before it is no range of the same file.";
    this.playlist.report(rules.byteRangeStart, line, "EXT-X-BYTERANGE", message);
  }

  private map({ attributes, line }: Entry): void {
    const { playlist, init: before, encryption } = this;
    this.keyIsFresh = false;
    const [reference, written] = [attributes.get("URI"), attributes.get("BYTERANGE")];
    this.initUnknown = reference === undefined || (written === undefined && attributes.has("BYTERANGE"));
    if (this.initUnknown) return;
    const [length, offset = 0] = written?.split("@").map(Number) ?? [];
    const init: Part = { ...playlist.locate(reference!), line, range: written ? { offset, length } : undefined };
    if (encryption && !encryption.samplesOnly) {
      init.encryption = encryption;
      if (encryption.method === "AES-128" && encryption.iv === undefined) {
        playlist.report(
          rules.required,
          line,
          "IV",
          "An EXT-X-KEY of AES-128 that applies to EXT-X-MAP must have an IV.",
        );
      }
    }
    const isSame = before?.uri === init.uri && before.range?.offset === init.range?.offset &&
      before.range?.length === init.range?.length;
    if (!isSame) this.init = init;
  }

  private key(entry: Entry): void {
    const { playlist } = this;
    const { attributes, line } = entry;
    const method = attributes.get("METHOD") ?? "an unknown method";
    const format = attributes.get("KEYFORMAT") ?? "identity";
    if (!this.keyKinds.has(method + format)) this.keyKinds.set(method + format, entry);
    if (method === "NONE") {
      const other = [...attributes.keys()].find((name) => name !== "METHOD");
      if (other) {
        playlist.report(rules.attributeConflict, line, other, `With METHOD=NONE, EXT-X-KEY can't have ${other}.`);
      }
      return void (this.encryption = undefined);
    }
    if (!attributes.has("URI")) playlist.report(rules.required, line, "URI", "EXT-X-KEY has no URI.");
    if (attributes.has("IV")) playlist.needs(2, "IV", line);
    for (const name of ["KEYFORMAT", "KEYFORMATVERSIONS"]) if (attributes.has(name)) playlist.needs(5, name, line);
    const [reference, iv] = [attributes.get("URI"), attributes.get("IV")];
    const isPlain = method === "AES-128" && format === "identity" && reference !== undefined &&
      (iv !== undefined || !attributes.has("IV"));
    // Tags that follow each other offer one key in several formats.
    if (!isPlain && this.keyIsFresh && this.encryption?.key) return;
    this.keyIsFresh = true;
    this.encryption = {
      method,
      samplesOnly: method.startsWith("SAMPLE-AES"),
      key: isPlain ? playlist.locate(reference) : undefined,
      iv: iv === undefined ? undefined : BigInt(iv),
    };
  }

  private lacksUri({ line }: Entry): void {
    this.playlist.report(rules.required, line, "URI line", "EXTINF has no URI line after it.");
  }
}

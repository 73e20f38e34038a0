// A track of MP4 or Matroska keeps some of its units outside its samples. An elementary stream needs them inside.
import { METADATA_TYPE_HDR_CLL, METADATA_TYPE_HDR_MDCV } from "../av1/syntax/metadata.ts";
import {
  OBU_FRAME,
  OBU_FRAME_HEADER,
  OBU_METADATA,
  OBU_SEQUENCE_HEADER,
  OBU_TEMPORAL_DELIMITER,
} from "../av1/syntax/obu.ts";
import { sameBytes } from "../bits/bytes.ts";
import { obuType } from "../container/av1/framing.ts";
import type { TrackSink } from "../container/track.ts";
import { isVcl, Nal, nalTypeAt } from "../hevc/syntax/nal.ts";
import { Sei } from "../hevc/syntax/sei.ts";
import type { Sample, SampleEntry } from "../media/sample.ts";
import { type Codec, Unit } from "../media/unit.ts";

/** `set`: a parameter set or sequence header. `static`: metadata that each sequence repeats. `once`: other SEI. */
type Kind = "delimiter" | "set" | "static" | "once" | "picture" | "other";

const TEMPORAL_DELIMITER = Uint8Array.of(OBU_TEMPORAL_DELIMITER << 3 | 2, 0);

function hevcKind({ bytes, start }: Unit): Kind {
  const type = nalTypeAt(bytes, start);
  if (isVcl(type)) return "picture";
  if (type <= Nal.PPS) return "set";
  if (type !== Nal.PREFIX_SEI) return type === Nal.AUD ? "delimiter" : "other";
  // A T.35 message describes one frame, and is of no use in the configuration.
  return bytes[start + 2] === Sei.UNREGISTERED ? "once" : bytes[start + 2] === Sei.T35 ? "other" : "static";
}

function av1Kind({ bytes, start }: Unit): Kind {
  const type = obuType(bytes[start]);
  if (type === OBU_FRAME || type === OBU_FRAME_HEADER) return "picture";
  if (type === OBU_SEQUENCE_HEADER) return "set";
  if (type !== OBU_METADATA) return type === OBU_TEMPORAL_DELIMITER ? "delimiter" : "other";
  // These two are short, so their obu_size has one byte.
  const metadataType = bytes[start + 1 + (bytes[start] >> 2 & 1) + (bytes[start] >> 1 & 1)];
  return metadataType === METADATA_TYPE_HDR_CLL || metadataType === METADATA_TYPE_HDR_MDCV ? "static" : "other";
}

/**
 * Puts the units of the decoder configuration into the first sample and every sync sample, unless the sample has them.
 * AV1 also gets its temporal delimiters back.
 */
export class ElementaryStream implements TrackSink {
  private readonly kindOf: (unit: Unit) => Kind;
  private readonly made = new Unit();
  /** The parameter sets and the metadata of the configuration. */
  private sets: Uint8Array[] = [];
  private metadata: { bytes: Uint8Array; once: boolean }[] = [];
  /** No sample of this configuration has come yet. */
  private fresh = true;
  private needsDelimiter = false;
  private needsSets = false;
  /** The sets that this sample was given, so that its own copies can go. */
  private given: Uint8Array[] = [];
  private missing: Uint8Array[] = [];

  constructor(private readonly codec: Codec, private readonly sink: TrackSink) {
    this.kindOf = codec === "hevc" ? hevcKind : av1Kind;
  }

  configure(entry: SampleEntry): void {
    this.sets = [];
    this.metadata = [];
    this.fresh = true;
    this.sink.configure?.(entry);
  }

  beginSample(sample: Sample): void {
    this.needsDelimiter = this.codec === "av1";
    this.needsSets = this.fresh || sample.sync === true;
    this.given.length = this.missing.length = 0;
    if (this.needsSets) {
      this.missing = this.metadata.filter(({ once }) => this.fresh || !once).map(({ bytes }) => bytes);
    }
    this.fresh = false;
    this.sink.beginSample?.(sample);
  }

  unit(unit: Unit): void {
    const kind = this.kindOf(unit);
    if (unit.outOfBand) return this.keep(unit, kind);
    if (this.needsDelimiter && kind !== "delimiter") this.emit(TEMPORAL_DELIMITER, unit);
    this.needsDelimiter = false;
    if (this.needsSets && kind !== "delimiter") {
      this.needsSets = false;
      // One sequence header is all that AV1 needs.
      this.given = this.codec === "av1" && kind === "set" ? [] : [...this.sets];
      for (const set of this.given) this.emit(set, unit);
    }
    if (kind === "set" && this.repeatsGiven(unit)) return;
    if (this.missing.length > 0) this.addMissing(unit, kind);
    this.sink.unit(unit);
  }

  endSample(): void {
    this.sink.endSample?.();
  }

  end(): void {
    this.sink.end();
  }

  private keep(unit: Unit, kind: Kind): void {
    const bytes = unit.bytes.slice(unit.start, unit.end);
    if (kind === "set") this.sets.push(bytes);
    else if (kind === "static" || kind === "once") this.metadata.push({ bytes, once: kind === "once" });
  }

  private repeatsGiven({ bytes, start, end }: Unit): boolean {
    if (this.given.some((set) => sameBytes(set, bytes, start, end))) return true;
    if (!this.sets.some((set) => sameBytes(set, bytes, start, end))) {
      // The samples bring sets of their own. Those of the configuration must not replace them later.
      this.sets = [];
      this.given = [];
    }
    return false;
  }

  private addMissing(unit: Unit, kind: Kind): void {
    if (kind === "picture") {
      for (const bytes of this.missing) this.emit(bytes, unit);
      this.missing = [];
    } else if (kind === "static" || kind === "once") {
      // The first three bytes tell the kind of message in both codecs. The sample's own is the one in force.
      const sameKind = (bytes: Uint8Array): boolean =>
        sameBytes(bytes.subarray(0, 3), unit.bytes, unit.start, unit.start + 3);
      this.missing = this.missing.filter((bytes) => !sameKind(bytes));
    }
  }

  private emit(bytes: Uint8Array, before: Unit): void {
    const { made } = this;
    made.bytes = bytes;
    made.end = made.size = bytes.length;
    made.offset = before.offset;
    this.sink.unit(made);
  }
}

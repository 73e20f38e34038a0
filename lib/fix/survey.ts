// The first pass: it validates the file, and learns of each track what its fixes need to know beforehand.
import { OBU_SEQUENCE_HEADER } from "../av1/syntax/obu.ts";
import { sameBytes } from "../bits/bytes.ts";
import { obuType } from "../container/av1/framing.ts";
import type { Track } from "../container/track.ts";
import { isDoviT35 } from "../dovi/syntax/t35.ts";
import type { ActiveSets } from "../hevc/active_sets.ts";
import type { SpsUse } from "../hevc/fixes/points.ts";
import { isBaseLayer, isParameterSet } from "../hevc/fixes/units.ts";
import { type Level, LEVELS } from "../hevc/levels.ts";
import { Nal, nalTypeAt } from "../hevc/syntax/nal.ts";
import { nalUnitOf } from "../hevc/syntax/rbsp.ts";
import type { Sps } from "../hevc/syntax/sps.ts";
import type { FirstPayload, MetadataKind } from "../media/fix_points.ts";
import type { Payload } from "../media/payload.ts";
import type { Picture } from "../media/picture.ts";
import type { SampleEntry } from "../media/sample.ts";
import type { Input } from "../media/source.ts";
import type { Codec, Unit } from "../media/unit.ts";
import type { TrackContext, TrackObserver } from "../validate/observer.ts";
import type { ValidateOptions } from "../validate/options.ts";
import type { StreamReport, ValidationReport } from "../validate/report.ts";
import type { RunHooks } from "../validate/track_checker.ts";
import { validateWith } from "../validate/validate.ts";

/** A stream has at most 16 VPSs, 16 SPSs and 64 PPSs at one time. */
const MAX_HEADERS = 256;
const MAX_ENTRIES = 1024;

/** What the samples under one sample entry hold. A raw stream has one of these, without an entry. */
export class EntryUse {
  /** The different parameter sets or sequence headers in the samples, in order. */
  readonly headers: Uint8Array[] = [];
  /** How many of them came before the first picture. */
  early = 0;
  /** There were more than `headers` holds. */
  overflowed = false;
  pictures = 0;
  display: Uint8Array | undefined;
  light: Uint8Array | undefined;
  preferredTransfer: number | undefined;
}

interface MutableUse extends SpsUse {
  sps: Sps;
  sets: ActiveSets[];
  needs: Map<string, number>;
  pictures: number;
  intra: boolean;
}

/** Tells an SPS from the others of its track, also after a fix has changed it. */
export function spsKey(sps: Sps): string {
  const { sps_seq_parameter_set_id: id, pic_width_in_luma_samples: width, pic_height_in_luma_samples: height } = sps;
  return [id, width, height, sps.chroma_format_idc, sps.BitDepthY, sps.sps_max_sub_layers_minus1].join();
}

export class TrackSurvey implements TrackObserver {
  readonly track: Track;
  readonly codec: Codec;
  stream!: StreamReport;
  /** By `SampleEntry.offset`, or -1. */
  readonly entries: Map<number, EntryUse> = new Map();
  /** By `spsKey`. */
  readonly spsUses: Map<string, MutableUse> = new Map();
  readonly first: Partial<Record<MetadataKind, FirstPayload>> = {};
  keyFrames = 0;
  hasDovi = false;
  /** The container has a Dolby Vision record for it. */
  hasRecord = false;
  /** Another track holds its enhancement layer. */
  hasLayerTrack = false;
  /** The different parameter sets or sequence headers, also those of the decoder configurations. */
  readonly headers: Uint8Array[] = [];
  /** The HEVC levels that the stream fits. */
  hevcLevels: readonly Level[] = [];
  /** The rate limits of the levels could be checked. */
  timed = true;
  private entry: EntryUse | undefined;
  private sets: ActiveSets | undefined;
  private use: MutableUse | undefined;

  constructor(private readonly context: TrackContext) {
    this.track = context.track;
    this.codec = context.codec;
  }

  configure({ offset, dovi }: Pick<SampleEntry, "offset" | "dovi">): EntryUse {
    this.hasRecord ||= dovi !== undefined;
    this.entry = this.entries.get(offset) ?? new EntryUse();
    if (this.entries.size < MAX_ENTRIES) this.entries.set(offset, this.entry);
    return this.entry;
  }

  unit({ bytes, start, end, outOfBand }: Unit): void {
    const entry = this.entry ?? this.configure({ offset: -1 });
    const isHeader = this.codec === "hevc"
      ? isParameterSet(nalTypeAt(bytes, start)) && isBaseLayer(bytes, start)
      : obuType(bytes[start]) === OBU_SEQUENCE_HEADER;
    if (!isHeader || end - start < 2) return;
    if (this.codec === "hevc") { while (end > start + 2 && bytes[end - 1] === 0) end--; }
    const isKnown = (known: Uint8Array): boolean => sameBytes(known, bytes, start, end);
    if (entry.headers.some(isKnown)) return;
    if (this.headers.length < MAX_HEADERS && !this.headers.some(isKnown)) this.headers.push(bytes.slice(start, end));
    if (outOfBand) return;
    if (entry.headers.length === MAX_HEADERS) return void (entry.overflowed = true);
    entry.headers.push(bytes.slice(start, end));
    if (entry.pictures === 0) entry.early++;
  }

  picture(picture: Picture): void {
    const { checker, findings } = this.context;
    const entry = this.entry ?? this.configure({ offset: -1 });
    entry.pictures++;
    entry.preferredTransfer ??= picture.format?.preferredTransfer;
    if (picture.randomAccess) this.keyFrames++;
    this.hasDovi ||= picture.hasDovi;
    this.standIn(picture);
    const sets = checker.codec === "hevc" ? checker.accessUnit.sets : undefined;
    if (!sets) return;
    const use = sets === this.sets ? this.use : this.use = this.useOf(this.sets = sets);
    if (!use) return;
    use.pictures++;
    use.intra &&= picture.randomAccess;
    if (findings.needs.size === 0) return;
    raiseNeeds(use.needs, findings.needs);
    findings.needs.clear();
  }

  standIn(picture: Picture): void {
    const { masteringPayloads, contentLightPayloads } = picture;
    if (masteringPayloads.length > 0) this.takeStatic("display", masteringPayloads, picture);
    if (contentLightPayloads.length > 0) this.takeStatic("light", contentLightPayloads, picture);
  }

  output({ hasDovi, rpus, t35 }: Picture): void {
    if (!hasDovi || this.first.rpu) return;
    const bytes = rpus[0] ? nalUnitOf(Nal.RPU, rpus[0].bytes) : t35.find(({ bytes }) => isDoviT35(bytes))?.bytes;
    if (bytes) this.first.rpu = { bytes, transfer: undefined, varies: true };
  }

  end(stream: StreamReport): void {
    const { checker, findings } = this.context;
    this.stream = stream;
    this.hasLayerTrack = this.context.enhancementTrack() !== undefined;
    this.timed = stream.pictures > 0 && !findings.notChecked.some(({ code }) => code === "no-timing");
    if (checker.codec === "hevc") this.hevcLevels = LEVELS.filter((level) => checker.levels.fits(level));
  }

  private takeStatic(kind: "display" | "light", payloads: readonly Payload[], { format }: Picture): void {
    const [{ bytes }] = payloads;
    if (this.entry) this.entry[kind] ??= bytes;
    const first = this.first[kind] ??= { bytes, transfer: format?.colour.transfer, varies: false };
    first.varies ||= payloads.some((payload) => !sameBytes(first.bytes, payload.bytes));
  }

  private useOf(sets: ActiveSets): MutableUse | undefined {
    const key = spsKey(sets.sps);
    if (!this.spsUses.has(key) && this.spsUses.size < MAX_HEADERS) {
      this.spsUses.set(key, { sps: sets.sps, sets: [], needs: new Map(), pictures: 0, intra: true });
    }
    const use = this.spsUses.get(key);
    if (use && use.sets.length < MAX_HEADERS && !use.sets.includes(sets)) use.sets.push(sets);
    return use;
  }
}

export function raiseNeeds(needs: Map<string, number>, further: ReadonlyMap<string, number>): void {
  for (const [name, least] of further) needs.set(name, Math.max(least, needs.get(name) ?? 0));
}

export interface Survey {
  report: ValidationReport;
  tracks: TrackSurvey[];
}

export async function survey(
  input: Input,
  options: ValidateOptions,
  intercept?: RunHooks["intercept"],
): Promise<Survey> {
  const tracks: TrackSurvey[] = [];
  const observe = (context: TrackContext): TrackSurvey => tracks[tracks.push(new TrackSurvey(context)) - 1];
  return { report: await validateWith({ observe, intercept }, input, options), tracks };
}

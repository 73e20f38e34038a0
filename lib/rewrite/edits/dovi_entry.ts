import { concatBytes, sameBytes } from "../../bits/bytes.ts";
import { BitReader } from "../../bits/reader.ts";
import { BitWriter } from "../../bits/writer.ts";
import { lowestDoviLevel, MAX_DOVI_LEVEL } from "../../dovi/checkers/levels.ts";
import { DoviRecord, doviRecord, MIN_RECORD_SIZE } from "../../dovi/checkers/record.ts";
import { candidateProfiles, chooseProfile, type DoviProfile } from "../../dovi/checkers/stream_profile.ts";
import { rpuProfile } from "../../dovi/profile.ts";
import { hasCompressedDm, hasNlq, type RpuHeader } from "../../dovi/syntax/header.ts";
import { Nal } from "../../hevc/syntax/nal.ts";
import type { SampleEntry } from "../../media/sample.ts";
import type { Ratio, VideoFormat } from "../../media/video_format.ts";
import type { Edit } from "../edit.ts";
import type { Frame } from "../frame.ts";
import type { Video } from "../read.ts";
import type { Warnings } from "../warnings.ts";
import type { EntryPatch } from "../writers/container.ts";
import type { BaseLayer } from "./base_layer.ts";
import { rpuHeaderIn } from "./rpu_header.ts";

/** The record is made from this many frames with an RPU. Compression shows only after the first. */
const PROBED_RPUS = 64;
/** The search for the first RPU ends here, since the patches of all frames before it wait in memory. */
const MAX_PROBED_FRAMES = 20_000;
const RECORD_SIZE = 24;
const UNSPECIFIED = 2;

/** The sample entry types for a base layer that only a Dolby Vision player can show, by the usual types. */
const DOVI_TYPES: Readonly<Record<string, string>> = { hvc1: "dvh1", hev1: "dvhe", av01: "dav1" };

/** Takes Dolby Vision out of the sample entries. */
export const withoutDoviEntry: Edit = {
  entry: (entry) => ({ type: usualType(entry), dovi: entry.dovi && null, enhancementConfiguration: null }),
};

/** Makes the Dolby Vision record, hvcE and the sample entry type fit the frames that are written. It comes last. */
export class DoviEntry implements Edit {
  private header: RpuHeader | undefined;
  private frames = 0;
  private rpus = 0;
  private compressed = false;
  private hasLayer = false;
  private hasParameterSets = false;
  /** The record says that the base layer is in another track. */
  private isLayerTrack = false;
  /** The presentation times of the frames that were probed, in seconds. */
  private readonly times: number[] = [];

  /** `layerConfiguration` is the new hvcE. Undefined keeps what is there, as long as the layer is. */
  constructor(
    private readonly video: Video,
    private readonly base: BaseLayer,
    private readonly layerConfiguration: Uint8Array | null | undefined,
    private readonly warnings: Warnings,
  ) {}

  undecided(): boolean {
    return this.rpus < PROBED_RPUS && this.frames < MAX_PROBED_FRAMES;
  }

  frame({ units, sample }: Frame): void {
    if (!this.undecided()) return;
    const { codec } = this.video;
    this.frames++;
    if (sample?.times?.presentation !== undefined) this.times.push(sample.times.presentation / sample.times.timescale);
    for (const unit of units) {
      this.hasLayer ||= codec === "hevc" && unit.type === Nal.ENHANCEMENT;
      this.hasParameterSets ||= codec === "hevc" && unit.type >= Nal.VPS && unit.type <= Nal.PPS;
      const header = rpuHeaderIn(codec, unit, unit.type);
      if (!header) continue;
      this.rpus++;
      this.header ??= header;
      this.compressed ||= hasCompressedDm(header);
    }
  }

  end(): void {
    if (!this.header || this.video.codec !== "hevc" || this.isLayerTrack || hasNlq(this.header) === this.hasLayer) {
      return;
    }
    this.warnings.say(
      this.hasLayer
        ? 'The RPUs are for one layer, but the track still has an enhancement layer. "dovi convert --discard" leaves it out.'
        : 'The RPUs are for two layers, but the track has no enhancement layer. "dovi -m 2 convert" makes them profile 8.1.',
    );
  }

  configure({ dovi }: SampleEntry): void {
    this.isLayerTrack = recordIn(dovi)?.bl_present_flag === 0;
  }

  entry(entry: SampleEntry): EntryPatch | undefined {
    if (!this.header) return undefined;
    const old = recordIn(entry.dovi);
    // Profile 20 has the RPUs of profile 5 or 8 over two views. Only its record tells.
    if (old && old.dv_profile > 10) return undefined;
    const format = this.base.formatOf(entry);
    const profile = this.profileOf(rpuProfile(this.header), entry, format, old);
    if (!profile) {
      const message = "The RPUs fit no Dolby Vision profile of this codec, so the container's record was not changed.";
      return void this.warnings.repeated("sample entries were not changed", () => message);
    }
    const record = Object.assign(new DoviRecord(), old, {
      dv_profile: profile.number,
      dv_level: Math.min(MAX_DOVI_LEVEL, Math.max(old?.dv_level ?? 1, this.lowestLevel(format))),
      rpu_present_flag: 1,
      dv_bl_signal_compatibility_id: profile.compatibilityId,
      dv_md_compression: profile.number < 8 ? 0 : old?.dv_md_compression || Number(this.compressed),
    });
    // A track that holds only the enhancement layer stays one.
    const staysLayerTrack = old?.bl_present_flag === 0 && !this.hasLayer && old.dv_profile === profile.number;
    if (!staysLayerTrack) Object.assign(record, { bl_present_flag: 1, el_present_flag: Number(this.hasLayer) });
    const dovi = { type: profile.number > 7 ? "dvvC" : "dvcC", bytes: recordBytes(record) };
    const same = old && entry.dovi!.type === dovi.type && sameBytes(recordBytes(old), dovi.bytes);
    return {
      type: this.typeFor(entry, profile, old),
      dovi: same ? undefined : dovi,
      enhancementConfiguration: this.layerConfiguration,
    };
  }

  private profileOf(
    implied: number,
    entry: SampleEntry,
    format: VideoFormat | undefined,
    old: DoviRecord | undefined,
  ): DoviProfile | undefined {
    const candidates = candidateProfiles(this.video.codec, implied);
    if (format?.colour.transfer === UNSPECIFIED) {
      format = { ...format, colour: { ...format.colour, transfer: entry.colour?.transfer ?? UNSPECIFIED } };
    }
    return chooseProfile(candidates, format, old?.dv_bl_signal_compatibility_id) ?? candidates[0];
  }

  private lowestLevel(format: VideoFormat | undefined): number {
    if (!format) return 1;
    return lowestDoviLevel(format.width, format.height, this.video.frameRate ?? format.frameRate ?? this.usualRate());
  }

  /** The rate of a track whose rate varies, by the middle one of its frame durations. */
  private usualRate(): Ratio | undefined {
    const times = this.times.toSorted((a, b) => a - b);
    const durations = times.slice(1).map((time, i) => time - times[i]).sort((a, b) => a - b);
    const middle = durations[durations.length >> 1];
    return middle > 0 ? { num: Math.round(1 / middle), den: 1 } : undefined;
  }

  private typeFor(entry: SampleEntry, profile: DoviProfile, old: DoviRecord | undefined): string | undefined {
    const sameKind = old?.dv_profile === profile.number &&
      old.dv_bl_signal_compatibility_id === profile.compatibilityId;
    if (!entry.mp4 || sameKind) return undefined;
    if (profile.compatibilityId !== 0) return usualType(entry);
    // dvh1 allows no parameter sets in the samples.
    return entry.type === "hvc1" && this.hasParameterSets ? "dvhe" : DOVI_TYPES[entry.type];
  }
}

/** The type without Dolby Vision, if the entry has one of the other kind. */
function usualType(entry: SampleEntry): string | undefined {
  return Object.keys(DOVI_TYPES).find((usual) => DOVI_TYPES[usual] === entry.type);
}

export function recordIn(dovi: EntryPatch["dovi"]): DoviRecord | undefined {
  if (!dovi || dovi.bytes.length < MIN_RECORD_SIZE) return undefined;
  return doviRecord(new BitReader(dovi.bytes), new DoviRecord(), false);
}

function recordBytes(record: DoviRecord): Uint8Array {
  const writer = new BitWriter();
  doviRecord(writer, record, false);
  const fields = writer.toBytes();
  return concatBytes([fields, new Uint8Array(RECORD_SIZE - fields.length)]);
}

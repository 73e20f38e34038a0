import { type FrameHeader, KEY_FRAME } from "../../av1/syntax/frame.ts";
import type { SequenceHeader } from "../../av1/syntax/sequence_header.ts";
import { sameBytes } from "../../bits/bytes.ts";
import type { Av1Configuration } from "../../container/decoder_configuration.ts";
import type { Mp4Details, Sample, SampleEntry } from "../../media/sample.ts";
import type { Unit } from "../../media/unit.ts";
import type { Findings } from "../../rule/findings.ts";
import { Av1Encryption } from "./av1_encryption.ts";
import { PROTECTION_RULES } from "./rules/av1_encryption.ts";
import { av1CompositionOffsets, av1ForwardDistance, GROUP_RULES, MP4_SAMPLE_RULES } from "./rules/av1_marks.ts";
import * as rules from "./rules/av1_mp4.ts";
import type { Av1Sample } from "./rules/av1_sample.ts";
import * as whole from "./rules/av1_track.ts";

/** The render size is compared with at most this many pairs of sample entry and sequence header. */
const MAX_SIZED_ENTRIES = 64;

/** The checks of an AV1 track that only MP4 has. */
export class Av1InMp4 {
  private readonly findings: Findings;
  private use: rules.EntryUse | undefined;
  private record: Av1Configuration | undefined;
  private track: whole.Av1Track | undefined;
  private encryption: Av1Encryption | undefined;
  private cmafValues: object | undefined;
  private readonly sized: { offset: number; mp4: Mp4Details; sequence: SequenceHeader }[] = [];
  private renderWidth = 0;
  private renderHeight = 0;
  private samples = 0;
  /** The last sample in an av1f group, until its key frame is shown. */
  private forward: { sample: number; stated: number } | undefined;

  constructor(findings: Findings) {
    this.findings = findings;
  }

  configure(given: SampleEntry, record: Av1Configuration | undefined): void {
    const entry = given as rules.Mp4Entry;
    const { mp4 } = entry;
    this.record = record;
    this.use = {
      entry,
      configHasSequence: false,
      sequence: undefined,
      samples: 0,
      syncSamples: 0,
      staticMetadata: new Map(),
    };
    this.track ??= { mp4, readSamples: 0, hasHdr10Plus: false, usesMetadataGroups: false, ungroupedMetadata: 0 };
    this.findings.at(entry.offset).checkAll(rules.ENTRY_RULES, entry);
    if (mp4.protection) this.findings.checkAll(PROTECTION_RULES, mp4.protection);
    this.encryption = mp4.protection && new Av1Encryption(this.findings, mp4.protection.scheme_type);
  }

  sampleUnit(sample: Sample, unit: Unit, isHdr10Plus: boolean): void {
    this.track!.hasHdr10Plus ||= isHdr10Plus;
    this.encryption?.unit(sample, unit);
  }

  /** Takes a sequence header that is new under the current entry. */
  sequenceHeader(sequence: SequenceHeader, inConfig: boolean): void {
    const { use, findings } = this;
    const { mp4, offset } = use!.entry;
    use!.sequence = sequence;
    use!.configHasSequence ||= inConfig;
    if (this.sized.length < MAX_SIZED_ENTRIES) this.sized.push({ offset, mp4, sequence });
    if (!rules.hasBrand(mp4, "av01") || !(rules.hasBrand(mp4, "cmfc") || rules.hasBrand(mp4, "cmf2"))) return;
    const values = whole.cmafValues(this.record, sequence);
    findings.check(whole.av1CmafConstant, { first: this.cmafValues ??= values, values });
  }

  metadata({ bytes, end, outOfBand }: Unit, type: number, start: number): void {
    if (!(type in rules.STATIC_KINDS)) return;
    const { staticMetadata } = this.use!;
    const known = staticMetadata.get(type);
    if (known) known.varies ||= !sameBytes(known.payload, bytes, start, end);
    else staticMetadata.set(type, { inConfig: outOfBand, varies: false, payload: bytes.slice(start, end) });
  }

  frame(frame: FrameHeader): void {
    this.renderWidth = Math.max(this.renderWidth, frame.RenderWidth);
    this.renderHeight = Math.max(this.renderHeight, frame.RenderHeight);
    if (!this.forward || !frame.show_existing_frame || frame.frame_type !== KEY_FRAME) return;
    this.findings.check(av1ForwardDistance, {
      stated: this.forward.stated,
      actual: this.samples - this.forward.sample - 1,
    });
    this.forward = undefined;
  }

  endSample(held: Av1Sample): void {
    const { findings } = this;
    const [use, track, { sample }] = [this.use!, this.track!, held];
    use.samples++;
    if (sample.sync !== false) use.syncSamples++;
    findings.check(av1CompositionOffsets, sample);
    if (!sample.incomplete) {
      track.readSamples++;
      findings.checkAll(MP4_SAMPLE_RULES, held);
      if (held.metadata.length > 0 && !held.group("av1M")) track.ungroupedMetadata++;
      if (held.hasHiddenKeyFrame) {
        const stated = held.group("av1f")?.[0];
        this.forward = stated === undefined ? undefined : { sample: this.samples, stated };
      }
    }
    for (const group of sample.groups ?? []) {
      track.usesMetadataGroups ||= group.grouping_type === "av1M";
      if (group.description && !sample.incomplete) findings.checkAll(GROUP_RULES, { held, group });
    }
    this.encryption?.endSample(sample);
    this.samples++;
  }

  endEntry(): void {
    if (this.use) this.findings.at(this.use.entry.offset).checkAll(rules.USE_RULES, this.use);
  }

  end(): void {
    const { findings, sized, track, renderWidth: width, renderHeight: height } = this;
    if (track) findings.at(this.use!.entry.offset).checkAll(whole.TRACK_RULES, track);
    if (width === 0 || sized.length === 0) return;
    findings.at(sized[0].offset).check(whole.av1TrackSize, { ...sized[0], width, height });
    for (const entry of sized) findings.at(entry.offset).check(whole.av1PixelAspect, { ...entry, width, height });
  }
}

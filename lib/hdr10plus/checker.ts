import { sameBytes } from "../bits/bytes.ts";
import { BitstreamError } from "../bits/coder.ts";
import { transferOf } from "../hdr10/rules/signalling.ts";
import type { CheckContext, CheckSummary, MetadataChecker } from "../media/checker.ts";
import { CleanRepeats } from "../media/clean_repeats.ts";
import type { Payload } from "../media/payload.ts";
import type { Picture } from "../media/picture.ts";
import type { SampleEntry } from "../media/sample.ts";
import type { VideoFormat } from "../media/video_format.ts";
import { Coverage } from "./coverage.ts";
import { MessageChecker } from "./message_checker.ts";
import { hdr10PlusPeak } from "./peak.ts";
import { layoutOf } from "./profile.ts";
import { type PayloadSize, payloadTruncated, SIZE_RULES } from "./rules/message.ts";
import {
  attachedInOutputOrder,
  COVERAGE_RULES,
  hasMasteringDisplay,
  hdrTransfer,
  oneMessage,
  PEAK_RULES,
  type Peaks,
} from "./rules/stream.ts";
import { hashOfBytes, SceneRuns } from "./scene_runs.ts";
import { newHdr10PlusMetadata } from "./syntax/metadata.ts";
import { st2094_40 } from "./syntax/st2094_40.ts";
import { isHdr10PlusT35, T35_HEADER_SIZE } from "./syntax/t35.ts";
import { Tally } from "./tally.ts";

/**
 * Checks the HDR10+ messages of either codec. Their number, their place and the colour signalling are checked here for
 * HEVC only, since AV1 has a carriage specification with rules of its own.
 */
export class Hdr10PlusChecker implements MetadataChecker {
  private readonly context: CheckContext;
  private readonly messages: MessageChecker;
  private readonly tally: Tally;
  private readonly hevc: boolean;
  private readonly coverage = new Coverage();
  private readonly decoded = new SceneRuns();
  private readonly shown = new SceneRuns();
  private readonly size: PayloadSize = { size: 0, used: 0 };
  private readonly peaks: Peaks = { peak: 0, maxCll: 0, displayPeak: 0 };
  private metadata = newHdr10PlusMetadata();
  /** The payload that `metadata` was read from. */
  private parsed: Uint8Array | undefined;
  private layout = NaN;
  private readonly clean: CleanRepeats<Uint8Array>;
  private readonly cleanLayout: CleanRepeats<number>;
  private format: VideoFormat | undefined;
  private entry: SampleEntry | undefined;
  private first: { offset: number; picture: number } | undefined;
  private anyDisplay = false;
  private anyHidden = false;

  constructor(context: CheckContext) {
    this.context = context;
    this.clean = new CleanRepeats(context);
    this.cleanLayout = new CleanRepeats(context);
    this.messages = new MessageChecker(context.findings);
    this.tally = new Tally(context.series);
    this.hevc = context.codec === "hevc";
  }

  configure(entry: SampleEntry): void {
    this.entry = entry;
    this.anyDisplay ||= entry.masteringDisplay !== undefined;
  }

  picture(picture: Picture): void {
    this.anyDisplay ||= picture.masteringPayloads.length > 0;
    this.anyHidden ||= picture.metadataHidden;
    if (picture.t35.length === 0) return;
    const { findings } = this.context;
    const { byte, picture: index } = findings;
    let count = 0;
    for (let i = 0; i < picture.t35.length; i++) {
      const payload = picture.t35[i];
      if (!isHdr10PlusT35(payload.bytes)) continue;
      findings.at(payload.offset, picture.index);
      this.message(payload, picture);
      if (++count > 1 || !this.hevc) continue;
      const first = picture.hdr10Plus = { offset: payload.offset, hash: hashOfBytes(payload.bytes) };
      if (picture.output) this.decoded.add(first.hash, first.offset, picture.index);
    }
    picture.hasHdr10Plus = count > 0;
    if (count > 1 && this.hevc) findings.check(oneMessage, count);
    findings.at(byte, index);
  }

  output(picture: Picture): void {
    if (!this.hevc) return;
    const message = picture.hdr10Plus;
    const repeated = message !== undefined && this.shown.add(message.hash, message.offset, picture.index);
    this.coverage.add(picture, repeated);
  }

  end(): CheckSummary {
    const { first, coverage, shown, decoded, context: { findings } } = this;
    if (this.anyHidden) {
      findings.skip(
        "encrypted",
        "HDR10+ metadata of encrypted pictures",
        "Encryption hides the units that may hold it.",
      );
    }
    if (!first) return { profiles: [], series: [] };
    if (!this.anyHidden) {
      findings.at(first.offset, first.picture).check(hasMasteringDisplay, this.anyDisplay);
      findings.at(coverage.offset, coverage.picture).checkAll(COVERAGE_RULES, coverage);
    }
    findings.at(shown.offset, shown.picture).check(attachedInOutputOrder, { shown, decoded });
    return this.tally.summary(findings.conformsTo("hdr10plus"));
  }

  private message({ bytes, offset }: Payload, picture: Picture): void {
    const { findings, structs } = this.context;
    if (!this.first || picture.format !== this.format) this.startFormat(picture.format);
    this.first ??= { offset, picture: picture.index };
    if (structs.inspecting || !this.parsed || !sameBytes(this.parsed, bytes)) {
      this.parsed = this.parse(bytes, offset) ? bytes : undefined;
      if (!this.parsed) return;
      const layout = layoutOf(this.metadata);
      if (layout !== this.layout) this.tally.classify(this.metadata);
      this.layout = layout;
      this.peaks.peak = hdr10PlusPeak(this.metadata, "max-scl") ?? 0;
    }
    const { metadata, peaks, entry } = this;
    if (this.clean.at() !== this.parsed) {
      if (this.cleanLayout.at() !== this.layout || this.size.size !== this.size.used) this.checkLayout();
      this.messages.sceneValues(metadata);
      if (metadata.num_windows > 1) this.geometry();
      this.clean.keep(this.parsed);
    }
    peaks.maxCll = (picture.contentLight ?? entry?.contentLight)?.maxCll ?? 0;
    peaks.displayPeak = (picture.masteringDisplay ?? entry?.masteringDisplay)?.maxLuminance ?? 0;
    if (peaks.peak > (peaks.maxCll || peaks.displayPeak)) findings.checkAll(PEAK_RULES, peaks);
    this.tally.record(picture.index, metadata);
  }

  private checkLayout(): void {
    this.context.findings.checkAll(SIZE_RULES, this.size);
    this.messages.layout(this.metadata);
    this.cleanLayout.keep(this.layout);
  }

  private startFormat(format: VideoFormat | undefined): void {
    this.format = format;
    this.clean.forget();
    this.messages.setPicture(format?.width, format?.height);
    if (format && this.hevc) this.context.findings.check(hdrTransfer, transferOf(format));
  }

  private geometry(): void {
    if (!this.format) {
      this.context.findings.skip(
        "context-missing",
        "HDR10+ windows against the picture",
        "The picture size is unknown.",
      );
    }
    this.messages.geometry(this.metadata.windows);
  }

  /** Gives whether the payload could be read to its last field. */
  private parse(bytes: Uint8Array, offset: number): boolean {
    const { size, context: { findings, structs } } = this;
    // An inspector may keep what it is shown.
    if (structs.inspecting) this.metadata = newHdr10PlusMetadata();
    const reader = structs.open(bytes);
    size.used = size.size = bytes.length - T35_HEADER_SIZE;
    try {
      st2094_40(reader, this.metadata);
    } catch (error) {
      if (!(error instanceof BitstreamError)) throw error;
      structs.close("st2094_40", offset);
      const message = `The HDR10+ payload ends after ${bytes.length} bytes, before ${error.field}.`;
      findings.check(payloadTruncated, { field: error.field, message });
      findings.checkAll(SIZE_RULES, size);
      return false;
    }
    size.used = Math.ceil(reader.position / 8) - T35_HEADER_SIZE;
    structs.close("st2094_40", offset, this.metadata);
    return true;
  }
}

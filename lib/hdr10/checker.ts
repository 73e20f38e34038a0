import { hasPrefix } from "../bits/bytes.ts";
import type { CheckContext, CheckSummary, MetadataChecker } from "../media/checker.ts";
import type { Picture } from "../media/picture.ts";
import type { SampleEntry } from "../media/sample.ts";
import type { ContentLight, MasteringDisplay } from "../media/static_hdr.ts";
import type { VideoFormat } from "../media/video_format.ts";
import { type MessageRules, messageRules, presentInEverySequence } from "./rules/carriage.ts";
import { DISPLAY_RULES, nits } from "./rules/display.ts";
import { LIGHT_RULES } from "./rules/light.ts";
import {
  BT2020,
  claimsHdr10,
  displayPresent,
  HLG,
  PQ,
  type Signalling,
  SIGNALLING_RULES,
  transferOf,
  whyNotHdr10,
} from "./rules/signalling.ts";
import { StaticMessage } from "./static_message.ts";
import { CONTENT_LIGHT_SIZE } from "./syntax/content_light.ts";
import {
  codedDisplay,
  type DisplayStruct,
  type LightStruct,
  readDisplayStruct,
  readLightStruct,
  toContentLight,
  toMasteringDisplay,
} from "./syntax/convert.ts";
import { LAYOUTS } from "./syntax/layout.ts";
import { MASTERING_DISPLAY_SIZE } from "./syntax/mastering_display.ts";

const DOLBY_T35_PREFIX = [0xb5, 0x00, 0x3b];

/** A coded video sequence. AV1's may span key frames, but each is a place to start playing, so each counts as one. */
interface Sequence {
  format: VideoFormat | undefined;
  offset: number;
  picture: number;
  length: number;
  entry: SampleEntry | undefined;
  /** It is Dolby Vision without an HDR10 base layer, whose signalling that standard governs. */
  dolbyOnly: boolean;
  hidden: boolean;
}

/** Checks the mastering display and content light level of either codec, and gives the HDR10 verdict. */
export class Hdr10Checker implements MetadataChecker {
  private readonly display: StaticMessage<DisplayStruct, MasteringDisplay>;
  private readonly light: StaticMessage<LightStruct, ContentLight>;
  private entry: SampleEntry | undefined;
  /** The display that light levels are compared with. */
  private lightDisplay: MasteringDisplay | undefined;
  private sequence: Sequence | undefined;
  /** By kind of message, the transfer of the last sequence that had one. */
  private readonly transferWith = new Map<string, number | undefined>();
  /** The first sequence that claims to be HDR10, and what the first incomplete one lacks. */
  private claim: Signalling | undefined;
  private lack: string | undefined;
  private firstHdr: { signalling: Signalling; sequence: Sequence } | undefined;
  private anyDisplay = false;
  private anyHidden = false;

  constructor(private readonly context: CheckContext) {
    const { codec, findings } = context;
    const layout = LAYOUTS[codec];
    this.display = new StaticMessage({
      name: layout.names.display,
      size: MASTERING_DISPLAY_SIZE,
      rules: messageRules(codec, "display"),
      read: (io) => readDisplayStruct(io, codec),
      value: (struct) => toMasteringDisplay(codedDisplay(struct)),
      check: (struct) => findings.checkAll(DISPLAY_RULES, codedDisplay(struct)),
    }, context);
    this.light = new StaticMessage({
      name: layout.names.light,
      size: CONTENT_LIGHT_SIZE,
      rules: messageRules(codec, "light"),
      read: (io) => readLightStruct(io, codec),
      value: toContentLight,
      check: (struct) =>
        findings.checkAll(LIGHT_RULES, { layout, light: toContentLight(struct), display: this.lightDisplay }),
    }, context);
  }

  configure(entry: SampleEntry): void {
    this.entry = entry;
  }

  picture(picture: Picture): void {
    const starts = picture.startsSequence || (picture.randomAccess && this.context.codec === "av1");
    const sequence = starts || !this.sequence ? this.startSequence(picture) : this.sequence;
    sequence.format ??= picture.format;
    sequence.hidden ||= picture.metadataHidden;
    if (picture.masteringPayloads.length + picture.contentLightPayloads.length > 0) this.take(picture, sequence.length);
    sequence.length++;
    picture.masteringDisplay = this.display.current;
    picture.contentLight = this.light.current;
  }

  standIn(picture: Picture): void {
    this.picture(picture);
  }

  end(): CheckSummary {
    this.endSequence();
    const { claim, firstHdr, context: { findings } } = this;
    if (!this.anyDisplay && firstHdr) {
      const { signalling, sequence } = firstHdr;
      if (this.anyHidden) {
        findings.skip("encrypted", "HDR10 static metadata", "Encryption hides the units that may hold it.");
      } else findings.at(sequence.offset, sequence.picture).check(displayPresent, signalling);
    }
    if (!claim) return { profiles: [], series: [], hdr: firstHdr && describe(firstHdr.signalling) };
    const conforms = this.lack === undefined && findings.conformsTo("hdr10");
    const detail = this.lack === undefined ? {} : { detail: this.lack };
    return {
      profiles: [{ standard: "hdr10", profile: "HDR10", conforms, ...detail }],
      series: [],
      hdr: describe(claim),
    };
  }

  private take({ masteringPayloads, contentLightPayloads, index }: Picture, position: number): void {
    const { findings } = this.context;
    const { byte, picture } = findings;
    for (const payload of masteringPayloads) this.display.take(payload, index, position);
    const display = this.display.current ?? this.entry?.masteringDisplay;
    if (display !== this.lightDisplay) this.light.forget();
    this.lightDisplay = display;
    for (const payload of contentLightPayloads) this.light.take(payload, index, position);
    findings.at(byte, picture);
  }

  private startSequence(picture: Picture): Sequence {
    const { findings } = this.context;
    const { byte, picture: current } = findings;
    this.endSequence();
    findings.at(byte, current);
    this.display.startSequence();
    this.light.startSequence();
    const { format, offset, index } = picture;
    const dolby = picture.rpus.length > 0 || this.entry?.dovi !== undefined ||
      picture.t35.some(({ bytes }) => hasPrefix(bytes, DOLBY_T35_PREFIX));
    const dolbyOnly = dolby && format?.colour.matrix !== BT2020;
    return this.sequence = { format, offset, picture: index, length: 0, entry: this.entry, dolbyOnly, hidden: false };
  }

  private endSequence(): void {
    const { sequence, context: { codec, findings } } = this;
    if (!sequence) return;
    const { format, entry } = sequence;
    findings.at(sequence.offset, sequence.picture);
    this.checkPresence(this.display, sequence, entry?.masteringDisplay !== undefined);
    this.checkPresence(this.light, sequence, entry?.contentLight !== undefined);
    this.anyHidden ||= sequence.hidden;
    if (!format || sequence.dolbyOnly) return;

    const display = this.display.current ?? entry?.masteringDisplay;
    const signalling = { codec, format, display, light: this.light.current ?? entry?.contentLight };
    findings.checkAll(SIGNALLING_RULES, signalling);
    this.anyDisplay ||= display !== undefined;
    if (transferOf(format) === PQ || transferOf(format) === HLG) this.firstHdr ??= { signalling, sequence };
    if (!claimsHdr10(signalling)) return;
    this.claim ??= signalling;
    this.lack ??= whyNotHdr10({ ...signalling, display: display ?? this.display.first });
  }

  private checkPresence(
    { kind: { name, rules }, firstAt }: { kind: { name: string; rules: MessageRules }; firstAt: number },
    { format, hidden }: Sequence,
    inContainer: boolean,
  ): void {
    const transfer = format && transferOf(format);
    const earlier = this.transferWith.has(name) && this.transferWith.get(name) === transfer;
    if (firstAt >= 0) this.transferWith.set(name, transfer);
    if (hidden) return;
    const { findings } = this.context;
    const presence = { name, firstAt, earlier };
    // The container's copy serves a player, but doesn't meet a demand on the bitstream.
    if (!inContainer || rules.fromStart.demand === "shall") findings.check(rules.fromStart, presence);
    if (!inContainer) findings.check(presentInEverySequence, presence);
  }
}

function describe(signalling: Signalling): string {
  const { format, display, light } = signalling;
  const name = claimsHdr10(signalling) ? "HDR10" : transferOf(format) === HLG ? "HLG" : "PQ";
  const facts = [
    display && nits(display.maxLuminance),
    light?.maxCll && `MaxCLL ${light.maxCll}`,
    light?.maxFall && `MaxFALL ${light.maxFall}`,
  ].filter(Boolean);
  return facts.length > 0 ? `${name} (${facts.join(", ")})` : name;
}

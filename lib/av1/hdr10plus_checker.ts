import type { Findings } from "../rule/findings.ts";
import { HDR10PLUS_COLOUR_RULES, hdr10PlusMode, hdr10PlusPerFrame, hdr10PlusPlacement } from "./rules/hdr10plus.ts";
import { isLayered } from "./rules/obu.ts";
import type { SequenceHeader } from "./syntax/sequence_header.ts";

/** Checks where HDR10+ metadata OBUs lie. A stream counts as carrying them while its sequence header stays the same. */
export class Hdr10PlusCarriage {
  private readonly findings: Findings;
  private sequence: SequenceHeader | undefined;
  private carried = false;
  /** The shown frames before the first message, which are at fault only if one comes. */
  private bare = { count: 0, offset: 0, picture: 0 };
  /** The messages since the last frame header or sequence header, and where the first of them lies. */
  private pending = 0;
  private pendingOffset = 0;
  private inUnit = 0;
  private beforeShownFrame = 0;
  private shownFrameOffset = -1;

  constructor(findings: Findings) {
    this.findings = findings;
  }

  /** A sequence header with other contents comes into force. */
  startSequence(sequence: SequenceHeader): void {
    this.sequence = sequence;
    this.carried = false;
    this.bare.count = 0;
  }

  message(applicationMode: number | undefined, offset: number): void {
    if (applicationMode !== undefined) this.findings.check(hdr10PlusMode, applicationMode);
    if (this.pending++ === 0) this.pendingOffset = offset;
    this.inUnit++;
  }

  /** The first sequence header of a temporal unit. */
  sequenceHeader(): void {
    this.misplaced("comes before the sequence header of its temporal unit; it must come after it");
  }

  frameHeader(shown: boolean, offset: number): void {
    if (!shown) return this.misplaced("comes before a hidden frame; it must come right before the shown frame");
    this.beforeShownFrame = this.pending;
    this.pending = 0;
    this.shownFrameOffset = offset;
  }

  /** A tile group or a redundant frame header. */
  framePart(): void {
    this.misplaced("lies inside a frame; it must come before the frame header");
  }

  /** `judged` is false if encryption or damage may hide a message or a frame. */
  endTemporalUnit(picture: number, judged: boolean): void {
    const { findings, sequence, bare } = this;
    if (judged) this.misplaced("follows the last frame of its temporal unit; it must come before the shown frame");
    if (sequence && this.inUnit > 0 && !this.carried) this.firstMessage(sequence, picture);
    if (judged && this.shownFrameOffset >= 0 && sequence && !isLayered(sequence)) {
      if (!this.carried) {
        if (bare.count++ === 0) [bare.offset, bare.picture] = [this.shownFrameOffset, picture];
      } else if (this.inUnit === 0 || this.beforeShownFrame > 0) {
        // A frame whose only message is misplaced has been reported as that.
        findings.at(this.shownFrameOffset, picture).check(hdr10PlusPerFrame, this.beforeShownFrame);
      }
    }
    this.pending = this.inUnit = this.beforeShownFrame = 0;
    this.shownFrameOffset = -1;
  }

  private firstMessage(sequence: SequenceHeader, picture: number): void {
    const { findings, bare } = this;
    this.carried = true;
    findings.at(this.pendingOffset, picture).checkAll(HDR10PLUS_COLOUR_RULES, sequence.color_config);
    if (isLayered(sequence)) {
      findings.skip(
        "unspecified",
        "the placement of HDR10+ metadata among AV1 layers",
        "The carriage specification does not define it.",
      );
    }
    for (; bare.count > 0; bare.count--) findings.at(bare.offset, bare.picture).check(hdr10PlusPerFrame, 0);
  }

  private misplaced(how: string): void {
    if (this.pending === 0) return;
    this.pending = 0;
    if (this.sequence && isLayered(this.sequence)) return;
    const { findings } = this;
    const { byte, picture } = findings;
    findings.at(this.pendingOffset, picture).check(hdr10PlusPlacement, { message: `An HDR10+ metadata OBU ${how}.` });
    findings.at(byte, picture);
  }
}

import type { Findings } from "../rule/findings.ts";
import { CORNER_RULES, ELLIPSE_RULES, overlapOption } from "./rules/geometry.ts";
import { MESSAGE_RULES } from "./rules/message.ts";
import { CODED, type MessageSubject, type Notation, STRICT, UNKNOWN, type WindowSubject } from "./rules/subject.ts";
import {
  isInRange,
  STRICT_RULES,
  VERSION_1_RULES,
  WINDOW_LAYOUT_RULES,
  WINDOW_RANGE_RULES,
  WINDOW_VALUE_RULES,
} from "./rules/window.ts";
import { type Hdr10PlusMetadata, type Hdr10PlusWindow, newHdr10PlusMetadata } from "./syntax/metadata.ts";

/** Runs the value rules, for bitstreams, JSON and structs alike. It reuses its subjects from message to message. */
export class MessageChecker {
  readonly subject: WindowSubject;
  private readonly whole: MessageSubject;
  private readonly strict: boolean;

  constructor(private readonly findings: Findings, notation: Notation = CODED) {
    const metadata = newHdr10PlusMetadata();
    this.whole = { notation, index: UNKNOWN, metadata };
    this.subject = {
      notation,
      index: UNKNOWN,
      window: metadata.windows[0],
      version: UNKNOWN,
      width: Infinity,
      height: Infinity,
      right: Infinity,
      bottom: Infinity,
    };
    this.strict = findings.settings.required?.includes(STRICT) === true;
  }

  /** Sets the picture that windows must lie in. Without one, no upper bound is checked. */
  setPicture(width: number = Infinity, height: number = Infinity): void {
    const { subject } = this;
    subject.width = width;
    subject.height = height;
    subject.right = width - 1;
    subject.bottom = height - 1;
  }

  /** Checks all but the geometry. */
  values(metadata: Hdr10PlusMetadata): void {
    this.layout(metadata);
    this.sceneValues(metadata);
  }

  /** The half of `values` for what a film keeps the same. */
  layout(metadata: Hdr10PlusMetadata): void {
    this.whole.metadata = metadata;
    this.findings.checkAll(MESSAGE_RULES, this.whole);
    this.subject.version = metadata.application_version;
    metadata.windows.forEach((window, w) => this.windowLayout(this.select(window, w)));
  }

  /** The other half. */
  sceneValues({ windows, application_version }: Hdr10PlusMetadata): void {
    this.subject.version = application_version;
    for (let w = 0; w < windows.length; w++) this.windowValues(this.select(windows[w], w));
  }

  /** Checks the statistics and the curve of one window, and makes it the `subject`. */
  window(window: Hdr10PlusWindow, index: number, version: number): void {
    this.subject.version = version;
    this.windowLayout(this.select(window, index));
    this.windowValues(this.subject);
  }

  /** Checks the rectangles and the ellipses of the windows after the first. */
  geometry(windows: readonly Hdr10PlusWindow[]): void {
    for (let w = 1; w < windows.length; w++) {
      this.findings.checkAll(CORNER_RULES, this.select(windows[w], w));
      this.findings.checkAll(ELLIPSE_RULES, this.subject);
    }
    this.overlap(windows);
  }

  /** Compares the two windows that can have an ellipse. Their corners must be in pixels. */
  overlap(windows: readonly Hdr10PlusWindow[]): void {
    if (windows.length > 2) {
      this.findings.check(overlapOption, { earlier: windows[1], subject: this.select(windows[2], 2) });
    }
  }

  select(window: Hdr10PlusWindow, index: number): WindowSubject {
    this.subject.window = window;
    this.subject.index = index;
    return this.subject;
  }

  private windowLayout(subject: WindowSubject): void {
    this.findings.checkAll(WINDOW_LAYOUT_RULES, subject);
    this.findings.checkAll(VERSION_1_RULES, subject);
  }

  private windowValues(subject: WindowSubject): void {
    if (!isInRange(subject.window)) this.findings.checkAll(WINDOW_RANGE_RULES, subject);
    this.findings.checkAll(WINDOW_VALUE_RULES, subject);
    if (this.strict) this.findings.checkAll(STRICT_RULES, subject);
  }
}

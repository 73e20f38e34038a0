// Lists the segments of a Representation, from its SegmentTemplate, SegmentList or SegmentBase.
import type { PackageFiles } from "../files.ts";
import { type Location, resolve } from "../location.ts";
import type { Part, Rendition, Segment } from "../model.ts";
import type { IndexedFile } from "./indexed.ts";
import type { Period } from "./periods.ts";
import * as rules from "./rules.ts";
import { readTemplate } from "./template.ts";
import { type Clock, LIVE_SEGMENTS, readTimeline, regularStride, type Stride } from "./timeline.ts";
import type { Inherited, MpdNode } from "./tree.ts";
import { POSITIVE, RANGE, TICKS, UNSIGNED } from "./values.ts";

const MODES = ["SegmentTemplate", "SegmentList", "SegmentBase"];

export class Addressing {
  private readonly mode: string;
  /** The elements of that mode, from the Representation's own up to the Period's. */
  private readonly info: Inherited;
  private readonly clock: Clock;
  private expansion: (() => void) | undefined;

  /** `levels` are the Representation, its AdaptationSet and its Period. */
  constructor(
    private readonly levels: Inherited,
    private readonly base: Part,
    period: Period,
    private readonly rendition: Rendition,
    private readonly files: PackageFiles,
  ) {
    this.mode = levels.nodes.flatMap((node) => MODES.filter((mode) => node.child(mode)))[0] ?? "SegmentBase";
    const info = this.info = levels.below(this.mode);
    const timescale = info.get("timescale", POSITIVE) ?? 1;
    const offset = info.get("presentationTimeOffset", TICKS) ?? 0n;
    this.clock = { timescale, offset, startNumber: info.get("startNumber", UNSIGNED) ?? 1, period };
    const start = Number(offset) / timescale;
    if (!period.window && period.duration !== undefined) rendition.period = { start, end: start + period.duration };
  }

  /** Counts the segments against the limit. Where an index lists them, it returns that, to be read later. */
  count(): IndexedFile | undefined {
    const { info, rendition } = this;
    const isFaulty = (name: string, type: typeof UNSIGNED): boolean =>
      !!info.owner(name) && info.get(name, type) === undefined;
    if (isFaulty("timescale", POSITIVE) || isFaulty("startNumber", UNSIGNED) || isFaulty("duration", POSITIVE)) return;
    if (this.mode === "SegmentBase") return this.single();
    rendition.listed = (this.mode === "SegmentTemplate" ? this.fromTemplate() : this.fromList()) === true;
  }

  /** Makes the segments that `count` has counted. */
  expand(): void {
    const { rendition } = this;
    this.expansion?.();
    if (!rendition.listed || rendition.segments.length > 0) return;
    if (rendition.live) rendition.findings.skip("no-samples", "the segments", "None is available at this time.");
    else if (this.clock.period.duration !== 0) this.lacks("S", `${this.mode} lists no segment.`);
  }

  private fromTemplate(): boolean | void {
    const { info, rendition, clock, files, levels: { nodes: [representation] } } = this;
    const [mediaNode, initNode] = [info.owner("media"), info.owner("initialization")];
    if (!mediaNode) return info.nodes[0].require("media");
    const media = readTemplate(mediaNode, "media", representation);
    const initTemplate = initNode && readTemplate(initNode, "initialization", representation);
    if (!media || (initNode && !initTemplate)) return;
    const init = initTemplate ? { ...this.locate(initTemplate.expand()), line: initNode!.line } : this.initElement();
    const [timeline] = info.children("SegmentTimeline");
    const duration = info.get("duration", POSITIVE);
    let strides: Stride[] | undefined;
    if (timeline) strides = readTimeline(timeline, clock, files.budget);
    else if (duration) {
      const stride = regularStride(duration, mediaNode.line, clock, info.get("endNumber", UNSIGNED));
      files.budget.segments(stride?.count ?? 0);
      strides = stride && [stride];
      const rest = ((clock.period.duration ?? 0) * clock.timescale / duration) % 1;
      // Audio that is a little longer than the video makes room for a segment that was never written.
      if (!rendition.live && rest > 1e-3 && rest < 0.5 && stride && stride.count > 1) rendition.loose.end = 1;
    } else if (media.counts) {
      return this.lacks("duration", "SegmentTemplate has neither @duration nor a SegmentTimeline.");
    } else strides = [{ number: 1, time: clock.offset, duration: NaN, count: 1, line: mediaNode.line }];
    if (!strides) return;
    if (!media.counts && (strides.length > 1 || strides[0]?.count > 1)) {
      return mediaNode.report(
        rules.template,
        "media",
        "@media has neither $Number$ nor $Time$, so all segments have one URL.",
      );
    }
    if (rendition.live && strides[0]?.count === LIVE_SEGMENTS && strides[0].number > clock.startNumber) {
      rendition.findings.skip(
        "live-window",
        "the older segments",
        `Only the newest ${LIVE_SEGMENTS} of a live template are read.`,
      );
    }
    if (timeline) rendition.timing = "S@d";
    this.expansion = () => this.add(strides, init, (number, time) => this.locate(media.expand(number, time)));
    return true;
  }

  private fromList(): boolean | void {
    const { info, rendition, clock, files } = this;
    const urls = info.children("SegmentURL");
    const [timeline] = info.children("SegmentTimeline");
    const duration = info.get("duration", POSITIVE);
    if (info.owner("*:href")) {
      return rendition.findings.skip(
        "remote-element",
        "a SegmentList with xlink:href",
        "Remote elements are not read.",
      );
    }
    if (!timeline && !duration && urls.length > 1) {
      return this.lacks("duration", "SegmentList has neither @duration nor a SegmentTimeline.");
    }
    if (!timeline) files.budget.segments(urls.length);
    const strides = timeline
      ? readTimeline(timeline, clock, files.budget)
      : [{ number: 0, time: clock.offset, duration: duration ?? NaN, count: urls.length, line: 0 }];
    if (!strides) return;
    const count = strides.reduce((sum, { count }) => sum + count, 0);
    if (count < urls.length || (count > urls.length && !rendition.live)) {
      return this.lacks(
        "SegmentURL",
        `The SegmentTimeline has ${count} segments, but the SegmentList has ${urls.length}.`,
      );
    }
    if (urls.some((url) => url.has("mediaRange") && !url.get("mediaRange", RANGE))) return;
    if (timeline) rendition.timing = "S@d";
    let next = 0;
    this.expansion = () =>
      this.add(strides, this.initElement(), () => {
        const url = urls[next++];
        return url && {
          ...this.locate(url.raw("media")?.trim() ?? ""),
          line: url.line,
          // A live list doesn't say how many segments have left it.
          ...rendition.live && !timeline ? { start: undefined } : {},
          range: url.get("mediaRange", RANGE),
          indexAt: url.has("index") ? undefined : url.get("indexRange", RANGE)?.offset,
        };
      });
    return true;
  }

  private single(): IndexedFile | undefined {
    const { info, base, rendition, clock } = this;
    if (base.line === 0) {
      const message = "The Representation has no BaseURL, SegmentTemplate or SegmentList.";
      return void this.levels.nodes[0].report(rules.required, "BaseURL", message);
    }
    this.files.budget.segments(1);
    rendition.listed = true;
    const init = this.initElement();
    // Until an index says more, the file is one segment, with any init segment that it has.
    rendition.segments = [{
      ...base,
      duration: clock.period.duration ?? NaN,
      init: init?.uri === base.uri ? undefined : init,
    }];
    const node = info.owner("indexRange");
    const range = node?.get("indexRange", RANGE);
    return node && range &&
      { rendition, file: base, node, range, init, timescale: info.owner("timescale") && clock.timescale };
  }

  private add(
    strides: Stride[],
    init: Part | undefined,
    locate: (number: number, time: bigint) => Location & Partial<Segment>,
  ): void {
    const { rendition: { segments, period }, clock: { timescale } } = this;
    for (const { number, time: first, duration, count, line, jumps } of strides) {
      const step = BigInt(duration || 0);
      for (let i = 0, time = first; i < count; i++, time += step) {
        const location = locate(number + i, time);
        if (!location) return;
        const start = Number(time) / timescale;
        const length = duration / timescale || (period ? period.end - period.start : NaN);
        segments.push({ line, duration: length, start, init, discontinuity: jumps && i === 0, ...location });
      }
    }
  }

  private initElement(): Part | undefined {
    const [node] = this.info.children("Initialization");
    return node &&
      { ...this.locate(node.raw("sourceURL")?.trim() ?? ""), line: node.line, range: node.get("range", RANGE) };
  }

  private locate(reference: string): Location {
    const { uri, reach } = resolve(this.base, reference);
    this.files.budget.uri(uri.length);
    return { uri, reach };
  }

  private lacks(name: string, message: string): void {
    this.info.nodes[0].report(rules.required, name, message);
  }
}

/** Follows the BaseURL of each element, from the outermost. Without any, the line of the result is 0. */
export function baseOf(mpd: Location, outermostFirst: readonly MpdNode[], files: PackageFiles): Part {
  let base: Part = { ...mpd, line: 0 };
  for (const node of outermostFirst) {
    const url = node.child("BaseURL");
    if (url) base = { ...resolve(base, url.text), line: url.line };
    files.budget.uri(base.uri.length);
  }
  return base;
}

// When each Period starts and ends.
import { seconds } from "../words.ts";
import * as rules from "./rules.ts";
import type { MpdNode } from "./tree.ts";
import { DATE, DURATION } from "./values.ts";

export interface Period {
  node: MpdNode;
  /** In seconds. Undefined where the MPD doesn't say. */
  duration: number | undefined;
  /** A dynamic MPD: the part of the Period, in seconds from its start, that a player can reach now. */
  window?: { start: number; end: number };
}

/** Packagers round these times, each in its own way. */
const SLACK = 0.1;

/** `now` is in seconds since 1970, or undefined for an MPD that was saved at some earlier time. */
export function readPeriods(mpd: MpdNode, dynamic: boolean, now: number | undefined): Period[] {
  const nodes = mpd.children("Period");
  if (nodes.length === 0) mpd.report(rules.required, "Period", "The MPD has no Period.");
  const total = duration(mpd, "mediaPresentationDuration");
  const depth = duration(mpd, "timeShiftBufferDepth") ?? Infinity;
  const [zero, published] = [mpd.get("availabilityStartTime", DATE), mpd.get("publishTime", DATE)];
  const elapsed = (now ?? published ?? Date.now() / 1000) - (zero ?? NaN);
  const ids = new Set<string | undefined>();
  let expected: number | undefined = dynamic ? undefined : 0;
  return nodes.map((node, i) => {
    if (dynamic) node.require("id");
    const id = node.raw("id");
    if (id !== undefined && ids.has(id)) node.report(rules.duplicateId, "id", "An earlier Period has the same @id.");
    ids.add(id);
    const start = duration(node, "start") ?? expected;
    if (!dynamic && start !== undefined && expected !== undefined && Math.abs(start - expected) > SLACK) {
      const before = i === 0 ? "a static MPD starts at 0" : `the Period before it ends at ${seconds(expected)}`;
      node.report(rules.periodTiming, "start", `Period@start is ${seconds(start)}, but ${before}.`);
    }
    const own = duration(node, "duration");
    const isLast = i === nodes.length - 1;
    const end = isLast ? total : duration(nodes[i + 1], "start");
    expected = own === undefined || start === undefined ? undefined : start + own;
    if (!dynamic && isLast && total !== undefined && expected !== undefined && Math.abs(total - expected) > SLACK) {
      const message = `@mediaPresentationDuration is ${seconds(total)}, but the last Period ends at ${
        seconds(expected)
      }.`;
      mpd.report(rules.periodTiming, "mediaPresentationDuration", message);
    }
    const length = own ?? (end === undefined || start === undefined ? undefined : Math.max(0, end - start));
    if (!dynamic) {
      if (length === undefined && !node.has("duration") && !node.has("*:href")) reportNoEnd(mpd, node, nodes[i + 1]);
      return { node, duration: length };
    }
    // A Period without a start is announced, but not yet available.
    const edge = elapsed - (start ?? Infinity);
    return {
      node,
      duration: length,
      window: { start: Math.max(0, edge - depth), end: Math.min(edge, length ?? Infinity) },
    };
  });
}

function reportNoEnd(mpd: MpdNode, period: MpdNode, next: MpdNode | undefined): void {
  if (next ? next.has("start") : mpd.has("mediaPresentationDuration")) return;
  const other = next ? "the next has no @start" : "the MPD has no @mediaPresentationDuration";
  period.report(rules.required, "duration", `The Period has no @duration, and ${other}.`);
}

/** Reads an attribute of the type xs:duration. */
export function duration(node: MpdNode, name: string): number | undefined {
  const value = node.get(name, DURATION);
  if (value !== undefined && /^[^T]*[1-9]\d*[YM]/.test(node.raw(name)!)) {
    node.report(
      rules.interoperability,
      name,
      `@${name} counts in months or years, and players disagree about their length.`,
    );
  }
  return value;
}

// Tags and chapters: the statistics of the edited track, and the mentions of a dropped one.
import { MAX_NESTING } from "../../../container/limits.ts";
import type { SegmentContext } from "./context.ts";
import { ID } from "./ids.ts";
import type { Node } from "./node.ts";
import { damaged } from "./refusals.ts";

/** Undefined if no tag is left, since Tags may not be empty. */
export function patchTags(context: SegmentContext, tags: Node): Node | undefined {
  const { uid, droppedUid } = context.tracks;
  const patched = tags.map((tag) => {
    const uids = (tag.id === ID.Tag && tag.child(ID.Targets)?.all(ID.TagTrackUID) || []).map((target) => target.uid);
    if (droppedUid && uids.includes(droppedUid)) {
      if (uids.every((target) => target === droppedUid)) return undefined;
      const kept = (child: Node): Node | undefined =>
        child.id === ID.TagTrackUID && child.uid === droppedUid ? undefined : child;
      return tag.with(ID.Targets, (targets) => targets.map(kept));
    }
    return uids.length === 1 && uids[0] === uid && context.changes.growth !== 0 ? withStatistics(context, tag) : tag;
  });
  return patched === tags ? tags : patched.ifItHas(ID.Tag);
}

function withStatistics({ changes: { bytes, growth } }: SegmentContext, tag: Node): Node {
  // Some tools add a language to the name, as in BPS-eng.
  const nameOf = (simple: Node): string | undefined =>
    simple.id === ID.SimpleTag ? simple.child(ID.TagName)?.text.replace(/-\w+$/, "") : undefined;
  const textOf = (name: string): string =>
    [...tag.children()].find((simple) => nameOf(simple) === name)?.child(ID.TagString)?.text ?? "";
  const oldBytes = Number(textOf("NUMBER_OF_BYTES"));
  const milliseconds = millisecondsIn(textOf("DURATION"));
  return tag.map((simple) => {
    const name = nameOf(simple);
    if (name !== "BPS" && name !== "NUMBER_OF_BYTES") return simple;
    return simple.with(ID.TagString, (text) => {
      if (!/^\d{1,15}(\.\d+)?$/.test(text.text)) return text;
      const old = Number(text.text);
      const value = name === "NUMBER_OF_BYTES"
        ? old + growth
        : oldBytes > 0 && milliseconds > 0
        ? (oldBytes + growth) * 8000 / milliseconds
        : old * (1 + growth / (oldBytes || bytes));
      return value >= 0 && value < 1e18 ? text.withBody(new TextEncoder().encode(String(Math.floor(value)))) : text;
    });
  });
}

/** Reads a time such as 01:30:00.042000000. */
function millisecondsIn(text: string): number {
  const [, hours, minutes, seconds, fraction = ""] = /^(\d+):(\d+):(\d+)(?:\.(\d+))?$/.exec(text) ?? [];
  return ((+hours * 60 + +minutes) * 60 + +seconds) * 1000 + +fraction.padEnd(3, "0").slice(0, 3);
}

/** Chapters that applied to the dropped track now apply to the edited one, which has taken its place. */
export function patchChapters(context: SegmentContext, node: Node, depth: number = 0): Node {
  const { uid, droppedUid } = context.tracks;
  if (depth > MAX_NESTING) throw damaged("chapters are nested too deeply", node.offset);
  return node.map((child) => {
    if (child.id === ID.EditionEntry || child.id === ID.ChapterAtom || child.id === ID.ChapterTrack) {
      return patchChapters(context, child, depth + 1);
    }
    if (child.id !== ID.ChapterTrackUID || child.uid !== droppedUid) return child;
    if (uid === undefined || node.all(ID.ChapterTrackUID).some((other) => other.uid === uid)) return undefined;
    return child.withBody(Uint8Array.from({ length: 8 }, (_, i) => Number(uid >> BigInt(56 - 8 * i) & 255n)));
  });
}

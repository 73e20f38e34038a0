import type { SegmentContext } from "./context.ts";
import { ID } from "./ids.ts";
import type { Node } from "./node.ts";

/** Maps a Segment Position of the input to that of the output. */
export type Relocate = (position: number) => number;

/** The cues, on the blocks that they named. Undefined if none is left, since Cues may not be empty. */
export function patchCues(context: SegmentContext, cues: Node, relocate: Relocate): Node | undefined {
  let points: Iterable<Node> = patchPoints(context, cues, relocate);
  if (context.changes.retimed) {
    const timeOf = (point: Node): number => (point.id === ID.CuePoint ? point.child(ID.CueTime)?.uint : 0) ?? 0;
    points = Array.from(points, (point) => ({ point, time: timeOf(point) }))
      .sort((a, b) => a.time - b.time).map(({ point }) => point);
  }
  const patched = cues.withChildren(points);
  return patched === cues ? cues : patched.ifItHas(ID.CuePoint);
}

function* patchPoints(context: SegmentContext, cues: Node, relocate: Relocate): Generator<Node> {
  for (const point of cues.children()) {
    if (point.id !== ID.CuePoint) {
      yield point;
      continue;
    }
    const oldTime = point.child(ID.CueTime)?.uint ?? 0;
    // A point can be shared by several tracks, so a block with a new time gets a point of its own.
    const retimed: Node[] = [];
    const kept = point.map((cue) => {
      if (cue.id !== ID.CueTrackPositions) return cue;
      const time = newTime(context, cue, oldTime);
      if (time === undefined) return undefined;
      const moved = patchPositions(context, cue, relocate);
      if (time === oldTime) return moved;
      retimed.push(point.map((child) => {
        if (child.id === ID.CueTime) return child.withUint(Math.max(0, time));
        return child.id !== ID.CueTrackPositions ? child : child.offset === cue.offset ? moved : undefined;
      }));
    });
    if (kept === point || kept.ifItHas(ID.CueTrackPositions)) yield kept;
    yield* retimed;
  }
}

/** The time of the block that a cue names. Undefined if that block is gone, or is no keyframe any more. */
function newTime({ plan, changes, base }: SegmentContext, cue: Node, oldTime: number): number | undefined {
  const track = cue.child(ID.CueTrack)?.uint;
  if (track !== plan.track) return track !== undefined && track === plan.dropTrack ? undefined : oldTime;
  const blocks = changes.clusters.get(base + (cue.child(ID.CueClusterPosition)?.uint ?? 0))?.blocks;
  if (!blocks?.length) return oldTime;
  const position = cue.child(ID.CueRelativePosition)?.uint;
  const block = blocks.find((block) =>
    position === undefined ? block.oldTime === oldTime : block.relativePosition === position
  );
  return !block ? oldTime : block.lostSync ? undefined : oldTime + block.time - block.oldTime;
}

function patchPositions({ plan, changes, base }: SegmentContext, cue: Node, relocate: Relocate): Node {
  const cluster = changes.clusters.get(base + (cue.child(ID.CueClusterPosition)?.uint ?? 0));
  const relocated = (child: Node): Node => child.uint ? child.withUint(relocate(child.uint)) : child;
  return cue.map((child) => {
    switch (child.id) {
      case ID.CueClusterPosition:
      case ID.CueCodecState:
        return relocated(child);
      case ID.CueRelativePosition: {
        if (!cluster || !child.uint) return child;
        const { moves } = changes;
        return child.withUint(Math.max(0, moves.map(cluster.start + child.uint) - moves.map(cluster.start)));
      }
      case ID.CueBlockNumber: {
        const number = child.uint ?? 1;
        const before = cluster?.dropped.filter((dropped) => dropped < number).length;
        return before ? child.withUint(number - before) : child;
      }
      case ID.CueReference:
        // It is only a hint, and it names a block by a time that may have changed.
        if (changes.retimed && cue.child(ID.CueTrack)?.uint === plan.track) return undefined;
        return child.map((part) =>
          part.id === ID.CueRefCluster || part.id === ID.CueRefCodecState ? relocated(part) : part
        );
      default:
        return child;
    }
  });
}

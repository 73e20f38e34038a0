import { sameBytes } from "../../../bits/bytes.ts";
import type { ContainerPlan, EntryPatch } from "../container.ts";
import { lengthSizeOf } from "../sample.ts";
import { compress, type Compression, compressionOf, expand } from "./compression.ts";
import { ID } from "./ids.ts";
import type { Node } from "./node.ts";
import { damaged, unsupported } from "./refusals.ts";
import { additionTypes, patchEntry } from "./track_entry.ts";

const CODEC_IDS = { hevc: "V_MPEGH/ISO/HEVC", av1: "V_AV1" };

/** What the Tracks element of one segment says about the edit. */
export interface Tracks {
  stored: Node;
  patched: Node;
  patch: EntryPatch;
  /** The TrackUID of the edited track, and of the dropped one. */
  uid: bigint | undefined;
  droppedUid: bigint | undefined;
  lengthSize: number;
  compression: Compression | undefined;
  /** In nanoseconds. */
  defaultDuration: number;
  /** The BlockAddIDType of each BlockAddID, before the patch. */
  additionTypes: ReadonlyMap<number, number>;
}

export async function readTracks(stored: Node, plan: ContainerPlan): Promise<Tracks> {
  const entry = entryOf(stored, plan.track);
  if (entry?.child(ID.CodecID)?.text !== CODEC_IDS[plan.codec]) {
    throw unsupported(
      `the Tracks element at byte ${stored.offset} has no ${plan.codec.toUpperCase()} track ${plan.track}`,
    );
  }
  if (plan.changesTimes && (entry.child(ID.TrackTimestampScale)?.float ?? 1) !== 1) {
    throw unsupported("the times of a track with a TrackTimestampScale can't be changed");
  }
  const { frames, codecPrivate: packing } = compressionOf(entry, plan.track);
  const packed = entry.child(ID.CodecPrivate)?.body;
  const configuration = packed && packing ? await expand(packing, packed, entry.offset) : packed;
  const patch = plan.entries.get(entry.offset) ?? {};
  let codecPrivate = patch.configuration;
  if (codecPrivate && configuration && sameBytes(codecPrivate, configuration)) codecPrivate = undefined;
  if (codecPrivate && packing) codecPrivate = await compress(packing, codecPrivate, entry.offset);

  const dropped = plan.dropTrack === undefined ? undefined : entryOf(stored, plan.dropTrack);
  const patched = stored.map((child) => {
    if (child.offset === dropped?.offset) return undefined;
    if (child.offset === entry.offset) child = patchEntry(child, patch, codecPrivate);
    return dropped && child.id === ID.TrackEntry ? withoutLinksTo(plan.dropTrack!, child) : child;
  });
  return {
    stored,
    patched,
    patch,
    uid: entry.child(ID.TrackUID)?.uid,
    droppedUid: dropped?.child(ID.TrackUID)?.uid,
    // Without a record the demuxer reads lengths of 4 bytes.
    lengthSize: plan.codec === "hevc" && !configuration?.length ? 4 : lengthSizeOf(plan.codec, configuration),
    compression: frames,
    defaultDuration: entry.child(ID.DefaultDuration)?.uint ?? 0,
    additionTypes: additionTypes(entry),
  };
}

/** Lowers the MaxBlockAdditionID of a track, after additions were removed. `highest` is the highest ID that remains. */
export function withHighestAddition(tracks: Node, track: number, highest: number): Node {
  const entry = entryOf(tracks, track)!;
  const needed = [...additionTypes(entry).keys()].reduce((a, b) => Math.max(a, b), highest);
  const lowered = entry.map((child) =>
    child.id === ID.MaxBlockAdditionID && needed < (child.uint ?? 0) ? child.withUint(needed) : child
  );
  return tracks.map((child) => child.offset === entry.offset ? lowered : child);
}

function entryOf(tracks: Node, number: number): Node | undefined {
  const [entry, second] = tracks.all(ID.TrackEntry).filter((entry) => entry.child(ID.TrackNumber)?.uint === number);
  if (second) throw damaged(`two tracks have the number ${number}`, second.offset);
  return entry;
}

function withoutLinksTo(number: number, entry: Node): Node {
  if (entry.child(ID.TrackOperation)) throw unsupported("a TrackOperation combines tracks, so none can be removed");
  return entry.map((child) => child.id === ID.TrackOverlay && child.uint === number ? undefined : child);
}

// Dolby Vision with a track for each layer, as on Ultra HD Blu-ray: one has the enhancement layer and the RPUs.
import type { TrackSink } from "../container/track.ts";
import { hasNlq } from "../dovi/syntax/header.ts";
import { Nal } from "../hevc/syntax/nal.ts";
import type { ByteSource } from "../media/source.ts";
import { InputError } from "../rule/input_error.ts";
import { rpuHeaderIn } from "./edits/rpu_header.ts";
import { Boundaries } from "./hevc/boundaries.ts";
import { readVideo } from "./read.ts";
import { Warnings } from "./warnings.ts";

/** A track shows within this many pictures what it is. */
const PROBED_PICTURES = 8;
/** Each is a reading of its own. */
const MAX_PROBED_TRACKS = 8;

/** The two tracks of one film. */
export interface LayerTracks {
  base: number;
  enhancement: number;
  /** The hvcC of the enhancement layer. */
  configuration: Uint8Array | undefined;
}

interface Probed {
  id: number | undefined;
  /** `layer`: it has RPUs for two layers, but holds one. */
  kind: "plain" | "layer" | "other";
  configuration?: Uint8Array;
  /** The file's other HEVC tracks. */
  others: number[];
}

/** Finds the two layers in a seekable file: its one enhancement layer track, and its first HEVC track without Dolby Vision. */
export async function findLayerTracks(source: ByteSource): Promise<LayerTracks | undefined> {
  try {
    const first = await probe(source, undefined);
    if (first.kind === "other" || first.others.length >= MAX_PROBED_TRACKS) return undefined;
    const all = [first];
    for (const id of first.others) all.push(await probe(source, id));
    const base = all.find(({ kind }) => kind === "plain");
    const [layer, another] = all.filter(({ kind }) => kind === "layer");
    if (!base || !layer || another) return undefined;
    return { base: base.id!, enhancement: layer.id!, configuration: layer.configuration };
  } catch (error) {
    // The rewrite meets the same fault, if it is in the track that it reads.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

async function probe(source: ByteSource, track: number | undefined): Promise<Probed> {
  const found: Probed = { id: undefined, kind: "plain", others: [] };
  const at = new Boundaries();
  const units: TrackSink = {
    configure: (entry) => found.configuration ??= entry.configuration?.bytes.slice(),
    unit(unit): void {
      if (found.kind === "other") return;
      at.next(unit);
      const header = rpuHeaderIn("hevc", unit, at.type);
      if (header) found.kind = hasNlq(header) ? "layer" : "other";
      else if (at.type === Nal.ENHANCEMENT) found.kind = "other";
    },
    end(): void {},
  };
  const others = await readVideo(source, {
    options: { track },
    warnings: new Warnings(undefined),
    purpose: "extract",
    open({ id, codec }) {
      found.id = id;
      if (codec !== "hevc" || id === undefined) found.kind = "other";
      return { units, drain: () => found.kind === "other" || at.pictures > PROBED_PICTURES };
    },
  });
  found.others = others.filter(({ codec }) => codec === "hevc").map(({ id }) => id!);
  return found;
}

// Dolby Vision with a track for each layer, as on Ultra HD Blu-ray: the second has the enhancement layer and the RPUs.
import { PRACTICE } from "../dovi/rules/sources.ts";
import { expectEqual } from "../rule/expect.ts";
import { type Rule, rule } from "../rule/rule.ts";

/** What one HEVC track of a file has held so far. */
export interface LayerTrack {
  id: number | undefined;
  pictures: number;
  hasRpus: boolean;
  /** It has NAL units of type 63, so both layers are in this one track. */
  wrapsEnhancementLayer: boolean;
  /** The Dolby Vision profile, once the track has ended. */
  profile?: string;
}

/** The track that may hold the enhancement layer of `base`: the file's only other one, if that alone has RPUs. */
export function enhancementTrackOf(base: LayerTrack, all: readonly LayerTrack[]): LayerTrack | undefined {
  const other = all.find((track) => track !== base);
  return all.length === 2 && !base.hasRpus && other?.hasRpus && !other.wrapsEnhancementLayer ? other : undefined;
}

/** The track that may hold the base layer of `track`: the file's only other one, if that has no RPUs. */
export function baseTrackOf(track: LayerTrack, all: readonly LayerTrack[]): LayerTrack | undefined {
  return all.length === 2 ? all.find((other) => other !== track && !other.hasRpus) : undefined;
}

export const layerTracksInStep: Rule<readonly LayerTrack[]> = rule({
  id: "dovi/layer-tracks-in-step",
  ...PRACTICE.practice(),
  summary: "A track with the enhancement layer has as many pictures as the track with the base layer.",
  hint: "One of the two was cut or is from another edition. Mux both again from one source.",
  check(tracks, report): void {
    for (const base of tracks) {
      const other = enhancementTrackOf(base, tracks);
      if (other?.profile !== "7" && other?.profile !== "4") continue;
      expectEqual(
        report,
        "pictures",
        other.pictures,
        base.pictures,
        `in track ${other.id}, as in track ${base.id} with its base layer`,
      );
    }
  },
});

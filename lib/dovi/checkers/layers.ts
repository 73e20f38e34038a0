import type { Picture } from "../../media/picture.ts";
import type { Findings } from "../../rule/findings.ts";
import { enhancementMissing, enhancementUnused, everyPicture, layersInStep } from "../rules/stream.ts";

/** An enhancement layer is at most half as wide as UHD, so a wider stream must be a base layer. */
const MAX_ENHANCEMENT_WIDTH = 1920;

/** Counts the pictures that have some fault, and remembers the first. */
class Tally {
  count = 0;
  private byte = -1;
  private picture = -1;

  add({ offset, index }: Picture): void {
    if (this.count++ > 0) return;
    this.byte = offset;
    this.picture = index;
  }

  locate(findings: Findings): Findings {
    return findings.at(this.byte, this.picture);
  }
}

/** Pairs the pictures of a track with their RPUs and enhancement layer pictures. */
export class LayerCount {
  /** The pictures whose metadata can be seen. */
  pictures = 0;
  private enhancementPictures = 0;
  private readonly withoutRpu = new Tally();
  private readonly unpaired = new Tally();
  private readonly enhanced = new Tally();

  get hasEnhancementLayer(): boolean {
    return this.enhanced.count > 0;
  }

  add(picture: Picture, hasRpu: boolean): void {
    this.pictures++;
    this.enhancementPictures += picture.enhancementPictures;
    if (!hasRpu) this.withoutRpu.add(picture);
    if (picture.enhancementPictures !== 1) this.unpaired.add(picture);
    if (picture.enhancementUnits > 0) this.enhanced.add(picture);
  }

  /** Whether a track with RPUs for two layers may be the enhancement layer alone. */
  mayBeEnhancementLayer(width: number, hasBaseLayer: boolean | undefined): boolean {
    if (this.hasEnhancementLayer) return false;
    return hasBaseLayer === undefined ? width <= MAX_ENHANCEMENT_WIDTH : !hasBaseLayer;
  }

  checkRpus(findings: Findings): void {
    this.withoutRpu.locate(findings).check(everyPicture, { lacking: this.withoutRpu.count, pictures: this.pictures });
  }

  checkOneLayer(findings: Findings, profile: number): void {
    this.enhanced.locate(findings).check(enhancementUnused, { profile, units: this.enhanced.count });
  }

  checkTwoLayers(findings: Findings, profile: number, mayBeAlone: boolean): void {
    const { pictures: base, enhancementPictures: enhancement, unpaired } = this;
    if (this.hasEnhancementLayer) {
      unpaired.locate(findings).check(layersInStep, { base, enhancement, unpaired: unpaired.count });
      findings.skip(
        "enhancement-layer",
        "the Dolby Vision enhancement layer's own headers",
        "Split it off with `codeclint dovi demux` and validate it.",
      );
    } else if (mayBeAlone) {
      findings.skip(
        "enhancement-layer",
        "the Dolby Vision base and enhancement layers against each other",
        "The stream has one layer of two, probably the enhancement layer. Join them with `codeclint dovi mux` and validate that.",
      );
    } else {
      const message = `The RPUs are of profile ${profile}, but the stream has no enhancement layer.`;
      unpaired.locate(findings).check(enhancementMissing, { message });
    }
  }
}

import { BitstreamError } from "../../bits/coder.ts";
import { enhancementLayerType } from "../../dovi/profile.ts";
import { RpuDecoder } from "../../dovi/syntax/decode.ts";
import { findBlock } from "../../dovi/syntax/dm.ts";
import { hasNlq } from "../../dovi/syntax/header.ts";
import type { Rpu } from "../../dovi/syntax/rpu.ts";
import { Nal } from "../../hevc/syntax/nal.ts";
import { pqCodeToNits } from "../../media/pq.ts";
import type { Unit } from "../../media/unit.ts";
import type { Edit, UnitPlace } from "../edit.ts";
import type { Warnings } from "../warnings.ts";
import type { BaseLayer } from "./base_layer.ts";

/** Level 1 is measured on the master, and may lie a little above the peak of a base layer that is just as bright. */
const MARGIN = 1.2;
/** The peak of most HDR10 base layers, for one that states none. */
const USUAL_PEAK = 1000;

/** Warns if a full enhancement layer that is discarded makes the film brighter than its base layer is. */
export class BrightLayerWarning implements Edit {
  private readonly decoder = new RpuDecoder();
  private done = false;

  constructor(private readonly base: BaseLayer, private readonly warnings: Warnings) {}

  unit(unit: Unit, { type, picture }: UnitPlace): undefined {
    if (this.done || type !== Nal.RPU) return;
    const rpu = this.read(unit);
    if (!rpu) return;
    // A stream has one kind of layer throughout.
    this.done = !hasNlq(rpu.header) || enhancementLayerType(rpu) === "MEL";
    if (this.done || !rpu.dm) return;
    const level6 = findBlock(rpu.dm, 6);
    const stated = level6 && Math.max(level6.max_content_light_level, level6.max_display_mastering_luminance);
    const peak = this.base.peak || stated || USUAL_PEAK;
    const brightest = pqCodeToNits(findBlock(rpu.dm, 1)?.max_pq ?? 0);
    if (brightest <= peak * MARGIN) return;
    this.done = true;
    this.warnings.harm(
      `The full enhancement layer (FEL) makes this film brighter than its base layer: frame ${picture} in decoding ` +
        `order reaches ${Math.round(brightest)} cd/m², and the base layer at most ${Math.round(peak)}. ` +
        "The RPUs still describe the brighter picture, so without that layer such scenes are shown too dark.",
    );
  }

  /** Damage is reported where the RPU is converted or copied. */
  private read({ bytes, start, end }: Unit): Rpu | undefined {
    try {
      const rpu = this.decoder.nal(bytes, start, end);
      return rpu.rpu_data_crc32 === rpu.computed_crc32 ? rpu : undefined;
    } catch (error) {
      if (error instanceof BitstreamError) return undefined;
      throw error;
    }
  }
}

// SDR read as PQ has its white at 10000 cd/m² and its mid-tones in the hundreds, for scene after scene.
import { PQ } from "../../hdr10/rules/signalling.ts";
import type { Findings } from "../../rule/findings.ts";
import { sdrTaggedAsPq } from "../../validate/pixel_rules.ts";
import type { Frame } from "../frame.ts";
import { inNits } from "../light_tally.ts";

/** In cd/m²: what a hundredth of a frame exceeds, and what its mean does. Graded HDR does both only for moments. */
const [GLARING_PART, GLARING_MEAN] = [2000, 250];
const GLARING_SHARE = 0.4;
/** HDR is seldom graded above 4000 cd/m², and coding adds a little. SDR passes this at 91% of its range. */
const BEYOND_MASTERING = 4400;

export class SdrChecker {
  private first: Frame | undefined;
  private frames = 0;
  private glaring = 0;
  private beyond = 0;
  private sumOfMeans = 0;

  constructor(private readonly findings: Findings) {}

  add(frame: Frame): void {
    const light = frame.summary?.light;
    if (!light || !frame.summary!.margins || frame.signal.transfer !== PQ) return;
    this.frames++;
    if (light.bright < GLARING_PART || light.mean < GLARING_MEAN) return;
    this.first ??= frame;
    this.glaring++;
    this.sumOfMeans += light.mean;
    // A flat field is a test signal, whatever its level.
    if (light.highlights > BEYOND_MASTERING && light.mean < 0.9 * light.highlights) this.beyond++;
  }

  end(): void {
    const { first, frames, glaring } = this;
    if (!first || glaring < GLARING_SHARE * frames || this.beyond < glaring / 2) return;
    const message = `The pictures look like SDR, but are tagged as PQ. Read as PQ, ${glaring} of ${frames} frames ` +
      `average ${inNits(this.sumOfMeans / glaring)}, and most of those pass ${BEYOND_MASTERING} cd/m².`;
    this.findings.at(first.offset, first.index).check(sdrTaggedAsPq, { field: "transfer_characteristics", message });
  }
}

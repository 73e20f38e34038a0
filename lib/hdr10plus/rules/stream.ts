// How HDR10+ messages sit in a stream, and whether they agree with its static metadata.
import { LEAST_PEAK, nits } from "../../hdr10/rules/display.ts";
import { HLG, PQ } from "../../hdr10/rules/signalling.ts";
import { describeCodePoint, TRANSFER_NAMES } from "../../media/colour_names.ts";
import { citations } from "../../rule/citation.ts";
import { DeferredViolation, type Rule, rule } from "../../rule/rule.ts";
import type { Coverage } from "../coverage.ts";
import { dropHdr10PlusCopies } from "../fixes.ts";
import type { SceneRuns } from "../scene_runs.ts";
import { SOURCE } from "./subject.ts";

/** Tools measure before or after chroma subsampling and scaling, so their peaks differ by some percent. */
const PEAK_TOLERANCE = 1.1;
const INJECT_HINT = "Extract the metadata, fit it to the video with `codeclint hdr10plus editor`, and inject it again.";

/** In cd/m²; 0 for what is unknown. */
export interface Peaks {
  peak: number;
  maxCll: number;
  displayPeak: number;
}

export const peakWithinMaxCll: Rule<Peaks> = rule({
  id: "hdr10plus/peak-above-max-cll",
  ...citations("SMPTE ST 2094-40; CTA-861.3 Annex A").practice(),
  summary: "No scene's maxscl exceeds MaxCLL by more than a tenth.",
  hint: "MaxCLL is a placeholder, or the HDR10+ metadata is from another grade. Measure MaxCLL, or set it to 0.",
  check({ peak, maxCll }, report): void {
    if (maxCll === 0 || peak <= maxCll * PEAK_TOLERANCE) return;
    const message = (): string =>
      `HDR10+ maxscl reaches ${nits(peak)}, but MaxCLL says that no pixel exceeds ${nits(maxCll)}.`;
    report(new DeferredViolation("maxscl", () => ({ actual: peak, message: message() })));
  },
});

export const peakWithinDisplay: Rule<Peaks> = rule({
  id: "hdr10plus/peak-above-mastering-display",
  ...citations("SMPTE ST 2094-40; SMPTE ST 2086").practice(),
  summary: "No scene's maxscl exceeds the mastering display's peak by more than a tenth, unless MaxCLL confirms it.",
  hint: "Check that the mastering display and the HDR10+ metadata come from the same grade.",
  check({ peak, maxCll, displayPeak }, report): void {
    if (displayPeak < LEAST_PEAK || peak <= Math.max(displayPeak, maxCll) * PEAK_TOLERANCE) return;
    const message = (): string =>
      `HDR10+ maxscl reaches ${nits(peak)}, but the mastering display peaks at ${nits(displayPeak)}.`;
    report(new DeferredViolation("maxscl", () => ({ actual: peak, message: message() })));
  },
});

export const oneMessage: Rule<number> = rule({
  id: "hdr10plus/several-messages",
  ...SOURCE.practice(),
  summary: "An HEVC picture has at most one HDR10+ message.",
  hint: "Not all players use the same one. Run `codeclint hdr10plus inject` with the right JSON: it replaces all " +
    "messages. Without such a file, run `codeclint hdr10plus extract` first.",
  fix: dropHdr10PlusCopies,
  check(count, report): void {
    if (count > 1) report({ actual: count, message: `The picture has ${count} HDR10+ messages; it should have one.` });
  },
});

export const hdrTransfer: Rule<number> = rule({
  id: "hdr10plus/transfer-characteristics",
  ...SOURCE.practice(),
  summary: "An HEVC stream with HDR10+ messages signals an HDR transfer.",
  hint:
    "Signal PQ (x265: --transfer smpte2084), or run `codeclint hdr10plus remove IN -o OUT` if the pictures are SDR.",
  check(transfer, report): void {
    if (transfer === PQ || transfer === HLG) return;
    const actual = describeCodePoint(TRANSFER_NAMES, transfer);
    report({ field: "transfer_characteristics", actual, expected: "16 (PQ) in a stream with HDR10+" });
  },
});

export const hasMasteringDisplay: Rule<boolean> = rule({
  id: "hdr10plus/mastering-display-missing",
  ...citations("HDR10+ AV1 Metadata Handling Specification; SMPTE ST 2086").practice(),
  summary: "A stream with HDR10+ has a mastering display, in the bitstream or in the container.",
  hint: 'Some players then treat it as neither HDR10+ nor HDR10. Add one with --master-display, in "codeclint ' +
    'fix" or x265. SVT-AV1 has --mastering-display, which takes decimals such as L(1000,0.0001).',
  check(present, report): void {
    if (!present) report({ message: "The stream has HDR10+ metadata but no mastering display." });
  },
});

export const coversPictures: Rule<Coverage> = rule({
  id: "hdr10plus/picture-count",
  ...SOURCE.practice(),
  summary: "HDR10+ metadata runs from the first picture of an HEVC stream to the last.",
  hint: `The metadata is likely from a cut of another length. ${INJECT_HINT}`,
  check(coverage, report): void {
    if (!coverage.startsLate && !coverage.stopsEarly) return;
    const { pictures, covered, leading, trailing } = coverage;
    const where = coverage.startsLate ? `the first ${leading}` : `the last ${trailing}`;
    const message = `There are HDR10+ messages for ${covered} of ${pictures} pictures, and none for ${where}.`;
    report({ actual: covered, expected: `${pictures}`, message });
  },
});

export const onEveryPicture: Rule<Coverage> = rule({
  id: "hdr10plus/some-pictures-only",
  ...SOURCE.practice(),
  severity: "info",
  summary: "Every picture of an HEVC stream has its own HDR10+ message.",
  hint: "x265's --dhdr10-opt does this, and players keep the last message. To have one on each picture, run " +
    "`codeclint hdr10plus extract` and then `codeclint hdr10plus inject`.",
  check({ pictures, covered, startsLate, stopsEarly }, report): void {
    if (covered === pictures || startsLate || stopsEarly) return;
    report({ actual: covered, message: `${covered} of ${pictures} pictures have an HDR10+ message.` });
  },
});

/** The scenes of a stream in both orders. A metadata file has only the one. */
export interface SceneOrders {
  shown: SceneRuns;
  decoded?: SceneRuns;
}

export const attachedInOutputOrder: Rule<SceneOrders> = rule({
  id: "hdr10plus/decode-order",
  ...SOURCE.practice(),
  summary: "HDR10+ metadata follows output order, so that scenes don't flicker back and forth at their cuts.",
  hint: "Run `codeclint hdr10plus extract --skip-reorder IN -o fixed.json`, and then `codeclint hdr10plus inject " +
    "IN -j fixed.json -o OUT`.",
  check({ shown, decoded }, report): void {
    // Content that flickers does so in both orders, and at few of its cuts.
    const { flickers, cuts, frames } = shown;
    const misplaced = decoded
      ? flickers > 2 * decoded.flickers && cuts > decoded.cuts && 20 * flickers >= decoded.cuts
      : flickers >= 2 && 12 * flickers >= cuts && frames >= 4 * cuts;
    if (!misplaced) return;
    const contrast = decoded ? ` in output order, and at ${decoded.flickers} in decoding order` : "";
    const message = `The HDR10+ values flicker between two scenes at ${flickers} cut${flickers === 1 ? "" : "s"}` +
      `${contrast}. The metadata seems to have been attached in decode order.`;
    report({ actual: shown.returns, message });
  },
});

export const PEAK_RULES: readonly Rule<Peaks>[] = [peakWithinMaxCll, peakWithinDisplay];
export const COVERAGE_RULES: readonly Rule<Coverage>[] = [coversPictures, onEveryPicture];

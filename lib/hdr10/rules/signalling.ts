// Whether static metadata and the colour signalling of a coded video sequence tell the same story.
import { describeCodePoint, MATRIX_NAMES, PRIMARIES_NAMES, TRANSFER_NAMES } from "../../media/colour_names.ts";
import type { ContentLight, MasteringDisplay } from "../../media/static_hdr.ts";
import type { Codec } from "../../media/unit.ts";
import type { VideoFormat } from "../../media/video_format.ts";
import { citations } from "../../rule/citation.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import { nits, PQ_PEAK } from "./display.ts";

/** A coded video sequence, with the metadata of the bitstream or else of the container. */
export interface Signalling {
  codec: Codec;
  format: VideoFormat;
  display: MasteringDisplay | undefined;
  light: ContentLight | undefined;
}

export const PQ = 16;
export const HLG = 18;
export const UNSPECIFIED = 2;
export const BT2020 = 9;
/** No SDR display is graded at this many cd/m², and every HDR one is. */
const LEAST_HDR_PEAK = 400;
const SOURCE = citations("CTA HDR10 Media Profile; ITU-R BT.2100");

export const transferMatchesMetadata: Rule<Signalling> = rule({
  id: "hdr10/transfer-characteristics",
  ...SOURCE.practice(),
  summary: "A stream whose static metadata is that of an HDR master signals PQ or HLG.",
  hint: "If the pictures are HDR, signal their transfer (x265: --transfer smpte2084). If they were converted to SDR, " +
    "drop the metadata.",
  check(subject, report): void {
    const transfer = transferOf(subject.format);
    if (transfer === PQ || transfer === HLG || statedPeak(subject) < LEAST_HDR_PEAK) return;
    const actual = describeCodePoint(TRANSFER_NAMES, transfer);
    const expected = `16 (PQ) or 18 (HLG) beside static metadata for ${nits(statedPeak(subject))}`;
    report({ field: "transfer_characteristics", actual, expected });
  },
});

export const colourDescription: Rule<Signalling> = rule({
  id: "hdr10/colour-description",
  ...SOURCE.practice(),
  errorUnder: "hdr10",
  summary: "A PQ stream with static metadata has BT.2020 primaries and the BT.2020 non-constant luminance matrix.",
  hint:
    "These describe the coded pictures, not the mastering display (x265: --colorprim bt2020 --colormatrix bt2020nc).",
  check(subject, report): void {
    if (!claimsHdr10(subject) || transferOf(subject.format) !== PQ) return;
    const expect = (field: string, names: Readonly<Record<number, string>>, code: number): void => {
      if (code === BT2020) return;
      report({
        field,
        actual: describeCodePoint(names, code),
        expected: `${describeCodePoint(names, BT2020)} in HDR10`,
      });
    };
    const hevc = subject.codec === "hevc";
    expect(hevc ? "colour_primaries" : "color_primaries", PRIMARIES_NAMES, subject.format.colour.primaries);
    expect(hevc ? "matrix_coeffs" : "matrix_coefficients", MATRIX_NAMES, subject.format.colour.matrix);
  },
});

export const bitDepth: Rule<Signalling> = rule({
  id: "hdr10/bit-depth",
  ...SOURCE.practice(),
  errorUnder: "hdr10",
  summary: "A PQ stream with static metadata has at least 10 bits a sample.",
  hint: "PQ shows bands at 8 bits. Encode from a 10-bit source with a 10-bit profile.",
  check(subject, report): void {
    const actual = subject.format.bitDepth;
    if (actual >= 10 || !claimsHdr10(subject)) return;
    report({ field: subject.codec === "hevc" ? "BitDepthY" : "BitDepth", actual, expected: "at least 10 in HDR10" });
  },
});

export const displayPresent: Rule<Signalling> = rule({
  id: "hdr10/mastering-display-missing",
  ...SOURCE.practice(),
  severity: "info",
  errorUnder: "hdr10",
  summary: "A PQ stream has a mastering display, in the bitstream or in the container.",
  hint: 'Displays must then guess how to tone-map it. Add one with --master-display, in "codeclint fix" or x265. ' +
    "SVT-AV1 has --mastering-display, which takes decimals such as L(1000,0.0001).",
  check({ format, display }, report): void {
    if (display || transferOf(format) !== PQ) return;
    report({ message: "The stream is PQ but has no mastering display, so it is not complete HDR10." });
  },
});

export const SIGNALLING_RULES: readonly Rule<Signalling>[] = [transferMatchesMetadata, colourDescription, bitDepth];

/** The transfer that an HDR display applies. */
export function transferOf(format: VideoFormat): number {
  const preferred = format.preferredTransfer;
  return preferred === HLG || preferred === PQ ? preferred : format.colour.transfer;
}

/** PQ with static metadata, or the metadata of an HDR master with no transfer at all. */
export function claimsHdr10(subject: Signalling): boolean {
  const transfer = transferOf(subject.format);
  if (transfer === UNSPECIFIED) return statedPeak(subject) >= LEAST_HDR_PEAK;
  return transfer === PQ && (subject.display !== undefined || subject.light !== undefined);
}

/** What a sequence that claims to be HDR10 lacks, in a few words; nothing if it is complete. */
export function whyNotHdr10({ format, display }: Signalling): string | undefined {
  if (transferOf(format) !== PQ) return "PQ is not signalled";
  if (format.colour.primaries !== BT2020 || format.colour.matrix !== BT2020) return "BT.2020 is not signalled";
  if (format.bitDepth < 10) return `${format.bitDepth} bits`;
  return display ? undefined : "no mastering display";
}

/** A level past the peak of PQ is filler, and says nothing about the master. */
function statedPeak({ display, light }: Signalling): number {
  return Math.max(0, ...[display?.maxLuminance ?? 0, light?.maxCll ?? 0].filter((level) => level <= PQ_PEAK));
}

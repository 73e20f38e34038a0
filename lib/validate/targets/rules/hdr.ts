// HDR formats.
import { BT2020, PQ, transferOf } from "../../../hdr10/rules/signalling.ts";
import { describeCodePoint, MATRIX_NAMES, PRIMARIES_NAMES, TRANSFER_NAMES } from "../../../media/colour_names.ts";
import type { VideoFormat } from "../../../media/video_format.ts";
import { citations } from "../../../rule/citation.ts";
import { listOr } from "../../../rule/expect.ts";
import type { ProfileVerdict } from "../../../rule/profile.ts";
import type { DoviLimits } from "../target.ts";
import { APPLE, type Shortfall, type TargetRule, targetRule } from "./define.ts";

const HDR10_FORMAT = "PQ and BT.2020 in at least 10 bits";
const SIGNAL_HDR10 = "--transfer smpte2084 --colorprim bt2020 --colormatrix bt2020nc";

/** What keeps a format from being that of HDR10, if anything does. */
export function notHdr10Format(format: VideoFormat): string | undefined {
  const { primaries, matrix } = format.colour;
  if (transferOf(format) !== PQ) return `transfer ${describeCodePoint(TRANSFER_NAMES, transferOf(format))}`;
  if (primaries !== BT2020) return `primaries ${describeCodePoint(PRIMARIES_NAMES, primaries)}`;
  if (matrix !== BT2020) return `matrix ${describeCodePoint(MATRIX_NAMES, matrix)}`;
  if (format.bitDepth < 10) return `${format.bitDepth} bits`;
}

/** The subject is what the stream has instead, if it is not HDR10. */
export const hdr10: TargetRule<string | undefined> = targetRule({
  id: "target/hdr10",
  ...citations("CTA HDR10 Media Profile").shall(),
  summary: "The whole stream is HDR10.",
  hint: `If the pictures are HDR10, signal it (x265: ${SIGNAL_HDR10} --master-display).`,
  test: (target, found) =>
    target.hdr10 && found ? { wanted: `${HDR10_FORMAT}, with a mastering display`, found } : undefined,
});

/** A key frame of an HEVC stream without Dolby Vision. */
export interface StaticHdr {
  format: VideoFormat;
  hasDisplay: boolean;
  hasLight: boolean;
}

export const PQ_RULES: readonly TargetRule<StaticHdr>[] = [
  targetRule({
    id: "target/hdr-format",
    ...APPLE.shall("1.7"),
    summary: "HEVC with the PQ transfer is HDR10 or Dolby Vision.",
    hint: `Encode it as HDR10, in 10 bits (x265: --output-depth 10 ${SIGNAL_HDR10}).`,
    test({ pqIsHdr10 }, { format }) {
      const found = pqIsHdr10 && transferOf(format) === PQ ? notHdr10Format(format) : undefined;
      return found ? { wanted: `PQ video to be HDR10, which is ${HDR10_FORMAT}`, found } : undefined;
    },
  }),
  targetRule({
    id: "target/hdr10-metadata",
    ...APPLE.should("1.35"),
    summary: "HDR10 video has the mastering display and content light level SEI messages.",
    hint: "Add them (x265: --master-display, --max-cll).",
    test({ pqIsHdr10 }, { format, hasDisplay, hasLight }) {
      if (!pqIsHdr10 || transferOf(format) !== PQ || (hasDisplay && hasLight)) return;
      const found = hasDisplay ? "only the first" : hasLight ? "only the second" : "neither";
      return { wanted: "the mastering display and content light level SEI messages", found };
    },
  }),
];

export const hdr10Plus: TargetRule<ProfileVerdict | undefined> = targetRule({
  id: "target/hdr10plus",
  ...citations("SMPTE ST 2094-40; the HDR10+ profiles").shall(),
  summary: "The input has HDR10+ metadata, all of the required profile.",
  hint: "Add it with `codeclint hdr10plus inject`. Profile B has a tone curve and a target luminance; A has neither.",
  test({ hdr10plus: wanted }, verdict) {
    if (!wanted) return;
    if (!verdict) return { wanted: "HDR10+ metadata", found: "none" };
    if (!wanted.profile || wanted.profile === verdict.profile) return;
    const found = verdict.profile === "N/A"
      ? `neither profile (${verdict.detail ?? "no readable message"})`
      : `profile ${verdict.profile}`;
    return { wanted: `HDR10+ profile ${wanted.profile}`, found };
  },
});

/** Whether "8.1" is, or is one of, `family`: "8.1" or "8". */
export function inFamily(profile: string, family: string): boolean {
  return profile === family || profile.startsWith(`${family}.`);
}

function outside({ profiles, maxLevel }: DoviLimits, { profile, level, lowestLevel }: ProfileVerdict): Shortfall[] {
  const found: Shortfall[] = [];
  if (profiles && !profiles.some((family) => inFamily(profile, family))) {
    found.push({
      field: "dv_profile",
      wanted: `Dolby Vision profile ${listOr(profiles)}`,
      found: `profile ${profile}`,
    });
  }
  const needed = Math.max(Number(level ?? 0), Number(lowestLevel ?? 0));
  if (maxLevel && needed > maxLevel) {
    found.push({ field: "dv_level", wanted: `at most Dolby Vision level ${maxLevel}`, found: `level ${needed}` });
  }
  return found;
}

export const DOVI_RULES: readonly TargetRule<ProfileVerdict | undefined>[] = [
  targetRule({
    id: "target/dovi",
    ...citations("Dolby Vision profiles and levels").shall(),
    summary: "The input has Dolby Vision of the required profile and level.",
    hint: "`codeclint dovi inject-rpu` adds RPUs. `codeclint dovi -m 2 convert --discard IN -o OUT` converts " +
      "profile 7 to 8.1, also where each layer has its own track.",
    test({ dovi }, verdict) {
      if (!dovi || (!verdict && dovi.optional)) return;
      return verdict ? outside(dovi, verdict) : { wanted: "Dolby Vision RPUs", found: "none" };
    },
  }),
  targetRule({
    id: "target/dovi-recommended",
    ...APPLE.practice("1.9"),
    summary: "Dolby Vision has the profile and level that all devices of the target take.",
    hint:
      "The general rule is profile 5 up to level 7. iOS also takes profile 10 and level 9. Offer such a variant too.",
    test: ({ dovi }, verdict) =>
      dovi?.recommended && verdict && outside(dovi, verdict).length === 0
        ? outside(dovi.recommended, verdict)
        : undefined,
  }),
];

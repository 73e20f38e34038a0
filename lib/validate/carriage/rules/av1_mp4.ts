// What AV1-ISOBMFF asks of an MP4 file and its sample entries.
import type { SequenceHeader } from "../../../av1/syntax/sequence_header.ts";
import { COPY_FILE } from "../../../media/mux_hint.ts";
import type { Mp4Details, SampleEntry } from "../../../media/sample.ts";
import { type Rule, rule } from "../../../rule/rule.ts";
import { addColourBox, addHdrBoxes, copyColour, copyDisplay, copyLight } from "../fixes.ts";
import {
  CHROMATICITY_PRECISION,
  compareColour,
  compareDisplay,
  compareLight,
  type DescribedDisplay,
  type DescribedFormat,
  type DescribedLight,
  WHICH_IS_RIGHT,
} from "./description.ts";
import { AV1_IN_MP4 } from "./sources.ts";

export const OPTIONAL = "Few muxers write this, and players don't need it.";

/** A sample entry of an MP4 file. */
export type Mp4Entry = SampleEntry & { mp4: Mp4Details };

export function hasBrand({ brands }: Mp4Details, brand: string): boolean {
  return brands !== undefined && (brands.major === brand || brands.compatible.includes(brand));
}

export const av1Track: Rule<Mp4Details> = rule({
  id: "mp4/av1-track",
  ...AV1_IN_MP4.shall("2.1, 3"),
  summary: "A file with the av01 brand has an AV1 track.",
  hint: `The brand was copied from another file. ${COPY_FILE}`,
  check(mp4, report): void {
    if (hasBrand(mp4, "av01") && !mp4.fileHasAv1) {
      report({ field: "compatible_brands", message: "The file has the av01 brand, and no AV1 track." });
    }
  },
});

export const ENTRY_RULES: readonly Rule<Mp4Entry>[] = [
  rule({
    id: "mp4/av1-brand",
    ...AV1_IN_MP4.tolerated("2.1"),
    summary: "A file with an av01 track has av01 among its compatible brands.",
    hint: `Players rarely check it, but packagers and validators do. ${COPY_FILE}`,
    check({ type, mp4: { brands } }, report): void {
      if (type !== "av01" || brands?.compatible.includes("av01")) return;
      report({
        field: "compatible_brands",
        actual: brands?.compatible.join(", ") || "empty",
        expected: "a list that has av01",
      });
    },
  }),
  rule({
    id: "mp4/av1-structural-brand",
    ...AV1_IN_MP4.should("2.1, 3"),
    severity: "info",
    summary: "The compatible brands have a structural one, such as iso6, and cmfc beside cmf2.",
    hint: `Packagers and validators look for it. ${COPY_FILE}`,
    check({ mp4 }, report): void {
      const compatible = mp4.brands?.compatible ?? [];
      const [field, actual] = ["compatible_brands", compatible.join(", ") || "empty"];
      if (!compatible.some((brand) => /^iso[m2-9a-z]$/.test(brand))) {
        report({ field, actual, expected: "a list that has a structural brand, such as iso6" });
      } else if (hasBrand(mp4, "cmf2") && !hasBrand(mp4, "cmfc")) {
        report({ field, actual, expected: "a list that has cmfc beside cmf2" });
      }
    },
  }),
  rule({
    id: "mp4/av1c-quantity",
    ...AV1_IN_MP4.shall("2.3.1"),
    summary: "A sample entry has only one av1C box.",
    hint: `Not all players use the same one. ${COPY_FILE}`,
    check({ mp4: { boxes } }, report): void {
      const actual = boxes.filter((type) => type === "av1C").length;
      if (actual > 1) {
        report({ field: "av1C", actual, message: `The sample entry has ${actual} av1C boxes; it must have one.` });
      }
    },
  }),
  rule({
    id: "mp4/av1-compressor-name",
    ...AV1_IN_MP4.should("2.2.4"),
    severity: "info",
    summary: 'compressorname is "AOM Coding".',
    hint: "The name is only informative.",
    check({ mp4: { compressorname } }, report): void {
      if (compressorname !== "AOM Coding") {
        report({ field: "compressorname", actual: JSON.stringify(compressorname), expected: '"AOM Coding"' });
      }
    },
  }),
  rule({
    id: "mp4/av1-colr-missing",
    ...AV1_IN_MP4.should("2.3.4"),
    severity: "info",
    summary: "The sample entry has a colr box of the type nclx.",
    hint: "It lets a player know the colour space before it decodes.",
    fix: addColourBox,
    check({ colour }, report): void {
      if (colour?.box !== "nclx") {
        report({ field: "colr", message: "The sample entry has no colr box of the type nclx." });
      }
    },
  }),
  rule({
    id: "mp4/av1-alternate-group",
    ...AV1_IN_MP4.should("2.4"),
    severity: "info",
    summary: "AV1 tracks with the same content are in one alternate group, and have track selection boxes.",
    hint: "This applies only if the tracks are versions of the same content.",
    check({ mp4: { unmarkedAlternative: field } }, report): void {
      const lack = field === "tsel" ? "has no tsel box" : "is in no alternate group";
      if (field) report({ field, message: `The file has several AV1 tracks, and this one ${lack}.` });
    },
  }),
];

export const av1Colour: Rule<DescribedFormat> = rule({
  id: "mp4/av1-colour-description",
  ...AV1_IN_MP4.shall("2.3.4"),
  summary: "The colr box has the range of the sequence header, and each colour value that it specifies.",
  hint: WHICH_IS_RIGHT,
  fix: copyColour,
  check: (subject, report) => compareColour(subject, true, report),
});

export const av1MasteringDisplay: Rule<DescribedDisplay> = rule({
  id: "mp4/av1-mastering-display",
  ...AV1_IN_MP4.shall("2.3.4"),
  summary: "The mdcv box has the values of the mastering display metadata, within the precision of the box.",
  hint: "The box has the primaries in the order green, blue, red, and other units than AV1.",
  fix: copyDisplay,
  check: (subject, report) => compareDisplay(subject, CHROMATICITY_PRECISION, report),
});

export const av1ContentLight: Rule<DescribedLight> = rule({
  id: "mp4/av1-content-light",
  ...AV1_IN_MP4.shall("2.3.4"),
  summary: "The clli box has the values of the content light level metadata.",
  hint: WHICH_IS_RIGHT,
  fix: copyLight,
  check: (subject, report) => compareLight(subject, true, report),
});

/** What the configOBUs and the samples of one sample entry held. */
export interface EntryUse {
  entry: Mp4Entry;
  configHasSequence: boolean;
  /** The latest sequence header. */
  sequence: SequenceHeader | undefined;
  samples: number;
  syncSamples: number;
  /** By metadata_type, for the kinds that can be static. */
  staticMetadata: Map<number, { inConfig: boolean; varies: boolean; payload: Uint8Array }>;
}

/** By metadata_type, with the box that repeats it. */
export const STATIC_KINDS: Readonly<Record<number, { name: string; box?: string }>> = {
  1: { name: "content light level", box: "clli" },
  2: { name: "mastering display", box: "mdcv" },
  3: { name: "scalability" },
};

export const USE_RULES: readonly Rule<EntryUse>[] = [
  rule({
    id: "mp4/av1-colr-required",
    ...AV1_IN_MP4.shall("2.3.4"),
    summary: "A sample entry without a sequence header in av1C has a colr box of the type nclx.",
    hint: "Without it, a player must decode a sample to know the colour space.",
    fix: addColourBox,
    check({ entry, configHasSequence }, report): void {
      if (configHasSequence || entry.colour?.box === "nclx" || !entry.configuration) return;
      report({
        field: "colr",
        message: "The sample entry has neither a sequence header in av1C nor a colr box of the type nclx.",
      });
    },
  }),
  rule({
    id: "mp4/av1-sequence-header-required",
    ...AV1_IN_MP4.shall("2.3.4"),
    summary: "A sample entry without sync samples has a sequence header in av1C.",
    hint: "Players can't set up a decoder. Mux the track again from its source, so that av1C gets the sequence header.",
    check({ configHasSequence, samples, syncSamples }, report): void {
      if (configHasSequence || samples === 0 || syncSamples > 0) return;
      report({
        field: "configOBUs",
        message: "No sample of the sample entry is a sync sample, and av1C has no sequence header.",
      });
    },
  }),
  rule({
    id: "mp4/av1-hdr-boxes",
    ...AV1_IN_MP4.should("2.3.4"),
    severity: "info",
    summary: "The sample entry of HDR content has the mdcv and clli boxes.",
    hint: "They let a player set up the display before it decodes.",
    fix: addHdrBoxes,
    check({ entry, sequence, staticMetadata }, report): void {
      const isPq = sequence?.color_config.transfer_characteristics === 16;
      for (const [type, { box }] of Object.entries(STATIC_KINDS)) {
        if (!box || !(isPq || staticMetadata.has(Number(type))) || entry.mp4.boxes.includes(box)) continue;
        report({ field: box, message: `The track is HDR, and its sample entry has no ${box} box.` });
      }
    },
  }),
  rule({
    id: "mp4/av1-static-metadata",
    ...AV1_IN_MP4.should("2.4"),
    severity: "info",
    summary: "Metadata that is the same in all samples of a sample entry is also in av1C.",
    hint: OPTIONAL,
    check({ staticMetadata }, report): void {
      for (const [type, { inConfig, varies }] of staticMetadata) {
        if (inConfig || varies) continue;
        report({
          field: "configOBUs",
          message: `The ${STATIC_KINDS[type].name} metadata never changes, and is not in av1C.`,
        });
      }
    },
  }),
];

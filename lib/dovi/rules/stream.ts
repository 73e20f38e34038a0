// RPUs against one another, and against the pictures that carry them.
import { attachedInOutputOrder, type SceneOrders } from "../../hdr10plus/rules/stream.ts";
import type { Picture } from "../../media/picture.ts";
import { citations } from "../../rule/citation.ts";
import { detectedRule, type Rule, rule, type Violation } from "../../rule/rule.ts";
import { copyNeighbourRpu, dropRpuCopies, putRpuLast } from "../fixes.ts";
import type { Rpu } from "../syntax/rpu.ts";
import { MAX_ID } from "./header.ts";
import { BOTH, DOVI_TOOL, FFMPEG, PRACTICE } from "./sources.ts";

/** An RPU, with what earlier RPUs have left for it to reuse. */
export interface RpuHistory {
  rpu: Rpu;
  hasSequenceInfo: boolean;
  /** Bit `n` is set once a mapping with `vdr_rpu_id` n was sent. */
  mappingIds: number;
  hasSignal: boolean;
}

export const earlierState: Rule<RpuHistory> = rule({
  id: "dovi/earlier-state-missing",
  ...FFMPEG.practice(),
  summary: "An RPU reuses only data that an earlier RPU has sent.",
  hint: "The stream was probably cut after the RPU that had it. Cut at a key frame whose RPU is complete.",
  check({ rpu: { header, dm }, hasSequenceInfo, mappingIds, hasSignal }, report): void {
    if (!header.vdr_seq_info_present_flag && !hasSequenceInfo) {
      const message = "The RPU leaves out the sequence fields, but no earlier RPU had them.";
      report({ field: "vdr_seq_info_present_flag", actual: 0, message });
    }
    // A decoder falls back on mapping 0.
    const id = header.prev_vdr_rpu_id;
    if (header.use_prev_vdr_rpu_flag && id <= MAX_ID && (mappingIds & (1 << id | 1)) === 0) {
      report({ field: "prev_vdr_rpu_id", actual: id, message: `The RPU reuses mapping ${id}, which was never sent.` });
    }
    if (dm && !dm.signal && !hasSignal) {
      const message = "The display management data is compressed, but no earlier RPU had it in full.";
      report({ field: "reserved_zero_3bits", actual: 1, message });
    }
  },
});

export const profileConstant: Rule<{ first: number | string; now: number | string }> = rule({
  id: "dovi/profile-changes",
  ...PRACTICE.practice(),
  summary: "A stream has one profile throughout.",
  hint: "Parts from different sources were joined. `codeclint dovi -m 2 convert --discard IN -o OUT` converts " +
    'profile 7 to 8.1. For an RPU file, give { "mode": 2 } to `codeclint dovi editor`. A part of profile 5 ' +
    "has other pictures, and must be encoded again.",
  check({ first, now }, report): void {
    if (now === first) return;
    report({ actual: now, message: `The profile is ${now} here, but ${first} at the start.` });
  },
});

export const everyPicture: Rule<{ lacking: number; pictures: number }> = rule({
  id: "dovi/rpu-missing",
  ...BOTH.shall(),
  summary: "In a stream with RPUs, every picture has one.",
  hint: "Inject the original RPU file with `codeclint dovi inject-rpu`; it must have as many frames as the video. " +
    "RPUs that are extracted from this file are out of sync after the first gap. If only the last picture has " +
    "none, the file may be cut short.",
  fix: copyNeighbourRpu,
  check({ lacking, pictures }, report): void {
    if (lacking === 0) return;
    const actual = pictures - lacking;
    const message = `Only ${actual} of the ${pictures} pictures ${
      actual === 1 ? "has" : "have"
    } an RPU; each must have one.`;
    report({ actual, expected: `${pictures}`, message });
  },
});

/** The subject is the number of RPUs of a picture. */
export const onePerPicture: Rule<number> = rule({
  id: "dovi/rpu-repeated",
  ...BOTH.shall(),
  summary: "A picture has no more than one RPU.",
  hint: "Decoders discard all but one. If they differ, inject the right ones with `codeclint dovi inject-rpu`.",
  fix: dropRpuCopies,
  check(actual, report): void {
    if (actual > 1) report({ actual, expected: "1", message: `The picture has ${actual} RPUs; it must have one.` });
  },
});

export const rpuLast: Rule<Picture> = rule({
  id: "dovi/rpu-not-last",
  ...BOTH.practice(),
  summary: "In HEVC, only an end of sequence or of bitstream follows the RPU in its access unit.",
  hint: "Some decoders look for it only at the end.",
  fix: putRpuLast,
  check({ unitTypeAfterRpu: actual }, report): void {
    // A second RPU is the subject of another rule.
    if (actual < 0 || actual === 62) return;
    const message = `A NAL unit of type ${actual} follows the RPU; the RPU should be the last of its access unit.`;
    report({ field: "nal_unit_type", actual, message });
  },
});

export const layersInStep: Rule<{ base: number; enhancement: number; unpaired: number }> = rule({
  id: "dovi/layers-out-of-step",
  ...DOVI_TOOL.practice(),
  summary: "Each picture of the base layer has one picture of the enhancement layer.",
  hint:
    "Join layers of equal length with `codeclint dovi mux`, or drop the enhancement layer with `codeclint dovi -m 2 convert --discard IN -o OUT`.",
  check({ base, enhancement, unpaired }, report): void {
    if (unpaired === 0) return;
    const message = `The base layer has ${base} pictures and the enhancement layer ${enhancement}. ` +
      `Access units that don't have one of each: ${unpaired}.`;
    report({ actual: enhancement, expected: `${base}`, message });
  },
});

export const enhancementMissing: Rule<Violation> = detectedRule({
  id: "dovi/enhancement-layer-missing",
  ...PRACTICE.practice(),
  summary: "A base layer whose RPUs need an enhancement layer has one.",
  hint:
    "Add it with `codeclint dovi mux`, or make the stream profile 8.1 with `codeclint dovi -m 2 convert IN -o OUT`.",
});

export const enhancementUnused: Rule<{ profile: number; units: number }> = rule({
  id: "dovi/enhancement-layer-unused",
  ...PRACTICE.practice(),
  summary: "A stream of a single-layer profile has no enhancement layer.",
  hint: "Drop it with `codeclint dovi convert --discard IN -o OUT`.",
  check({ profile, units }, report): void {
    if (units === 0) return;
    const message = `The RPUs are of profile ${profile}, which has one layer, but the stream has an enhancement layer.`;
    report({ field: "nal_unit_type", actual: 63, message });
  },
});

export const withHdr10Plus: Rule<Violation> = detectedRule({
  id: "dovi/with-hdr10plus",
  ...PRACTICE.practice(),
  summary: "A Dolby Vision stream does not carry HDR10+ too.",
  hint: "If it must play on such devices, keep only one format. Run `codeclint hdr10plus remove IN -o OUT` or " +
    "`codeclint dovi remove IN -o OUT`.",
});

export const decodeOrder: Rule<Required<SceneOrders>> = rule({
  id: "dovi/decode-order",
  ...PRACTICE.practice(),
  summary: "RPUs were matched to pictures in display order.",
  hint: "Inject the original RPU file with `codeclint dovi inject-rpu`, which follows the display order. RPUs " +
    "that are extracted from this file keep the wrong order.",
  check(scenes, report): void {
    // The signs are the same as for HDR10+.
    attachedInOutputOrder.check(scenes, ({ actual }) => {
      const { shown: { flickers }, decoded } = scenes;
      const message = `Level 1 flickers between two scenes at ${flickers} cut${flickers === 1 ? "" : "s"} in output ` +
        `order, and at ${decoded.flickers} in decoding order. The RPUs seem to have been attached in decode order.`;
      report({ actual, message });
    });
  },
});

export const blockAdditionSyntax: Rule<Violation> = detectedRule({
  id: "dovi/block-addition-syntax",
  ...citations("Matroska codec mappings").practice(),
  summary: "A Matroska block addition with Dolby Vision data consists of whole NAL units, each after its length.",
  hint: "The RPU and the enhancement layer of the picture are lost. Mux the file again from its source.",
});

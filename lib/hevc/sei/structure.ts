// Messages about a picture's place among the others, and scalable nesting.
import type { AccessUnit } from "../access_unit.ts";
import { isBla, isIdr, isIrap, isNonDiscardable, Nal } from "../syntax/nal.ts";
import { Sei } from "../syntax/sei.ts";
import type { FieldCoder, Fields } from "./fields.ts";
import { type MessageKind, messageKind, type MessageSubject, type Must } from "./kind.ts";
import { describeMessage, hasTrait, Trait } from "./types.ts";

/** D.2.9 */
function sceneInfo(io: FieldCoder): void {
  if (!io.flag("scene_info_present_flag")) return;
  io.flag("prev_scene_id_valid_flag");
  io.ue("scene_id");
  if (io.ue("scene_transition_type") > 3) io.ue("second_scene_id");
}

/** D.2.11 */
function refinementStart(io: FieldCoder): void {
  io.ue("progressive_refinement_id");
  io.ue("pic_order_cnt_delta");
}

/** D.2.19 */
function structureOfPictures(io: FieldCoder): void {
  io.ue("sop_seq_parameter_set_id");
  for (let i = 0, last = io.ue("num_entries_in_sop_minus1"); i <= last; i++) {
    const type = io.u("sop_vcl_nut", 6, i);
    io.u("sop_temporal_id", 3, i);
    if (!isIdr(type)) io.ue("sop_short_term_rps_idx", i);
    if (i > 0) io.se("sop_poc_delta", i);
  }
}

/** D.2.23 */
function subLayerZeroIndex(io: FieldCoder): void {
  io.u("temporal_sub_layer_zero_idx", 8);
  io.u("irap_pic_id", 8);
}

/** D.2.37 */
function codedRegionCompletion(io: FieldCoder): void {
  if (io.ue("next_segment_address") > 0) io.flag("independent_slice_segment_flag");
}

/** Entry `entry` of a structure of pictures describes this picture. */
function expectEntry(must: Must, entry: number, { nalType, temporalId, header }: AccessUnit): void {
  const expect = (name: string, wanted: number): void =>
    must.hold(name, (value, i) => i !== entry || value === wanted, `${wanted}, as in the picture of that entry`);
  expect("sop_vcl_nut", nalType);
  expect("sop_temporal_id", temporalId);
  if (header?.short_term_ref_pic_set_sps_flag) expect("sop_short_term_rps_idx", header.short_term_ref_pic_set_idx);
}

/** The pictures in a reference picture set, by the low bits of their order counts. */
function referencesOf({ header, place, sets }: AccessUnit, onlyUsed: boolean): number[] {
  if (!header || !place || !sets) return [];
  const set = header.st_ref_pic_set;
  const shortTerm = set?.DeltaPoc.filter((_, i) => !onlyUsed || set.UsedByCurrPic[i]) ?? [];
  return [
    ...shortTerm.map((delta) => (place.poc + delta) & (sets.sps.MaxPicOrderCntLsb - 1)),
    ...header.long_term.filter((entry) => !onlyUsed || entry.used_by_curr_pic_lt_flag).map((entry) => entry.poc_lsb_lt),
  ];
}

/** The recovery point picture must not be one that was decoded before the message. */
function expectRecoveryAhead(must: Must, count: number, pocs: number[], decodedSince: number): void {
  const target = pocs[decodedSince] + count;
  const first = Math.min(...pocs.filter((poc, back) => poc > target || (poc === target && back <= decodedSince)));
  if (pocs.indexOf(first) <= decodedSince) return;
  must.fail("recovery_poc_cnt", `recovery_poc_cnt is ${count}, which leads to a picture that was decoded earlier.`);
}

/** After this many more pictures, all that are output before a picture have been decoded. */
const MAX_REORDER = 16;

function expectRefreshedRegion(must: Must, fields: Fields, { message, segments, history }: MessageSubject): void {
  const own = history.ofPicture(Sei.RECOVERY_POINT)[0];
  const past = history.last(Sei.RECOVERY_POINT);
  const [start, point] = own ? [history.poc, own.fields] : [past?.poc ?? NaN, past?.message.fields];
  const end = start + (point?.get("recovery_poc_cnt") ?? NaN);
  if (!own && !past ? !history.incomplete : history.poc > end || start === history.irapPoc) {
    return must.beAbsent("outside the gradual refresh that a recovery point message starts");
  }
  const all = history.ofPicture(Sei.REGION_REFRESH);
  if (history.poc === end) {
    must.equal("refreshed_region_flag", 1, "at the recovery point");
    if (all[0].slicesBefore > 0) must.beAbsent("at the recovery point, unless one comes before the first slice");
  }
  const before = all[all.indexOf(message) - 1]?.fields?.get("refreshed_region_flag") ?? 0;
  if (segments[message.slicesBefore]?.dependent && before === 0 && fields.get("refreshed_region_flag") === 1) {
    must.equal("refreshed_region_flag", 0, "for a dependent slice segment that follows one outside the region");
  }
}

function expectNesting(must: Must, fields: Fields, { message, sets: { vps } }: MessageSubject): void {
  const types = fields.nested.map(({ payloadType }) => payloadType);
  const has = (trait: number): boolean => types.some((type) => hasTrait(type, trait));
  const foreign = types.find((type) =>
    NEVER_NESTED.includes(type) || (has(Trait.TIMING) && !hasTrait(type, Trait.TIMING))
  );
  if (foreign !== undefined) must.beAbsent(`with these messages in it, because of ${describeMessage(foreign)}`);
  if (has(Trait.TIMING)) must.equal("bitstream_subset_flag", 1, "around timing messages");
  else if (has(Trait.SINGLE_LAYER)) must.equal("bitstream_subset_flag", 0, "around messages for single layers");
  must.equal("nesting_zero_bit", 0);
  const forAll = has(Trait.VCL_ASSOCIATED);
  const because = forAll ? "around messages that belong to a picture" : undefined;
  if (forAll && message.temporalId > 0) must.beAbsent(`above TemporalId 0 ${because}`);
  if (fields.get("nesting_op_flag")) {
    must.range("nesting_num_ops_minus1", 0, 1023);
    if (forAll) must.equal("default_op_flag", 0, because);
    must.range("nesting_max_temporal_id_plus1", forAll ? 7 : message.temporalId + 1, 7, because);
    must.range("nesting_op_idx", 0, Math.min(1023, vps?.vps_num_layer_sets_minus1 ?? 1023));
  } else if (!fields.get("all_layers_flag")) {
    must.range("nesting_no_op_max_temporal_id_plus1", forAll ? 7 : 1, 7, because);
    must.range("nesting_num_layers_minus1", 0, 63);
    must.range("nesting_layer_id", (_, i) => fields.get("nesting_layer_id", i - 1) + 1, Infinity);
  }
}

const NEVER_NESTED: readonly number[] = [Sei.ACTIVE_PARAMETER_SETS, Sei.PICTURE_HASH, Sei.SCALABLE_NESTING];

export const STRUCTURE_KINDS: readonly MessageKind[] = [
  messageKind(Sei.RECOVERY_POINT, undefined, {
    id: "hevc/sei-recovery-point",
    clause: "D.3.8, D.3.25",
    summary: "recovery_poc_cnt does not point to a picture that was decoded earlier. " +
      "On a BLA picture, broken_link_flag is 1. " +
      "In a gradual refresh, all pictures have region refresh information, or none has.",
    check(must, _, { au }): void {
      if (isBla(au.nalType)) must.equal("broken_link_flag", 1, "on a BLA picture");
    },
    later(must, fields, { history }, origin): void {
      const [count, since] = [fields.get("recovery_poc_cnt"), history.pictures - origin.pictures];
      if (since === MAX_REORDER) expectRecoveryAhead(must, count, history.recentPocs(), since);
      if (isIrap(origin.au.nalType) || history.incomplete) return;
      if (!(history.poc > origin.poc && history.poc <= origin.poc + count)) return;
      const before = (history.last(Sei.REGION_REFRESH)?.pictures ?? -1) >= origin.pictures;
      if (before === history.ofPicture(Sei.REGION_REFRESH).length > 0) return;
      must.fail("payloadType", "Only some pictures of a gradual refresh have region_refresh_info; all or none must.");
    },
  }),
  messageKind(Sei.ACTIVE_PARAMETER_SETS, undefined, {
    id: "hevc/sei-active-sets-count",
    clause: "D.3.21",
    summary: "An active parameter sets message lists no more SPSs than the stream has layers.",
    check(must, _, { sets: { vps } }): void {
      if (vps) must.range("num_sps_ids_minus1", 0, vps.vps_max_layers_minus1, "(vps_max_layers_minus1)");
    },
  }),
  messageKind(Sei.SCALABLE_NESTING, undefined, {
    id: "hevc/sei-scalable-nesting",
    clause: "D.3.24",
    summary: "A scalable nesting message contains only types that may be nested, and does not mix timing messages " +
      "with others. The layers and sub-layers that it names are valid for those types.",
    check: expectNesting,
  }),
  messageKind(Sei.SCENE_INFO, sceneInfo, {
    id: "hevc/sei-scene-info",
    clause: "D.3.9",
    summary: "After the first scene information message of a sequence, prev_scene_id_valid_flag is 1. " +
      "In a transition, second_scene_id differs from scene_id.",
    check(must, fields, { sets: { sps }, history }): void {
      if (history.last(Sei.SCENE_INFO) && !history.inPicture(Sei.SCENE_INFO)) {
        must.equal("prev_scene_id_valid_flag", 1, "after another scene message of the coded video sequence");
      }
      must.identify("scene_id");
      must.identify("second_scene_id");
      must.differ("second_scene_id", fields.get("scene_id"), "than scene_id");
      // Without reordering, the previous message is that of the previous picture in output order.
      const previous = history.inPicture(Sei.SCENE_INFO) ? undefined : history.inSequence(Sei.SCENE_INFO);
      if (previous && sps.ordering.max_num_reorder_pics[sps.sps_max_sub_layers_minus1] === 0) {
        must.differ("second_scene_id", previous.get("scene_id"), "than the scene_id of the previous picture");
      }
    },
  }),
  messageKind(Sei.PICTURE_SNAPSHOT, (io) => io.ue("snapshot_id"), {
    id: "hevc/sei-picture-snapshot",
    clause: "D.3.10",
    summary: "snapshot_id is at most 2^32 - 2.",
    check: (must) => must.identify("snapshot_id"),
  }),
  messageKind(Sei.REFINEMENT_START, refinementStart, {
    id: "hevc/sei-refinement-start",
    clause: "D.3.11",
    summary: "In a progressive refinement segment start message, progressive_refinement_id is at most 2^32 - 2, " +
      "and pic_order_cnt_delta is at most 256.",
    check(must): void {
      must.identify("progressive_refinement_id");
      must.range("pic_order_cnt_delta", 0, 256);
    },
  }),
  messageKind(Sei.REFINEMENT_END, (io) => io.ue("progressive_refinement_id"), {
    id: "hevc/sei-refinement-end",
    clause: "D.3.12",
    summary: "In a progressive refinement segment end message, progressive_refinement_id is at most 2^32 - 2.",
    check: (must) => must.identify("progressive_refinement_id"),
  }),
  messageKind(Sei.STRUCTURE_OF_PICTURES, structureOfPictures, {
    id: "hevc/sei-structure-of-pictures",
    clause: "D.3.19",
    summary: "A structure of pictures message describes the pictures as they are coded, starting with its own " +
      "picture. It names only reference picture sets that the SPS has.",
    check(must, _, { au, sets: { sps } }): void {
      if (sps.long_term_ref_pics_present_flag || sps.num_short_term_ref_pic_sets === 0) {
        return must.beAbsent("when the SPS allows long-term pictures, or has no reference picture sets");
      }
      if (!isNonDiscardable(au.nalType, au.temporalId)) {
        must.beAbsent("with a leading or sub-layer non-reference picture, or above TemporalId 0");
      }
      must.equal("sop_seq_parameter_set_id", sps.sps_seq_parameter_set_id, "as the picture uses");
      must.range("num_entries_in_sop_minus1", 0, 1023);
      must.range("sop_temporal_id", 0, 6);
      must.range("sop_short_term_rps_idx", 0, sps.num_short_term_ref_pic_sets - 1);
      must.range("sop_poc_delta", 1 - sps.MaxPicOrderCntLsb / 2, sps.MaxPicOrderCntLsb / 2 - 1);
      expectEntry(must, 0, au);
    },
    later(must, fields, { au, history }, origin): void {
      const pocs = [origin.poc];
      fields.list("sop_poc_delta").forEach((delta, i) => pocs[i] = pocs[i - 1] + delta);
      const entry = pocs.indexOf(history.poc);
      if (entry < 1) return;
      expectEntry(must, entry, au);
      if (isIrap(au.nalType)) must.fail("sop_vcl_nut", `Entry ${entry} of a structure of pictures is an IRAP picture.`);
      const since = history.recentPocs().slice(1, history.pictures - origin.pictures);
      if (since.some((poc) => pocs.indexOf(poc) > entry)) {
        must.fail("sop_poc_delta", `The picture for entry ${entry} of a structure of pictures follows a later entry.`);
      }
    },
  }),
  messageKind(Sei.SUB_LAYER_ZERO_INDEX, subLayerZeroIndex, {
    id: "hevc/sei-sub-layer-zero-index",
    clause: "D.3.23",
    summary: "temporal_sub_layer_zero_idx is 0 at an IRAP picture, and increases by 1 with each reference picture " +
      "of sub-layer 0. irap_pic_id changes at each IRAP picture, and only there.",
    hint: "A gap in the count means that pictures were lost or cut out. Otherwise the encoder counts wrongly.",
    check(must, _, { au, history }): void {
      const previous = history.latest.get(Sei.SUB_LAYER_ZERO_INDEX);
      if (previous?.pictures === history.pictures) return;
      const before = previous?.message.fields;
      const [index, irapId] = ["temporal_sub_layer_zero_idx", "irap_pic_id"];
      if (isIrap(au.nalType)) {
        must.equal(index, 0, "for an IRAP picture");
        if (before && previous.iraps === history.iraps - 1) {
          must.differ(irapId, before.get(irapId), "than that of the previous IRAP picture");
        }
        return;
      }
      const step = Number(isNonDiscardable(au.nalType, au.temporalId));
      if (before && previous.anchors === history.anchors - step) {
        must.equal(index, (before.get(index) + step) % 256, "to follow on from the previous message");
        must.equal(irapId, before.get(irapId), "until the next IRAP picture");
      } else if (!history.incomplete) must.beAbsent("unless the previous reference picture of sub-layer 0 has one");
    },
  }),
  messageKind(Sei.REGION_REFRESH, (io) => io.flag("refreshed_region_flag"), {
    id: "hevc/sei-region-refresh",
    clause: "D.3.25",
    summary: "Region refresh information is used only during the gradual refresh that a recovery point message " +
      "starts. At the recovery point, the whole picture is marked as refreshed.",
    check: expectRefreshedRegion,
  }),
  messageKind(Sei.DEPENDENT_RAP, () => {}, {
    id: "hevc/sei-dependent-rap",
    clause: "D.3.36",
    summary: "A dependent random access point is a TRAIL_R picture of sub-layer 0 that refers only to its IRAP " +
      "picture. The pictures after it keep no earlier reference, except that IRAP picture.",
    check(must, _, { au, sets: { sps }, history }): void {
      if (au.nalType !== Nal.TRAIL_R || au.temporalId > 0) must.beAbsent("except on TRAIL_R pictures of sub-layer 0");
      const irap = history.irapPoc & (sps.MaxPicOrderCntLsb - 1);
      if (!history.incomplete && referencesOf(au, true).some((poc) => poc !== irap)) {
        must.beAbsent("with a picture that refers to others than its IRAP picture");
      }
    },
    later(must, _, { au, sets: { sps }, history }, origin): void {
      if (history.incomplete || history.iraps !== origin.iraps || !(history.poc > origin.poc)) return;
      const period = sps.MaxPicOrderCntLsb;
      const isEarlier = (poc: number): boolean => poc < origin.poc && poc !== history.irapPoc;
      // Low bits tell pictures apart only for a while.
      const kept = history.poc - origin.poc < period / 2 ? referencesOf(origin.au, false) : [];
      const isKept = (poc: number): boolean => poc !== (history.irapPoc & (period - 1)) && kept.includes(poc);
      const shortTerm = au.header?.st_ref_pic_set?.DeltaPoc ?? [];
      if (shortTerm.some((delta) => isEarlier(history.poc + delta)) || referencesOf(au, false).some(isKept)) {
        must.fail("payloadType", "A picture keeps a reference from before the dependent random access point.");
      }
    },
  }),
  messageKind(Sei.REGION_COMPLETION, codedRegionCompletion, {
    id: "hevc/sei-region-completion",
    clause: "D.3.37",
    summary: "After the last slice segment of a picture, next_segment_address is 0.",
    check(must, _, { message, au }): void {
      if (message.slicesBefore === au.sliceSegments) {
        must.equal("next_segment_address", 0, "after the last slice segment of a picture");
      }
    },
  }),
];

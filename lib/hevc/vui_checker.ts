import type { Findings } from "../rule/findings.ts";
import type { AccessUnit } from "./access_unit.ts";
import type { ActiveSets } from "./active_sets.ts";
import { RESTRICTED_PICTURE_RULES, RESTRICTED_SET_RULES } from "./rules/vui_restrictions.ts";
import type { Pps } from "./syntax/pps.ts";
import { candidateOf, type SliceHeader, SliceType } from "./syntax/slice_header.ts";
import type { Sps } from "./syntax/sps.ts";

/** Far above the legal 15. It bounds the work for a damaged header. */
const MAX_COMPARED_ENTRIES = 64;

/** Holds a stream to the bitstream restrictions of its VUI (E.3.1). */
export class RestrictionChecker {
  private readonly findings: Findings;
  private checked: ActiveSets | undefined;
  private first: Pps | undefined;
  /** Of the current picture's slices so far. */
  private bytes = 0;
  private sliceStart = 0;
  private largestSlice = 0;
  private lists: string[] = [];
  private listsDiffer = false;

  constructor(findings: Findings) {
    this.findings = findings;
  }

  /** Takes each slice segment, with the size of its NAL unit. */
  slice(header: SliceHeader, { sps, pps }: ActiveSets, size: number): void {
    if (!sps.vui.bitstream_restriction_flag) return;
    this.bytes += size;
    if (header.dependent_slice_segment_flag) return;
    this.endSlice(sps, header.slice_segment_address);
    if (!sps.vui.restricted_ref_pic_lists_flag || header.slice_type >= SliceType.I) return;
    for (const list of header.slice_type === SliceType.B ? [0, 1] as const : [0] as const) {
      const last = list === 0 ? header.num_ref_idx_l0_active_minus1 : header.num_ref_idx_l1_active_minus1;
      let entries = "";
      for (let i = 0; i <= Math.min(last, MAX_COMPARED_ENTRIES); i++) {
        entries += `${candidateOf(header, list, i, pps.scc.pps_curr_pic_ref_enabled_flag)} `;
      }
      this.listsDiffer ||= entries !== (this.lists[list] ??= entries);
    }
  }

  accessUnit(au: AccessUnit, sets: ActiveSets): void {
    const { sps, pps } = sets;
    if (au.picture.startsSequence || !this.first) this.first = pps;
    if (sets !== this.checked) this.findings.checkAll(RESTRICTED_SET_RULES, { sets, first: this.first });
    this.checked = sets;
    if (this.bytes === 0) return;

    this.endSlice(sps, sps.PicSizeInCtbsY);
    const bySlices = !pps.tiles_enabled_flag && !pps.entropy_coding_sync_enabled_flag;
    const { bytes, listsDiffer } = this;
    const largestSlice = bySlices && au.header && !au.picture.metadataHidden ? this.largestSlice : 0;
    this.findings.checkAll(RESTRICTED_PICTURE_RULES, { sps, bytes, largestSlice, listsDiffer });
    this.bytes = 0;
    this.sliceStart = 0;
    this.largestSlice = 0;
    if (this.lists.length > 0) this.lists = [];
    this.listsDiffer = false;
  }

  private endSlice(sps: Sps, address: number): void {
    this.largestSlice = Math.max(this.largestSlice, samplesBefore(sps, address) - samplesBefore(sps, this.sliceStart));
    this.sliceStart = address;
  }
}

/** The luma samples of the coding tree blocks before a raster address. */
function samplesBefore(sps: Sps, address: number): number {
  const { pic_width_in_luma_samples: width, pic_height_in_luma_samples: height, CtbSizeY, PicWidthInCtbsY } = sps;
  const top = Math.min(height, Math.floor(address / PicWidthInCtbsY) * CtbSizeY);
  return top * width + address % PicWidthInCtbsY * CtbSizeY * Math.min(CtbSizeY, height - top);
}

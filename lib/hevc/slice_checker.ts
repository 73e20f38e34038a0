import { BitstreamError } from "../bits/coder.ts";
import type { CheckContext } from "../media/checker.ts";
import type { Unit } from "../media/unit.ts";
import type { AccessUnit } from "./access_unit.ts";
import type { ActiveSets } from "./active_sets.ts";
import type { JoinFinder } from "./join_finder.ts";
import { REF_PIC_SET_RULES } from "./rules/lists.ts";
import { LATER_SEGMENT_RULES, type Segment, SEGMENT_RULES } from "./rules/slice_segment.ts";
import { INTER_SLICE_RULES, LONG_TERM_RULES, SLICE_RULES } from "./rules/slice.ts";
import { type SegmentStart, SPAN_RULES } from "./rules/slice_span.ts";
import { WEIGHT_RULES } from "./rules/weights.ts";
import type { NalHeader } from "./syntax/nal.ts";
import { sliceSegmentHeader, sliceSegmentStart } from "./syntax/slice.ts";
import { candidateOf, SliceHeader, SliceType } from "./syntax/slice_header.ts";
import { type BlockPlace, blockPlace, tileScanAddress } from "./tiles.ts";
import type { UnitParser } from "./unit_parser.ts";

const NAME = "slice_segment_header";
/** Enough for the fields up to the PPS id. */
const START_SIZE = 16;
/** Most headers fit in this, so most slices need no more of their bytes unescaped. */
const USUAL_HEADER_SIZE = 64;
/** Room for the most entry points that can be read. */
const MAX_HEADER_SIZE = 1 << 20;

/** Reads slice segment headers, and checks each on its own and against the others of its picture. */
export class SliceChecker {
  private headerSize = USUAL_HEADER_SIZE;

  constructor(
    private readonly context: CheckContext,
    private readonly parser: UnitParser,
    private readonly joins: JoinFinder,
  ) {}

  /** The start of the header, which names the PPS. */
  readStart(unit: Unit, nal: NalHeader): SliceHeader | undefined {
    const header = new SliceHeader();
    try {
      sliceSegmentStart(this.parser.open(unit, START_SIZE), header, nal.nal_unit_type);
      return header;
    } catch (error) {
      return void this.parser.failed(NAME, unit.offset, error, unit, this.joins);
    }
  }

  /** Reads and checks the whole header. Gives nothing if it can't be read. */
  read(unit: Unit, nal: NalHeader, header: SliceHeader, sets: ActiveSets, au: AccessUnit): SliceHeader | undefined {
    const reader = this.parser.open(unit, this.headerSize);
    try {
      sliceSegmentHeader(reader, header, nal.nal_unit_type, sets.sps, sets.pps);
    } catch (error) {
      const moreIsHeld = unit.end - unit.start - 2 > this.headerSize && this.headerSize < MAX_HEADER_SIZE;
      if (!(moreIsHeld && error instanceof BitstreamError && error.outOfData)) {
        this.headerSize = USUAL_HEADER_SIZE;
        this.lose(au);
        return void this.parser.failed(NAME, unit.offset, error, unit, this.joins);
      }
      this.headerSize *= 2;
      return this.read(unit, nal, new SliceHeader(), sets, au);
    }
    this.headerSize = Math.max(USUAL_HEADER_SIZE, reader.position >> 2);
    this.context.structs.close(NAME, unit.offset, header);
    this.check(header, nal, sets, au, unit.size - 2 - (reader.position >> 3));
    return header;
  }

  /** A slice segment has gone by unseen, so nothing tells where the one before it ends. */
  lose(au: AccessUnit): void {
    au.openSegment = undefined;
  }

  endPicture(au: AccessUnit): void {
    if (!au.openSegment) return;
    const { tiles, sps } = au.sets!;
    this.closeSegment(au.openSegment, blockPlace(tiles, sps.PicWidthInCtbsY, sps.PicSizeInCtbsY), true);
  }

  /** With tiles or wavefronts, ends the segment before this one, and opens this one. */
  private followSpans({ h, sps, pps, sets, au, address }: Segment): void {
    if (!pps.tiles_enabled_flag && !pps.entropy_coding_sync_enabled_flag) return;
    const inOrder = address > au.lastAddress[0] && h.slice_segment_address < sps.PicSizeInCtbsY;
    // Other rules report what keeps the blocks from being placed. No profile has separate colour planes.
    if (!inOrder || sets !== au.sets || !sets.tiles.fits || sps.separate_colour_plane_flag) return this.lose(au);
    const before = au.openSegment;
    const first = blockPlace(sets.tiles, sps.PicWidthInCtbsY, address);
    const dependent = h.dependent_slice_segment_flag === 1;
    if (before) this.closeSegment(before, first, !dependent);
    const firstOfSlice = dependent ? before?.firstOfSlice : first;
    const offset = this.context.findings.byte;
    au.openSegment = firstOfSlice && { offset, pps, entryPoints: h.num_entry_point_offsets, first, firstOfSlice };
  }

  private closeSegment(segment: SegmentStart, next: BlockPlace, endsSlice: boolean): void {
    const { findings } = this.context;
    const { byte, picture } = findings;
    findings.at(segment.offset, picture);
    this.joins.checkAll(SPAN_RULES, { segment, next, endsSlice });
    findings.at(byte, picture);
  }

  private check(h: SliceHeader, nal: NalHeader, sets: ActiveSets, au: AccessUnit, dataSize: number): void {
    const { joins } = this;
    const { sps, pps } = sets;
    const independent = !h.dependent_slice_segment_flag;
    const inter = independent && h.slice_type < SliceType.I;
    const address = h.first_slice_segment_in_pic_flag
      ? 0
      : tileScanAddress(sets.tiles, sps.PicWidthInCtbsY, h.slice_segment_address);
    const collocated = inter && h.slice_temporal_mvp_enabled_flag ? collocatedCandidate(h, sets) : -1;
    const segment: Segment = { h, nal, sps, pps, sets, au, dataSize, address, collocated };

    this.followSpans(segment);
    joins.checkAll(SEGMENT_RULES, segment);
    if (au.header) joins.checkAll(LATER_SEGMENT_RULES, segment);
    if (independent) {
      joins.checkAll(SLICE_RULES, segment);
      if (h.st_ref_pic_set && !h.short_term_ref_pic_set_sps_flag) {
        joins.checkAll(REF_PIC_SET_RULES, { set: h.st_ref_pic_set, sps });
      }
      if (h.long_term.length > 0) joins.checkAll(LONG_TERM_RULES, segment);
      if (inter) joins.checkAll(INTER_SLICE_RULES, segment);
      if (h.pred_weight_table) joins.checkAll(WEIGHT_RULES, { table: h.pred_weight_table, sps });
      if (h.slice_type <= SliceType.I) au.sliceTypes |= 1 << h.slice_type;
    }
    // A dependent segment doesn't say which colour plane it is of.
    if (independent || !sps.separate_colour_plane_flag) au.lastAddress[h.colour_plane_id] = address;
    if (au.collocated < 0) au.collocated = collocated;
  }
}

/** The collocated picture as a candidate of list 0. List 1 has the later pictures first, and the rest in step. */
function collocatedCandidate(h: SliceHeader, { pps }: ActiveSets): number {
  const list = h.collocated_from_l0_flag ? 0 : 1;
  const candidate = candidateOf(h, list, h.collocated_ref_idx, pps.scc.pps_curr_pic_ref_enabled_flag);
  if (!(candidate >= 0)) return -1;
  if (list === 0 || !h.st_ref_pic_set) return candidate;
  let [before, after] = [0, 0];
  const { DeltaPoc, UsedByCurrPic } = h.st_ref_pic_set;
  for (let i = 0; i < DeltaPoc.length; i++) {
    if (DeltaPoc[i] < 0) before += UsedByCurrPic[i];
    else after += UsedByCurrPic[i];
  }
  return candidate < after ? candidate + before : candidate < before + after ? candidate - after : candidate;
}

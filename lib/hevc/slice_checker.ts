import { BitstreamError } from "../bits/coder.ts";
import { PrefixTable } from "../bits/prefix_table.ts";
import type { BitReader } from "../bits/reader.ts";
import type { CheckContext } from "../media/checker.ts";
import type { Unit } from "../media/unit.ts";
import type { AccessUnit } from "./access_unit.ts";
import type { ActiveSets } from "./active_sets.ts";
import type { JoinFinder } from "./join_finder.ts";
import { REF_PIC_SET_RULES } from "./rules/lists.ts";
import {
  ENTRY_POINT_RULES,
  LATER_SEGMENT_RULES,
  type Segment,
  SEGMENT_OPTION_RULES,
  SEGMENT_RULES,
  SEGMENT_SUB_LAYER_RULES,
} from "./rules/slice_segment.ts";
import {
  hasSliceOptions,
  INTER_SLICE_RULES,
  LONG_TERM_RULES,
  SLICE_OPTION_RULES,
  SLICE_RULES,
  sliceQp,
} from "./rules/slice.ts";
import { type SegmentStart, SPAN_RULES } from "./rules/slice_span.ts";
import { WEIGHT_RULES } from "./rules/weights.ts";
import type { NalHeader } from "./syntax/nal.ts";
import { slicePrediction, sliceSegmentEnd, sliceSegmentPlace, sliceSegmentStart } from "./syntax/slice.ts";
import { candidateOf, copyPlace, SliceHeader, SliceType } from "./syntax/slice_header.ts";
import { type BlockPlace, blockPlace, FIRST_BLOCK, tileScanAddress } from "./tiles.ts";
import type { UnitParser } from "./unit_parser.ts";

const NAME = "slice_segment_header";
/** Only as much of a slice is unescaped as its stream's headers have needed: at least this, and usually up to that. */
const LEAST_HEADER_SIZE = 16;
const USUAL_HEADER_SIZE = 256;
/** Room for the most entry points that can be read. */
const MAX_HEADER_SIZE = 1 << 20;

const UNREAD = new SliceHeader();

/** A header whose prediction part broke no rule. Its other fields are overwritten each time that part comes again. */
interface CleanPrediction {
  header: SliceHeader;
  sets: ActiveSets;
  bits: number;
  collocated: number;
}

/** Reads slice segment headers, and checks each on its own and against the others of its picture. */
export class SliceChecker {
  private headerSize = LEAST_HEADER_SIZE;
  /** Takes the fields of each header that come before its prediction part. */
  private readonly start = new SliceHeader();
  /** Encoders repeat a few patterns of references all through a film, so each is read and checked once. */
  private readonly predictions = new PrefixTable<CleanPrediction>();

  constructor(
    private readonly context: CheckContext,
    private readonly parser: UnitParser,
    private readonly joins: JoinFinder,
  ) {}

  /** Reads the start of the header, which names the PPS. */
  readPpsId(unit: Unit, nal: NalHeader): number | undefined {
    try {
      sliceSegmentStart(this.parser.open(unit, this.headerSize), this.start, nal.nal_unit_type);
      return this.start.slice_pic_parameter_set_id;
    } catch (error) {
      return void this.parser.failed(NAME, unit.offset, error, unit, this.joins);
    }
  }

  /**
   * Reads and checks the whole header, after `readPpsId`. Gives nothing if it can't be read. The result is valid until
   * the next picture.
   */
  read(unit: Unit, nal: NalHeader, sets: ActiveSets, au: AccessUnit): SliceHeader | undefined {
    try {
      return this.readOrThrow(unit, nal, sets, au);
    } catch (error) {
      const moreIsHeld = unit.end - unit.start - 2 > this.headerSize && this.headerSize < MAX_HEADER_SIZE;
      if (!(moreIsHeld && error instanceof BitstreamError && error.outOfData)) {
        this.headerSize = Math.min(this.headerSize, USUAL_HEADER_SIZE);
        this.lose(au);
        return void this.parser.failed(NAME, unit.offset, error, unit, this.joins);
      }
      this.parser.open(unit, this.headerSize *= 2);
      return this.read(unit, nal, sets, au);
    }
  }

  /** A slice segment has gone by unseen, so nothing tells where the one before it ends. */
  lose(au: AccessUnit): void {
    au.openSegment = undefined;
  }

  endPicture(au: AccessUnit): void {
    if (au.openSegment) this.closeSegment(au.openSegment, au.sets!.tiles.end, true);
  }

  private readOrThrow(unit: Unit, nal: NalHeader, sets: ActiveSets, au: AccessUnit): SliceHeader {
    const { sps, pps } = sets;
    const type = nal.nal_unit_type;
    const { start } = this;
    const reader = this.parser.reopen();
    copyPlace(UNREAD, start);
    sliceSegmentStart(reader, start, type);
    sliceSegmentPlace(reader, start, type, sps, pps);
    const known = this.knownPrediction(reader, nal, sets, au);
    const h = known ? known.header : new SliceHeader();
    copyPlace(start, h);
    const from = reader.position;
    if (known) reader.position += known.bits;
    else slicePrediction(reader, h, type, sps, pps);
    const to = reader.position;
    sliceSegmentEnd(reader, h, pps);
    if (this.headerSize > USUAL_HEADER_SIZE) this.headerSize = Math.max(USUAL_HEADER_SIZE, reader.position >> 2);
    this.context.structs.close(NAME, unit.offset, h);

    const address = h.first_slice_segment_in_pic_flag
      ? 0
      : tileScanAddress(sets.tiles, sps.PicWidthInCtbsY, h.slice_segment_address);
    const collocated = known ? known.collocated : collocatedCandidate(h, sets);
    const dataSize = unit.size - 2 - (reader.position >> 3);
    const segment: Segment = { h, nal, sps, pps, sets, au, dataSize, address, collocated };
    this.check(segment);
    // Long-term entries hold order counts, so they don't repeat.
    if (!known && this.passesPredictionRules(segment) && h.long_term.length === 0 && !this.context.structs.inspecting) {
      this.predictions.offer(predictionKey(h, nal), reader, from, to, { header: h, sets, bits: to - from, collocated });
    }
    note(segment);
    return h;
  }

  private knownPrediction(
    reader: BitReader,
    nal: NalHeader,
    sets: ActiveSets,
    au: AccessUnit,
  ): CleanPrediction | undefined {
    const { start } = this;
    if (start.dependent_slice_segment_flag || start.slice_type > SliceType.I) return undefined;
    const known = this.predictions.find(predictionKey(start, nal), reader);
    // Later slices are compared with the picture's first header, so that one must stay as it is.
    return known?.sets === sets && known.header !== au.header ? known : undefined;
  }

  /** With tiles or wavefronts, ends the segment before this one, and opens this one. */
  private followSpans({ h, sps, pps, sets, au, address }: Segment): void {
    if (!pps.tiles_enabled_flag && !pps.entropy_coding_sync_enabled_flag) return;
    const inOrder = address > au.lastAddress && h.slice_segment_address < sps.PicSizeInCtbsY;
    // Other rules report what keeps the blocks from being placed. No profile has separate colour planes.
    if (!inOrder || sets !== au.sets || !sets.tiles.fits || sps.separate_colour_plane_flag) return this.lose(au);
    const before = au.openSegment;
    const first = address === 0 ? FIRST_BLOCK : blockPlace(sets.tiles, sps.PicWidthInCtbsY, address);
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

  private check(segment: Segment): void {
    const { joins } = this;
    const { h, au } = segment;
    this.followSpans(segment);
    if (h.slice_segment_address > 0 || h.slice_segment_header_extension_length > 0) {
      joins.checkAll(SEGMENT_OPTION_RULES, segment);
    }
    if (h.num_entry_point_offsets > 0) joins.checkAll(ENTRY_POINT_RULES, segment);
    joins.checkAll(SEGMENT_RULES, segment);
    if (au.header) joins.checkAll(LATER_SEGMENT_RULES, segment);
    if (h.dependent_slice_segment_flag) return;
    joins.check(sliceQp, segment);
    if (hasSliceOptions(segment)) joins.checkAll(SLICE_OPTION_RULES, segment);
  }

  private passesPredictionRules(segment: Segment): boolean {
    const { joins, joins: { reported } } = this;
    const { h, sps } = segment;
    joins.checkAll(SEGMENT_SUB_LAYER_RULES, segment);
    if (h.dependent_slice_segment_flag) return false;
    joins.checkAll(SLICE_RULES, segment);
    if (h.st_ref_pic_set && !h.short_term_ref_pic_set_sps_flag) {
      joins.checkAll(REF_PIC_SET_RULES, { set: h.st_ref_pic_set, sps });
    }
    if (h.long_term.length > 0) joins.checkAll(LONG_TERM_RULES, segment);
    if (h.slice_type < SliceType.I) joins.checkAll(INTER_SLICE_RULES, segment);
    if (h.pred_weight_table) joins.checkAll(WEIGHT_RULES, { table: h.pred_weight_table, sps });
    return joins.reported === reported;
  }
}

/** All that decides how the prediction part is read and checked, apart from the contents of the parameter sets. */
function predictionKey(h: SliceHeader, nal: NalHeader): number {
  return (h.slice_pic_parameter_set_id & 31) << 11 | nal.nal_unit_type << 6 | nal.nuh_temporal_id_plus1 << 3 |
    h.slice_type << 1 | h.first_slice_segment_in_pic_flag;
}

/** Adds a segment to what its access unit knows. */
function note({ h, sps, au, address, collocated }: Segment): void {
  const independent = !h.dependent_slice_segment_flag;
  if (independent && h.slice_type <= SliceType.I) au.sliceTypes |= 1 << h.slice_type;
  if (h.colour_plane_id > 0) (au.lastPlaneAddress ??= [])[h.colour_plane_id] = address;
  // A dependent segment doesn't say which colour plane it is of.
  else if (independent || !sps.separate_colour_plane_flag) au.lastAddress = address;
  if (au.collocated < 0) au.collocated = collocated;
}

/** The collocated picture as a candidate of list 0. List 1 has the later pictures first, and the rest in step. */
function collocatedCandidate(h: SliceHeader, { pps }: ActiveSets): number {
  if (h.slice_type >= SliceType.I || !h.slice_temporal_mvp_enabled_flag) return -1;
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

import type { SampleGrouping } from "../../media/sample.ts";
import { type Box, type BoxContext, children, parseBox, type Table, tableOf } from "./box_tree.ts";
import { sampleGroupDescription, sampleToGroup } from "./syntax.ts";

/** The entries of one sgpd box. */
export interface GroupDescriptions {
  entries: Uint8Array[];
  /** The group of samples that no sbgp box maps; 0 for none. */
  defaultIndex: number;
}

/** The groupings that are followed, with the size of a description where sgpd does not give one. */
const DESCRIPTION_SIZES: Readonly<Record<string, number>> = { seig: 20, av1f: 1, av1m: 0, av1s: 0, av1M: 0 };
const MAX_DESCRIPTIONS = 65536;
const MAX_GROUPINGS = 64;
/** In a fragment, indexes above this one count in the fragment's own sgpd box. */
const LOCAL_INDEXES = 0x10000;
const NO_DESCRIPTION: Uint8Array = new Uint8Array(0);

/** The group descriptions in a stbl or traf box, by grouping type. */
export function readGroupDescriptions(context: BoxContext, parent: Box): Map<string, GroupDescriptions> {
  const found = new Map<string, GroupDescriptions>();
  for (const box of children(parent, "sgpd")) {
    const head = parseBox(context, box, sampleGroupDescription);
    if (!head || !Object.hasOwn(DESCRIPTION_SIZES, head.grouping_type) || found.has(head.grouping_type)) continue;
    const { view } = tableOf(context, box, 0, 0, 0);
    const entries: Uint8Array[] = [];
    let at = 12 + 4 * Math.min(head.version, 2);
    while (entries.length < Math.min(head.entry_count, MAX_DESCRIPTIONS)) {
      let size = head.default_length || DESCRIPTION_SIZES[head.grouping_type];
      if (head.default_length === 0 && at + 4 <= view.byteLength) size = view.getUint32((at += 4) - 4);
      if (at + size > view.byteLength) break;
      entries.push(box.body.subarray(at, at += size));
    }
    found.set(head.grouping_type, { entries, defaultIndex: head.default_group_description_index ?? 0 });
  }
  return found;
}

/** Follows one sbgp box from sample to sample. */
export class GroupCursor implements SampleGrouping {
  readonly grouping_type: string;
  readonly grouping_type_parameter: number | undefined;
  private readonly table: Table | undefined;
  private readonly ofTrack: GroupDescriptions | undefined;
  private readonly ofFragment: GroupDescriptions | undefined;
  description: Uint8Array | undefined = undefined;
  private entry = 0;
  private left = 0;

  constructor(
    grouping_type: string,
    grouping_type_parameter: number | undefined,
    table: Table | undefined,
    ofTrack: GroupDescriptions | undefined,
    ofFragment: GroupDescriptions | undefined,
  ) {
    this.grouping_type = grouping_type;
    this.grouping_type_parameter = grouping_type_parameter;
    this.table = table;
    this.ofTrack = ofTrack;
    this.ofFragment = ofFragment;
  }

  /** Moves on to the next sample. */
  next(): void {
    const { table } = this;
    while (this.left === 0) {
      const mapped = table !== undefined && this.entry < table.count;
      const local = this.ofFragment?.defaultIndex;
      const unmapped = local ? local % LOCAL_INDEXES + LOCAL_INDEXES : this.ofTrack?.defaultIndex ?? 0;
      this.left = mapped ? table.view.getUint32(8 * this.entry) : Infinity;
      const index = mapped ? table.view.getUint32(8 * this.entry++ + 4) : unmapped;
      const found = index > LOCAL_INDEXES && this.ofFragment
        ? this.ofFragment.entries[index - LOCAL_INDEXES - 1]
        : this.ofTrack?.entries[index - 1];
      this.description = index === 0 ? undefined : found ?? NO_DESCRIPTION;
    }
    this.left--;
  }
}

/** A cursor for each grouping of the samples of a stbl or traf box. */
export function groupCursors(context: BoxContext, parent: Box, ofTrack: Map<string, GroupDescriptions>): GroupCursor[] {
  const ofFragment = parent.type === "traf" ? readGroupDescriptions(context, parent) : undefined;
  const cursors: GroupCursor[] = [];
  const add = (type: string, parameter?: number, table?: Table): void =>
    void cursors.push(new GroupCursor(type, parameter, table, ofTrack.get(type), ofFragment?.get(type)));
  for (const box of children(parent, "sbgp")) {
    const head = parseBox(context, box, sampleToGroup);
    if (!head || !Object.hasOwn(DESCRIPTION_SIZES, head.grouping_type) || cursors.length >= MAX_GROUPINGS) continue;
    const table = tableOf(context, box, head.version === 1 ? 16 : 12, head.entry_count, 8);
    add(head.grouping_type, head.grouping_type_parameter, table);
  }
  for (const [type, { defaultIndex }] of [...ofTrack, ...ofFragment ?? []]) {
    if (defaultIndex > 0 && !cursors.some(({ grouping_type }) => grouping_type === type)) add(type);
  }
  return cursors;
}

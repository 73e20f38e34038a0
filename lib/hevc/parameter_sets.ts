import { sameBytes } from "../bits/bytes.ts";
import type { CheckContext } from "../media/checker.ts";
import { CleanRepeats } from "../media/clean_repeats.ts";
import type { Unit } from "../media/unit.ts";
import type { Findings } from "../rule/findings.ts";
import type { AccessUnit } from "./access_unit.ts";
import { type ActiveSets, clockOf, hrdOf } from "./active_sets.ts";
import { newSetComesFirst, parameterSetPresent, SPS_WITH_VPS_RULES } from "./rules/activation.ts";
import { CPB_RULES, HRD_RULES } from "./rules/hrd.ts";
import { ORDERING_RULES } from "./rules/ordering_info.ts";
import { PPS_RULES } from "./rules/pps.ts";
import { PPS_WITH_SPS_RULES } from "./rules/pps_with_sps.ts";
import { PTL_RULES } from "./rules/profile_tier_level.ts";
import { REF_PIC_SET_RULES, SCALING_LIST_RULES } from "./rules/lists.ts";
import { SPS_RULES } from "./rules/sps.ts";
import { VPS_RULES } from "./rules/vps.ts";
import { VUI_RULES } from "./rules/vui.ts";
import type { HrdParameters } from "./syntax/hrd.ts";
import { Nal, type NalHeader } from "./syntax/nal.ts";
import { pictureParameterSet, Pps } from "./syntax/pps.ts";
import { Sei } from "./syntax/sei.ts";
import { sequenceParameterSet, Sps } from "./syntax/sps.ts";
import { videoParameterSet, Vps } from "./syntax/vps.ts";
import { tileGrid } from "./tiles.ts";
import type { UnitParser } from "./unit_parser.ts";

/** One more than the highest legal id of a PPS, and so of any parameter set. */
const MAX_STORED_ID = 64;
/** A longer parameter set is parsed again instead of being kept for comparison. */
const MAX_STORED_SIZE = 1 << 16;

interface Stored<T> {
  /** Undefined if it could not be read. */
  set: T | undefined;
  bytes: Uint8Array | undefined;
  offset: number;
  temporalId: number;
  /** Its type and id as one number. */
  slot: number;
  /** Of a PPS: its last activation. */
  active?: ActiveSets;
}

/** Keeps the parameter sets by id. It checks each as it arrives, and against the others when a slice activates it. */
export class ParameterSets {
  private readonly context: CheckContext;
  private readonly parser: UnitParser;
  private readonly vps = new Map<number, Stored<Vps>>();
  private readonly sps = new Map<number, Stored<Sps>>();
  private readonly pps = new Map<number, Stored<Pps>>();
  private readonly clean: CleanRepeats<Stored<unknown> | undefined>;
  private last: ActiveSets | undefined;
  /** The PPS id that gives `last` again, with nothing to report; -1 once any set has been replaced. */
  private lastId = -1;

  constructor(context: CheckContext, parser: UnitParser) {
    this.context = context;
    this.parser = parser;
    this.clean = new CleanRepeats(context);
  }

  unit(unit: Unit, nal: NalHeader, au: AccessUnit): void {
    const type = nal.nal_unit_type;
    const table = type === Nal.VPS ? this.vps : type === Nal.SPS ? this.sps : this.pps;
    // Muxers leave the zeros that followed a unit inside its length, and may do so for only some of its copies.
    let end = unit.end;
    while (end > unit.start + 2 && unit.bytes[end - 1] === 0) end--;
    let same: Stored<unknown> | undefined;
    for (const stored of table.values()) {
      if (stored.bytes && sameBytes(stored.bytes, unit.bytes, unit.start, end)) same = stored;
    }
    if (this.clean.find(same, same?.slot)) return;

    const { findings } = this.context;
    const store = <T>(stores: Map<number, Stored<T>>, id: number, set: T | undefined): void => {
      if (same || id > MAX_STORED_ID) return;
      const bytes = unit.size <= MAX_STORED_SIZE ? unit.bytes.slice(unit.start, end) : undefined;
      // Sent again with another TemporalId, a PPS is still the same one, and still there for the lower sub-layers.
      const known = stores.get(id);
      const repeats = bytes && known?.bytes && sameBytes(known.bytes.subarray(2), bytes, 2);
      const temporalId = Math.min(nal.TemporalId, repeats ? known.temporalId : 7);
      const slot = 3 * id + type - Nal.VPS;
      const stored = { set: repeats ? known.set : set, bytes, offset: unit.offset, temporalId, slot };
      this.clean.keep(stored, slot);
      if (known?.set && !repeats && !unit.outOfBand) this.checkReplacement(known.set, au);
      stores.set(id, stored);
      this.lastId = -1;
    };
    if (type === Nal.VPS) {
      const vps = new Vps();
      const whole = this.parser.read(unit, "video_parameter_set", vps, videoParameterSet);
      if (whole) checkVps(vps, findings);
      store(this.vps, vps.vps_video_parameter_set_id, whole ? vps : undefined);
    } else if (type === Nal.SPS) {
      const sps = new Sps();
      const whole = this.parser.read(unit, "seq_parameter_set", sps, sequenceParameterSet);
      if (whole) checkSps(sps, findings);
      store(this.sps, sps.sps_seq_parameter_set_id, whole ? sps : undefined);
    } else {
      const pps = new Pps();
      const whole = this.parser.read(unit, "pic_parameter_set", pps, pictureParameterSet);
      if (whole) checkPps(pps, findings);
      store(this.pps, pps.pps_pic_parameter_set_id, whole ? pps : undefined);
    }
  }

  /** The sets that a slice with this PPS id refers to, or nothing if its header can't be read with them. */
  activate(ppsId: number): ActiveSets | undefined {
    if (ppsId === this.lastId) return this.last;
    const sets = this.lookUp(ppsId);
    if (sets) this.lastId = sets.vps ? ppsId : -1;
    return sets;
  }

  get hasSps(): boolean {
    return this.sps.size > 0;
  }

  /** The first SPS with its PPS, for a stream that has parameter sets and no picture. */
  first(): ActiveSets | undefined {
    for (const [id, { set }] of this.pps) {
      if (set && this.sps.has(set.pps_seq_parameter_set_id)) return this.activate(id);
    }
  }

  private lookUp(ppsId: number): ActiveSets | undefined {
    const pps = this.find(this.pps, "PPS", "slice_pic_parameter_set_id", ppsId);
    if (!pps?.set) return undefined;
    const sps = this.find(this.sps, "SPS", "pps_seq_parameter_set_id", pps.set.pps_seq_parameter_set_id);
    if (!sps?.set) return undefined;
    const vps = this.find(this.vps, "VPS", "sps_video_parameter_set_id", sps.set.sps_video_parameter_set_id)?.set;
    if (pps.active?.sps === sps.set && pps.active.vps === vps) return this.last = pps.active;

    const sets: ActiveSets = pps.active = {
      vps,
      sps: sps.set,
      pps: pps.set,
      tiles: tileGrid(sps.set, pps.set),
      hrd: hrdOf(sps.set, vps),
      clock: clockOf(sps.set, vps),
      spsOffset: sps.offset,
      ppsOffset: pps.offset,
      ppsTemporalId: pps.temporalId,
    };
    const { findings } = this.context;
    const { byte, picture } = findings;
    if (vps && (sets.sps !== this.last?.sps || vps !== this.last.vps)) {
      findings.at(sps.offset, picture).checkAll(SPS_WITH_VPS_RULES, { vps, sps: sets.sps });
    }
    findings.at(pps.offset, picture).checkAll(PPS_WITH_SPS_RULES, sets);
    findings.at(byte, picture);
    return this.last = sets;
  }

  private checkReplacement(replaced: unknown, au: AccessUnit): void {
    const kind = replaced === this.last?.vps ? "VPS" : replaced === this.last?.sps ? "SPS" : undefined;
    if (!kind) return;
    const afterSps = kind === "VPS" && au.parameterSets & 1 << (Nal.SPS - Nal.VPS);
    const afterMessage = au.held.some(({ payloadType }) => payloadType === Sei.ACTIVE_PARAMETER_SETS);
    const follows = afterSps ? "an SPS" : afterMessage ? "the active parameter sets message" : undefined;
    this.context.findings.check(newSetComesFirst, { kind, follows });
  }

  private find<T>(table: Map<number, Stored<T>>, kind: string, field: string, id: number): Stored<T> | undefined {
    const stored = table.get(id);
    const { findings } = this.context;
    if (!stored) findings.check(parameterSetPresent, { kind, field, id, present: false });
    else if (!stored.set) {
      findings.skip("after-damage", `what depends on the damaged ${kind}`, `The ${kind} could not be read.`);
    }
    return stored;
  }
}

function checkVps(vps: Vps, findings: Findings): void {
  findings.checkAll(VPS_RULES, vps);
  findings.checkAll(PTL_RULES, vps.profile_tier_level);
  findings.checkAll(ORDERING_RULES, vps.ordering);
  for (const hrd of vps.hrd_parameters) checkHrd(hrd, findings);
}

function checkSps(sps: Sps, findings: Findings): void {
  findings.checkAll(SPS_RULES, sps);
  findings.checkAll(PTL_RULES, sps.profile_tier_level);
  findings.checkAll(ORDERING_RULES, sps.ordering);
  for (const list of sps.scaling_lists) findings.checkAll(SCALING_LIST_RULES, list);
  for (const set of sps.st_ref_pic_sets) findings.checkAll(REF_PIC_SET_RULES, { set, sps });
  findings.checkAll(VUI_RULES, sps);
  if (sps.vui.vui_hrd_parameters_present_flag) checkHrd(sps.vui.hrd_parameters, findings);
}

function checkPps(pps: Pps, findings: Findings): void {
  findings.checkAll(PPS_RULES, pps);
  for (const list of pps.scaling_lists) findings.checkAll(SCALING_LIST_RULES, list);
}

function checkHrd(hrd: HrdParameters, findings: Findings): void {
  findings.checkAll(HRD_RULES, hrd);
  for (const { nal, vcl } of hrd.sub_layers) for (const cpbs of [nal, vcl]) findings.checkAll(CPB_RULES, cpbs);
}

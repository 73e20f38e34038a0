import { BitstreamError } from "../../bits/coder.ts";
import { crc32Mpeg2 } from "../../bits/crc.ts";
import { removeEmulationPrevention } from "../../bits/emulation.ts";
import { CleanRepeats } from "../../media/clean_repeats.ts";
import type { StructReader } from "../../media/struct_reader.ts";
import type { Findings } from "../../rule/findings.ts";
import type { Rule } from "../../rule/rule.ts";
import { enhancementLayerType, rpuProfile } from "../profile.ts";
import * as rules from "../rules/mod.ts";
import type { RpuBlock } from "../syntax/block_types.ts";
import { RpuDecoder } from "../syntax/decode.ts";
import type { RpuBlockList, RpuDmData, RpuSignal } from "../syntax/dm.ts";
import { type RpuHeader, VDR_RPU_TYPE } from "../syntax/header.ts";
import type { RpuMapping } from "../syntax/mapping.ts";
import { MAX_RPU_SIZE, type Rpu, RPU_TERMINATOR, RPU_TRAILER_SIZE } from "../syntax/rpu.ts";
import { doviT35 } from "../syntax/t35.ts";

/** `escaped`: an entry of an RPU file. `payload`: that without emulation prevention. `t35`: an AV1 T.35 message. */
export type Wrapping = "escaped" | "payload" | "t35";

/** Reads the RPUs of one stream or file in order, and runs the rules that need nothing but RPUs. */
export class RpuChecker {
  private readonly findings: Findings;
  private readonly structs: StructReader;
  /** The header and mapping of the first intact RPU. */
  first: { header: RpuHeader; mapping: RpuMapping | undefined } | undefined;
  /** Stands in for `first.header` where every RPU is damaged. */
  private damagedHeader: RpuHeader | undefined;
  /** Some RPU has compressed display management data. */
  isCompressed = false;
  private layer: "FEL" | "MEL" | undefined;
  private hasCm29 = false;
  private hasCm40 = false;

  private readonly decoder: RpuDecoder;
  private history: rules.RpuHistory | undefined;
  private last: Rpu | undefined;
  private lastBytes = new Uint8Array(1024);
  private lastSize = -1;
  // The decoder gives the same object for a part that is unchanged.
  private readonly cleanRpu: CleanRepeats<Rpu>;
  private readonly cleanHeader: CleanRepeats<RpuHeader>;
  private readonly cleanHead: CleanRepeats<Rpu>;
  private readonly cleanSignal: CleanRepeats<RpuSignal>;
  private readonly cleanBlocks: CleanRepeats<RpuBlock>;
  private readonly cleanLayout: CleanRepeats<RpuDmData>;

  constructor(findings: Findings, structs: StructReader) {
    this.findings = findings;
    this.structs = structs;
    this.decoder = new RpuDecoder(structs.open(this.lastBytes), !structs.inspecting);
    const context = { findings, structs };
    this.cleanRpu = new CleanRepeats(context);
    this.cleanHeader = new CleanRepeats(context);
    this.cleanHead = new CleanRepeats(context, (a, b) => a.header === b.header && a.mapping === b.mapping);
    this.cleanSignal = new CleanRepeats(context);
    this.cleanBlocks = new CleanRepeats(context);
    this.cleanLayout = new CleanRepeats(context, sameLayout);
  }

  /** The profile that the RPU headers imply; 0 if none does. */
  get profile(): number {
    const header = this.first?.header ?? this.damagedHeader;
    return header ? rpuProfile(header) : 0;
  }

  /** "FEL, CM v4.0". One RPU with a residual makes the whole layer a full one. */
  get detail(): string | undefined {
    const versions = [this.hasCm29 && "v2.9", this.hasCm40 && "v4.0"].filter(Boolean).join(" and ");
    return [this.layer, versions && `CM ${versions}`].filter(Boolean).join(", ") || undefined;
  }

  /** Checks the RPU in `bytes[start..end)`. Gives it only if its values can be trusted. */
  check(wrapping: Wrapping, bytes: Uint8Array, start: number, end: number, offset: number): Rpu | undefined {
    const rpu = this.isRepeat(bytes, start, end) ? this.last : this.read(wrapping, bytes, start, end, offset);
    if (!rpu) return undefined;
    const clean = this.cleanRpu.at();
    if (rpu === clean) return rpu;
    if (wrapping === "t35") this.findings.checkAll(rules.EMDF_RULES, this.decoder.container);
    if (clean && differsOnlyInBlockValues(rpu, clean)) {
      this.checkNewBlocks(rpu.dm!.cmv29, clean.dm!.cmv29);
      if (rpu.dm!.cmv40 !== clean.dm!.cmv40) this.checkNewBlocks(rpu.dm!.cmv40!, clean.dm!.cmv40);
    } else if (!this.checkWhole(rpu)) return undefined;
    this.cleanRpu.keep(rpu);
    return rpu;
  }

  /** Returns whether its values can be trusted. */
  private checkWhole(rpu: Rpu): boolean {
    const { findings } = this;
    findings.check(rules.rpuTerminator, rpu);
    findings.check(rules.rpuCrc, rpu);
    if (rpu.rpu_data_crc32 !== rpu.computed_crc32) {
      this.damagedHeader ??= rpu.header;
      return false;
    }
    findings.checkAll(rules.FRAMING_RULES, rpu);
    findings.check(rules.rpuType, rpu.header);
    if (rpu.header.rpu_type !== VDR_RPU_TYPE) return false;
    if (!this.cleanHead.find(rpu)) this.checkHead(rpu);
    if (rpu.dm) this.checkDm(rpu.dm);
    if (rpu.remaining.length > 0) {
      findings.skip("unknown-syntax", "some data of the Dolby Vision RPUs", "Its syntax is not known.");
    }
    this.checkHistory(rpu);
    return true;
  }

  private isRepeat(bytes: Uint8Array, start: number, end: number): boolean {
    if (end - start !== this.lastSize) return false;
    // The CRC is near the end, so RPUs that differ at all differ there.
    const { lastBytes } = this;
    for (let i = end - start - 1; i >= 0; i--) if (lastBytes[i] !== bytes[start + i]) return false;
    return true;
  }

  private read(wrapping: Wrapping, bytes: Uint8Array, start: number, end: number, offset: number): Rpu | undefined {
    const { decoder, structs } = this;
    this.lastSize = -1;
    let name = "rpu_data";
    let rpu: Rpu;
    try {
      if (wrapping === "t35") {
        name = "emdf_container";
        const container = doviT35(structs.open(bytes, start, end), decoder.container);
        if (structs.inspecting) structs.close(name, offset, { ...container });
        name = "rpu_data";
        rpu = decoder.contained(container);
      } else rpu = wrapping === "escaped" ? decoder.escaped(bytes, start, end) : decoder.payload(bytes, start, end);
    } catch (error) {
      if (!(error instanceof BitstreamError)) throw error;
      structs.close(name, offset);
      this.findings.check(rules.rpuSyntax, { field: error.field, message: `The RPU can't be read. ${error.message}` });
      if (wrapping === "t35" && name === "rpu_data") this.checkCrcAlone(decoder.container.emdf_payload);
      else if (wrapping !== "t35" && end - start <= MAX_RPU_SIZE) {
        const data = bytes.subarray(start + 1, end);
        this.checkCrcAlone(wrapping === "escaped" ? removeEmulationPrevention(data) : data);
      }
      return;
    }
    structs.close(name, offset, rpu);
    // The bytes are kept only once RPUs have begun to repeat.
    const repeats = rpu.rpu_data_crc32 === this.last?.rpu_data_crc32;
    if (repeats && !structs.inspecting && end - start <= this.lastBytes.length) {
      this.lastBytes.set(bytes.subarray(start, end));
      this.lastSize = end - start;
    }
    return this.last = rpu;
  }

  /** Where an unreadable RPU still has its end, the CRC tells damage from an unknown syntax. */
  private checkCrcAlone(data: Uint8Array): void {
    const at = data.findLastIndex((byte) => byte !== 0) + 1 - RPU_TRAILER_SIZE;
    if (at < 0 || data[at + 4] !== RPU_TERMINATOR) return;
    const rpu_data_crc32 = new DataView(data.buffer, data.byteOffset).getUint32(at);
    this.findings.check(rules.rpuCrc, { rpu_data_crc32, computed_crc32: crc32Mpeg2(data, 0, at) });
  }

  private checkHead(rpu: Rpu): void {
    const { findings } = this;
    const { header, mapping } = rpu;
    this.first ??= { header, mapping };
    if (!this.cleanHeader.find(header)) {
      findings.checkAll(rules.HEADER_RULES, header);
      findings.check(rules.profileConstant, { first: this.profile, now: rpuProfile(header) });
      this.cleanHeader.keep(header);
    }
    if (mapping) findings.checkAll(rules.MAPPING_RULES, { header, mapping });
    if (this.layer !== "FEL") this.layer = enhancementLayerType(rpu) ?? this.layer;
    this.cleanHead.keep(rpu);
  }

  private checkDm(dm: RpuDmData): void {
    const { findings } = this;
    findings.checkAll(rules.DM_RULES, dm);
    const { signal } = dm;
    if (signal) this.checkUnlessClean(rules.SIGNAL_RULES, signal, this.cleanSignal);
    this.checkUnlessClean(rules.LAYOUT_RULES, dm, this.cleanLayout);
    this.checkBlocks(dm.cmv29.blocks, 0);
    if (dm.cmv40) this.checkBlocks(dm.cmv40.blocks, dm.cmv29.blocks.length);
    if (dm.cmv40?.blocks.length) this.hasCm40 = true;
    // Compressed data may leave out a list that has only static blocks.
    else if (signal) this.hasCm29 = true;
  }

  private checkBlocks(blocks: readonly RpuBlock[], firstSlot: number): void {
    const { cleanBlocks } = this;
    for (let i = 0; i < blocks.length; i++) {
      if (cleanBlocks.find(blocks[i], firstSlot + i)) continue;
      this.checkBlock(blocks[i]);
      cleanBlocks.keep(blocks[i], firstSlot + i);
    }
  }

  private checkNewBlocks({ blocks }: RpuBlockList, clean: RpuBlockList | undefined): void {
    for (let i = 0; i < blocks.length; i++) if (blocks[i] !== clean?.blocks[i]) this.checkBlock(blocks[i]);
  }

  private checkBlock(block: RpuBlock): void {
    const { findings } = this;
    if (block.ext_dm_alignment_zero_bit !== undefined) findings.check(rules.blockPadding, block);
    switch (block.level) {
      case 1:
        findings.check(rules.level1Order, block);
        break;
      case 2:
        findings.check(rules.level2Weight, block);
        break;
      case 6:
        findings.checkAll(rules.LEVEL6_RULES, block);
        break;
      case 9:
        findings.check(rules.customPrimaries, block);
        break;
      case 10:
        findings.check(rules.customPrimaries, block);
        findings.checkAll(rules.LEVEL10_RULES, block);
        break;
      case 11:
        findings.checkAll(rules.LEVEL11_RULES, block);
    }
  }

  private checkHistory(rpu: Rpu): void {
    const { header, mapping, dm } = rpu;
    const history = this.history ??= { rpu, hasSequenceInfo: false, mappingIds: 0, hasSignal: false };
    history.rpu = rpu;
    this.findings.check(rules.earlierState, history);
    if (header.vdr_seq_info_present_flag) history.hasSequenceInfo = true;
    if (mapping && mapping.vdr_rpu_id <= rules.MAX_ID) history.mappingIds |= 1 << mapping.vdr_rpu_id;
    if (dm?.signal) history.hasSignal = true;
    else if (dm) this.isCompressed = true;
  }

  private checkUnlessClean<T>(list: readonly Rule<T>[], subject: T, clean: CleanRepeats<T>): void {
    if (clean.find(subject)) return;
    this.findings.checkAll(list, subject);
    clean.keep(subject);
  }
}

/** Whether an RPU is intact, and is the same as a clean one apart from the values in its blocks. Most RPUs are. */
function differsOnlyInBlockValues(rpu: Rpu, clean: Rpu): boolean {
  const { dm } = rpu;
  const cleanDm = clean.dm;
  return dm !== undefined && cleanDm !== undefined && rpu.header === clean.header && rpu.mapping === clean.mapping &&
    rpu.rpu_data_crc32 === rpu.computed_crc32 && rpu.rpu_terminator === clean.rpu_terminator &&
    rpu.rpu_alignment_zero_bit === 0 && rpu.remaining.length === 0 && dm.signal === cleanDm.signal &&
    dm.affected_dm_metadata_id === cleanDm.affected_dm_metadata_id &&
    dm.current_dm_metadata_id === cleanDm.current_dm_metadata_id &&
    dm.scene_refresh_flag === cleanDm.scene_refresh_flag && dm.cmv29.dm_alignment_zero_bit === 0 &&
    !dm.cmv40?.dm_alignment_zero_bit && sameLayout(dm, cleanDm);
}

function sameLayout(a: RpuDmData, b: RpuDmData): boolean {
  return !a.signal === !b.signal && sameBlockKinds(a.cmv29.blocks, b.cmv29.blocks) &&
    (a.cmv40 && b.cmv40 ? sameBlockKinds(a.cmv40.blocks, b.cmv40.blocks) : a.cmv40 === b.cmv40);
}

/** A clean layout has no opaque block, so the coded levels of those need no comparing. */
function sameBlockKinds(a: readonly RpuBlock[], b: readonly RpuBlock[]): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) {
    if (a[i] !== b[i] && (a[i].level !== b[i].level || a[i].length !== b[i].length)) return false;
  }
  return true;
}

import { findForbiddenPattern } from "../bits/zero_scan.ts";
import type { CheckContext } from "../media/checker.ts";
import { CleanRepeats } from "../media/clean_repeats.ts";
import type { Unit } from "../media/unit.ts";
import { DELIMITER_RULES } from "./rules/access_unit.ts";
import * as nalRules from "./rules/nal.ts";
import { accessUnitDelimiter, isVcl, Nal, NalHeader, nalUnitHeader } from "./syntax/nal.ts";
import type { UnitParser } from "./unit_parser.ts";

/** The slot after those of the headers that are kept. */
const OTHER_HEADER = 64 << 3;

/** Checks what a NAL unit holds without regard to its picture: its header, its byte patterns, and a delimiter. */
export class UnitChecker {
  /** Those of the base layer, by type and sub-layer. A stream has only a few. */
  private readonly cleanHeaders: CleanRepeats<NalHeader>;
  /** The pic_type of delimiters, by their one byte. */
  private readonly cleanDelimiters: CleanRepeats<number>;

  constructor(private readonly context: CheckContext, private readonly parser: UnitParser) {
    this.cleanHeaders = new CleanRepeats(context, undefined, OTHER_HEADER);
    this.cleanDelimiters = new CleanRepeats(context, undefined, 256);
  }

  /** The header of a unit that has two bytes or more. Units share the object, so don't change it. */
  header(unit: Unit): NalHeader {
    return this.cleanHeaders.at(headerSlot(unit)) ?? this.readHeader(unit);
  }

  /** Checks a unit's header and byte patterns. */
  check(unit: Unit, nal: NalHeader): void {
    const slot = headerSlot(unit);
    if (!this.cleanHeaders.at(slot)) {
      this.context.findings.checkAll(nalRules.NAL_HEADER_RULES, nal);
      if (slot !== OTHER_HEADER) this.cleanHeaders.keep(nal, slot);
    }
    if (unit.forbiddenAt >= 0 || !unit.inByteStream) this.checkBytes(unit, nal.nal_unit_type);
  }

  /** Checks an access unit delimiter, and returns its pic_type. */
  delimiter(unit: Unit, unitsBefore: number): number {
    const isUsual = unit.size === 3 && unit.end - unit.start === 3 && unitsBefore === 0;
    const byte = isUsual ? unit.bytes[unit.start + 2] : 0;
    const known = this.cleanDelimiters.at(byte);
    if (isUsual && known !== undefined) return known;
    const delimiter = { pic_type: 2 };
    this.parser.read(unit, "access_unit_delimiter", delimiter, accessUnitDelimiter);
    this.context.findings.checkAll(DELIMITER_RULES, { picType: delimiter.pic_type, unitsBefore });
    if (isUsual) this.cleanDelimiters.keep(delimiter.pic_type, byte);
    return delimiter.pic_type;
  }

  private readHeader(unit: Unit): NalHeader {
    const { structs } = this.context;
    const nal = new NalHeader();
    nalUnitHeader(structs.open(unit.bytes, unit.start, unit.end), nal);
    structs.close("nal_unit_header", unit.offset, { ...nal });
    return nal;
  }

  private checkBytes(unit: Unit, type: number): void {
    let at = unit.forbiddenAt;
    if (!unit.inByteStream) {
      // Muxers leave the zeros that followed a unit in the byte stream inside its length.
      const whole = unit.end - unit.start === unit.size;
      let end = unit.end;
      while (end > unit.start + 2 && unit.bytes[end - 1] === 0) end--;
      // Of picture data only the start is read, so its end is not judged even where it happens to be held.
      const zeros = unit.end - end + unit.trailingZeros;
      if (whole && zeros > 0 && !isVcl(type) && type <= Nal.SUFFIX_SEI) {
        this.context.findings.check(nalRules.lastByteIsNotZero, { type, zeros });
      }
      at = whole ? findForbiddenPattern(unit.bytes, unit.start, end) : -1;
    }
    if (at >= 0) this.context.findings.check(nalRules.noForbiddenPattern, { type, at });
  }
}

/** The type and sub-layer of a unit as one number, if all the other bits of its header are 0. */
function headerSlot({ bytes, start }: Unit): number {
  const bits = bytes[start] << 8 | bytes[start + 1];
  return bits & 0x81f8 ? OTHER_HEADER : bits >> 6 | bits & 7;
}

import { BitstreamError } from "../bits/coder.ts";
import { Unescaper } from "../bits/emulation.ts";
import type { BitReader } from "../bits/reader.ts";
import type { CheckContext } from "../media/checker.ts";
import { MAX_METADATA_UNIT_SIZE, MAX_UNIT_SIZE, type Unit } from "../media/unit.ts";
import type { Findings } from "../rule/findings.ts";
import { readable, trailingBits } from "./rules/nal.ts";

/** Reads structures from NAL units. One that can't be read becomes a finding, or is listed as not checked. */
export class UnitParser {
  private readonly context: CheckContext;
  private readonly unescaper = new Unescaper();
  private length = 0;

  constructor(context: CheckContext) {
    this.context = context;
  }

  /** A reader over the unit's payload, or its first `limit` bytes. It is valid until the next call. */
  open(unit: Unit, limit: number = MAX_UNIT_SIZE): BitReader {
    const start = unit.start + 2;
    this.length = this.unescaper.unescape(unit.bytes, start, limit < unit.end - start ? start + limit : unit.end);
    return this.reopen();
  }

  /** A reader over the bytes of the last `open`, from their start. */
  reopen(): BitReader {
    return this.context.structs.open(this.unescaper.bytes, 0, this.length, this.unescaper.words);
  }

  /** A copy of the unit's payload, less some bytes at its start and its end. Those must not be 0. */
  payload(unit: Unit, head: number = 0, tail: number = 0): Uint8Array {
    return this.unescaper.copy(unit.bytes, unit.start + 2 + head, unit.end - tail);
  }

  /** Reads a structure that fills its unit up to the trailing bits. Gives whether it could be read to its end. */
  read<T>(unit: Unit, name: string, struct: T, syntax: (io: BitReader, struct: T) => void): boolean {
    const reader = this.open(unit);
    try {
      syntax(reader, struct);
    } catch (error) {
      this.failed(name, unit.offset, error, unit);
      return false;
    }
    const stopBit = reader.lastOneBit();
    if (stopBit !== reader.position && unit.end - unit.start === unit.size) {
      this.context.findings.check(trailingBits, { name, end: reader.position, stopBit });
    }
    this.context.structs.close(name, unit.offset, struct);
    return true;
  }

  /** Reports why the structure that was opened last could not be read. */
  failed(
    name: string,
    offset: number,
    error: unknown,
    unit?: Unit,
    judge: Pick<Findings, "check"> = this.context.findings,
  ): void {
    if (!(error instanceof BitstreamError)) throw error;
    this.context.structs.close(name, offset);
    if (error.outOfData && unit && unit.end - unit.start < unit.size) return this.skipRest(name, unit);
    judge.check(readable, { field: error.field, message: `${name} can't be read. ${error.message}` });
  }

  /** Lists a structure whose unit is not all there to be read. */
  skipRest(name: string, unit: Unit): void {
    const { findings } = this.context;
    if (unit.encrypted) findings.skip("encrypted", `encrypted ${name}`, "Only the unencrypted parts are checked.");
    else {
      const limit = unit.end - unit.start;
      const size = limit >= MAX_METADATA_UNIT_SIZE
        ? `the limit of ${limit >> 20} MiB`
        : `the ${limit} bytes that are read of it`;
      findings.skip("over-limit", `an oversized ${name}`, `It is longer than ${size}.`);
    }
  }
}

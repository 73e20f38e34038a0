import type { BitReader } from "../../bits/reader.ts";
import type { CheckContext } from "../../media/checker.ts";
import type { HeldMessage } from "../access_unit.ts";
import * as rules from "../rules/sei.ts";
import type { UnitParser } from "../unit_parser.ts";

/** Reads the structure in an SEI payload. One that can't be read becomes a finding. */
export class PayloadReader {
  constructor(private readonly context: CheckContext, private readonly parser: UnitParser) {}

  read<T>(
    name: string,
    { payload, offset }: HeldMessage,
    struct: T,
    syntax: (io: BitReader, struct: T) => void,
    checkEnd: boolean = true,
  ): T | undefined {
    const { structs } = this.context;
    const reader = structs.open(payload);
    try {
      syntax(reader, struct);
    } catch (error) {
      return void this.parser.failed(name, offset, error);
    }
    if (checkEnd) this.checkEnd(name, reader);
    structs.close(name, offset, struct);
    return struct;
  }

  /** Checks what follows the last field. */
  checkEnd(name: string, reader: BitReader): void {
    if (reader.bitsLeft === 0) return;
    const end = { name, end: reader.position, stopBit: reader.lastOneBit() };
    this.context.findings.checkAll(rules.PAYLOAD_END_RULES, end);
  }
}

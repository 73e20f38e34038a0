import { BitstreamError } from "../bits/coder.ts";
import type { BitReader } from "../bits/reader.ts";
import type { Unit } from "../media/unit.ts";
import type { Findings } from "../rule/findings.ts";
import type { Rule } from "../rule/rule.ts";
import { type ObuEnd, obuSyntax, trailingBits } from "./rules/obu.ts";
import { ObuHeader, obuName } from "./syntax/obu.ts";

/** The OBU that is being checked. One object serves a whole stream. */
export class CurrentObu {
  readonly header: ObuHeader = new ObuHeader();
  /** What was parsed of the payload, for `inspect`. */
  value: object | undefined;

  /** `io` reads from the OBU's first byte. */
  constructor(public unit: Unit, public io: BitReader) {}

  /** All of the OBU was delivered. */
  get isWhole(): boolean {
    return this.unit.end - this.unit.start === this.unit.size;
  }

  /** The index in `unit.bytes` of the next byte to read. */
  get index(): number {
    return this.unit.start + (this.io.position >> 3);
  }

  /** Reports why reading stopped, unless that was only the end of what was delivered. Rethrows any other error. */
  reportStop(error: unknown, findings: Findings): void {
    if (!(error instanceof BitstreamError)) throw error;
    if (error.outOfData && !this.isWhole) {
      return findings.skip(
        "header-hidden",
        "AV1 headers that are encrypted, or longer than the part of an OBU that is read",
        "Decrypt the file, or use --deep.",
      );
    }
    findings.check(obuSyntax, {
      field: error.field,
      message: `The ${obuName(this.header.obu_type)} can't be read. ${error.message}`,
    });
  }

  /** Checks that only trailing bits follow what was read. Gives false if they don't. */
  checkEnd(findings: Findings, rule: Rule<ObuEnd> = trailingBits): boolean {
    const { position } = this.io;
    const lastOneBit = this.io.lastOneBit();
    if (!this.isWhole || lastOneBit === position) return true;
    findings.check(rule, { obu_type: this.header.obu_type, position, lastOneBit });
    return false;
  }

  /**
   * The same for a payload of unknown length, which ends at its last 1 bit. If it is of whole bytes, that bit starts a
   * byte.
   */
  checkOpenEnd(findings: Findings, ofBytes: boolean, rule: Rule<ObuEnd> = trailingBits): void {
    const { io } = this;
    const lastOneBit = io.lastOneBit();
    const found = lastOneBit >= io.position && (!ofBytes || (lastOneBit & 7) === 0);
    if (found || !this.isWhole) return;
    findings.check(rule, { obu_type: this.header.obu_type, position: io.position + io.bitsLeft, lastOneBit });
  }
}

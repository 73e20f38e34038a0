import { sameBytes } from "../bits/bytes.ts";
import { fieldName } from "../bits/coder.ts";
import type { CheckContext } from "../media/checker.ts";
import { CleanRepeats } from "../media/clean_repeats.ts";
import type { Unit } from "../media/unit.ts";
import type { CurrentObu } from "./current_obu.ts";
import { bufferDelayRange, OPERATING_POINT_RULES, unusedDelayRange } from "./rules/operating_point.ts";
import type { SequenceChange } from "./rules/order.ts";
import { MAX_SEQ_PROFILE, seqProfile, SEQUENCE_HEADER_RULES } from "./rules/sequence_header.ts";
import { SequenceHeader, sequenceHeader } from "./syntax/sequence_header.ts";

/** The fields of operating_parameters_info(), which may change within a coded video sequence. */
const OPERATING_PARAMETERS = ["decoder_buffer_delay", "encoder_buffer_delay", "low_delay_mode_flag"];

/** Reads sequence headers and checks each by itself. */
export class SequenceHeaderChecker {
  private readonly clean: CleanRepeats<Unit, { bytes: Uint8Array; header: SequenceHeader }>;
  /** The latest header with a decoder model, until its frames show whether they use it. */
  private modelled: { header: SequenceHeader; byte: number; picture: number } | undefined;
  private readonly unusedDelayRange = unusedDelayRange();

  constructor(private readonly context: CheckContext) {
    this.clean = new CleanRepeats(context, (kept, { bytes, start, end }) => sameBytes(kept.bytes, bytes, start, end));
  }

  /** Gives the header, or nothing for a profile whose syntax is not known. Throws a BitstreamError. */
  read(obu: CurrentObu): SequenceHeader | undefined {
    const { findings } = this.context;
    const { bytes, start, end } = obu.unit;
    const known = this.clean.find(obu.unit);
    if (known) return this.awaitFrames(known.header);
    const header = new SequenceHeader();
    try {
      sequenceHeader(obu.io, header);
    } finally {
      findings.check(seqProfile, header);
    }
    obu.value = header;
    if (header.seq_profile > MAX_SEQ_PROFILE) return undefined;
    obu.checkEnd(findings);
    findings.checkAll(SEQUENCE_HEADER_RULES, header);
    findings.checkAll(OPERATING_POINT_RULES, header.operating_points);
    this.clean.keep({ bytes: bytes.slice(start, end), header });
    return this.awaitFrames(header);
  }

  /** Call after each temporal unit, and at the end of the stream. It moves the location of findings. */
  checkDelays(lacksRemovalTimes: boolean): void {
    if (!this.modelled) return;
    const { header, byte, picture } = this.modelled;
    const rule = lacksRemovalTimes ? this.unusedDelayRange : bufferDelayRange;
    this.context.findings.at(byte, picture).check(rule, header.operating_points);
    this.modelled = undefined;
  }

  /** A repeated header waits too, since the frames after it may use the model where earlier ones did not. */
  private awaitFrames(header: SequenceHeader): SequenceHeader {
    const { byte, picture } = this.context.findings;
    if (header.decoder_model_info_present_flag) this.modelled = { header, byte, picture };
    return header;
  }
}

/** The first field in which two sequence headers, or parts of them, differ. The operating parameters don't count. */
export function firstDifference(before: object, after: object, index?: number): SequenceChange | undefined {
  if (before === after) return undefined;
  for (const [name, value] of Object.entries(after)) {
    const old = (before as Record<string, unknown>)[name];
    if (value === old || OPERATING_PARAMETERS.includes(name)) continue;
    if (typeof value === "number") return { field: fieldName(name, index), before: old as number, after: value };
    const change = firstDifference(old as object, value, Array.isArray(after) ? Number(name) : index);
    if (change) return change;
  }
}

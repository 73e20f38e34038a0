// The bytes around the contents of an RPU.
import { expectEqual, expectRange } from "../../rule/expect.ts";
import { detectedRule, type Rule, rule, type Violation } from "../../rule/rule.ts";
import { VDR_RPU_TYPE } from "../syntax/header.ts";
import { type Rpu, RPU_PREFIX, RPU_TERMINATOR } from "../syntax/rpu.ts";
import type { DoviT35 } from "../syntax/t35.ts";
import { BOTH, DOVI_TOOL, FFMPEG, PRACTICE, REMAKE } from "./sources.ts";

const DAMAGED =
  "The RPU is damaged. Take the RPUs from an intact copy with `codeclint dovi extract-rpu` and inject them again.";

export const rpuSyntax: Rule<Violation> = detectedRule({
  id: "dovi/rpu-syntax",
  ...BOTH.shall(),
  summary: "An RPU can be read to its end.",
  hint: DAMAGED,
});

export const rpuCrc: Rule<Pick<Rpu, "rpu_data_crc32" | "computed_crc32">> = rule({
  id: "dovi/rpu-crc",
  ...BOTH.shall(),
  summary: "The CRC of an RPU matches its data.",
  hint: DAMAGED,
  check({ rpu_data_crc32, computed_crc32 }, report): void {
    if (rpu_data_crc32 === computed_crc32) return;
    const expected = `${hex(computed_crc32)}, the CRC of the RPU's data`;
    report({ field: "rpu_data_crc32", actual: hex(rpu_data_crc32), expected });
  },
});

export const rpuTerminator: Rule<Rpu> = rule({
  id: "dovi/rpu-terminator",
  ...BOTH.shall(),
  summary: "An RPU ends with the byte 0x80, and only zeros follow it.",
  hint: DAMAGED,
  check: (rpu, report) => expectEqual(report, "rpu_terminator", rpu.rpu_terminator, RPU_TERMINATOR),
});

/** The rules for an RPU whose CRC is right. */
export const FRAMING_RULES: readonly Rule<Rpu>[] = [
  rule({
    id: "dovi/rpu-prefix",
    ...BOTH.shall(),
    summary: "An RPU starts with the byte 25.",
    hint: DAMAGED,
    check: (rpu, report) => expectEqual(report, "rpu_nal_prefix", rpu.rpu_nal_prefix, RPU_PREFIX),
  }),
  rule({
    id: "dovi/rpu-alignment-bits",
    ...DOVI_TOOL.practice(),
    summary: "The bits that align the parts of an RPU are 0.",
    hint: REMAKE,
    check({ rpu_alignment_zero_bit, remaining, dm }, report): void {
      // Data of unknown meaning may start inside a byte.
      if (remaining.length === 0) expectEqual(report, "rpu_alignment_zero_bit", rpu_alignment_zero_bit, 0);
      if (dm) expectEqual(report, "dm_alignment_zero_bit", dm.cmv29.dm_alignment_zero_bit, 0);
      if (dm?.cmv40) expectEqual(report, "dm_alignment_zero_bit", dm.cmv40.dm_alignment_zero_bit, 0);
    },
  }),
  rule({
    id: "dovi/rpu-unknown-data",
    ...FFMPEG.practice(),
    severity: "info",
    summary: "The CRC of an RPU comes right after its last known structure.",
    hint: "Real profile 10 streams have this. FFmpeg drops such an RPU; dovi_tool and codeclint keep the bytes.",
    check({ remaining, header }, report): void {
      if (remaining.length === 0 || header.rpu_type !== VDR_RPU_TYPE) return;
      const message = `The RPU has data of unknown meaning before its CRC: ${remaining.length} bytes.`;
      report({ field: "remaining", actual: remaining.length, message });
    },
  }),
];

export const emdfHeader: Rule<DoviT35> = rule({
  id: "dovi/emdf-header",
  ...BOTH.shall(),
  summary: "In AV1, the EMDF container of an RPU starts with the fixed values of Dolby Vision.",
  hint: "Run `codeclint dovi extract-rpu` and then `codeclint dovi inject-rpu`, which writes a new EMDF " +
    "container.",
  check(m, report): void {
    expectEqual(report, "emdf_version", m.emdf_version, 0);
    expectEqual(report, "key_id", m.key_id, 6);
    expectEqual(report, "emdf_payload_id", m.emdf_payload_id, 31);
    if (m.emdf_payload_id === 31) expectEqual(report, "emdf_payload_id_ext", m.emdf_payload_id_ext, 225);
    expectEqual(report, "smploffste", m.smploffste, 0);
    expectEqual(report, "duratione", m.duratione, 0);
    expectEqual(report, "groupide", m.groupide, 0);
    expectEqual(report, "codecdatae", m.codecdatae, 0);
    expectEqual(report, "discard_unknown_payload", m.discard_unknown_payload, 1);
  },
});

export const EMDF_RULES: readonly Rule<DoviT35>[] = [
  emdfHeader,
  rule({
    id: "dovi/emdf-payload-size",
    ...FFMPEG.practice(),
    summary: "In AV1, an RPU has at most 512 bytes.",
    hint: "FFmpeg drops a larger RPU. Leave out some trims.",
    check: (m, report) => expectRange(report, "emdf_payload_size", m.emdf_payload.length, 0, 512),
  }),
  rule({
    id: "dovi/emdf-protection",
    ...FFMPEG.practice(),
    summary: "In AV1, the EMDF container of an RPU ends with the fixed values of Dolby Vision.",
    hint: "FFmpeg drops such an RPU. Run `codeclint dovi extract-rpu` and then `codeclint dovi inject-rpu`.",
    check(m, report): void {
      expectEqual(report, "emdf_payload_id_end", m.emdf_payload_id_end, 0);
      expectEqual(report, "protection_length_primary", m.protection_length_primary, 1);
      expectEqual(report, "protection_length_secondary", m.protection_length_secondary, 0);
      expectEqual(report, "protection_bits_primary", m.protection_bits_primary, 0);
    },
  }),
];

/** The subject is the number of bytes before the first start code, if they are not all zeros. */
export const fileStart: Rule<number> = rule({
  id: "dovi/rpu-file-start",
  ...PRACTICE.practice(),
  summary: "An RPU file starts with a start code.",
  hint: "The file was probably cut inside an RPU, so every frame number is off by one or more.",
  check(size, report): void {
    if (size > 0) report({ actual: size, message: `The first start code is at byte ${size}, after other data.` });
  },
});

function hex(crc: number): string {
  return `0x${crc.toString(16).padStart(8, "0")}`;
}

// The fields of an HDR10+ message outside its windows.
import { citations } from "../../rule/citation.ts";
import { detectedRule, type Report, type Rule, rule, type Violation } from "../../rule/rule.ts";
import { whyNoProfile } from "../profile.ts";
import { HDR10PLUS_MAX_PAYLOAD_SIZE } from "../syntax/t35.ts";
import { expectWithin, type MessageSubject, reportField, SOURCE } from "./subject.ts";

/** Sizes in bytes, from `application_version` on. */
export interface PayloadSize {
  size: number;
  /** What the fields take. */
  used: number;
}

export const payloadTruncated: Rule<Violation> = detectedRule({
  id: "hdr10plus/payload-truncated",
  ...citations("CTA-861 Annex S").shall(),
  summary: "An HDR10+ payload holds every field that its counts and flags require.",
  hint: "Decoders drop the message. Inject the metadata again from its JSON.",
});

export const payloadSize: Rule<PayloadSize> = rule({
  id: "hdr10plus/payload-size",
  ...citations("CTA-861 Annex S").shall(),
  summary: "An HDR10+ payload has at most 907 bytes from application_version on.",
  hint: "FFmpeg refuses a larger one. Only trailing bytes or an oversized matrix can make it so.",
  check({ size }, report): void {
    if (size <= HDR10PLUS_MAX_PAYLOAD_SIZE) return;
    const expected = `at most ${HDR10PLUS_MAX_PAYLOAD_SIZE}`;
    const message = `The HDR10+ payload has ${size} bytes after its header; it must have ${expected}.`;
    report({ actual: size, expected, message });
  },
});

export const trailingBytes: Rule<PayloadSize> = rule({
  id: "hdr10plus/trailing-bytes",
  ...citations("CTA-861 Annex S").practice(),
  summary: "No bytes follow the last field of an HDR10+ payload.",
  hint: "A count or a flag may be wrong, so that decoders misread the fields. Inject the metadata again.",
  check({ size, used }, report): void {
    if (size <= used) return;
    const bytes = size - used === 1 ? "1 byte follows" : `${size - used} bytes follow`;
    report({ actual: size - used, message: `${bytes} the last field of the HDR10+ message.` });
  },
});

export const applicationVersion: Rule<MessageSubject> = rule({
  id: "hdr10plus/application-version",
  ...SOURCE.shall(),
  summary: "application_version is 0 or 1.",
  hint: "Decoders drop a message of another version. Write 1, which profiles A and B use.",
  check(subject, report): void {
    expectWithin(report, subject, "application_version", subject.metadata.application_version, 0, 1);
  },
});

export const windowCount: Rule<MessageSubject> = rule({
  id: "hdr10plus/num-windows",
  ...SOURCE.shall(),
  summary: "A message has one to three processing windows.",
  hint: "The whole picture counts as the first window.",
  check(subject, report): void {
    expectWithin(report, subject, "num_windows", subject.metadata.num_windows, 1, 3);
  },
});

export const targetLuminance: Rule<MessageSubject> = rule({
  id: "hdr10plus/target-luminance-range",
  ...SOURCE.shall(),
  summary: "The targeted display's maximum luminance is at most 10000 cd/m².",
  hint: "It is in whole cd/m², unlike the other luminances of the message.",
  check(subject, report): void {
    const target = subject.metadata.targeted_system_display_maximum_luminance;
    expectWithin(report, subject, "targeted_system_display_maximum_luminance", target, 0, 10000);
  },
});

export const matrixSize: Rule<MessageSubject> = rule({
  id: "hdr10plus/peak-matrix-size",
  ...SOURCE.shall(),
  summary: "A peak luminance matrix has 2 to 25 rows and 2 to 25 columns.",
  hint: "Resample the matrix, or set its flag to 0. Profiles A and B have no matrix.",
  check(subject, report): void {
    const m = subject.metadata;
    if (m.targeted_system_display_actual_peak_luminance_flag) {
      const rows = m.num_rows_targeted_system_display_actual_peak_luminance;
      expectMatrixSize(
        report,
        subject,
        "targeted_system",
        rows,
        m.num_cols_targeted_system_display_actual_peak_luminance,
      );
    }
    if (m.mastering_display_actual_peak_luminance_flag) {
      const rows = m.num_rows_mastering_display_actual_peak_luminance;
      expectMatrixSize(report, subject, "mastering", rows, m.num_cols_mastering_display_actual_peak_luminance);
    }
  },
});

export const version1Windows: Rule<MessageSubject> = rule({
  id: "hdr10plus/version-1-windows",
  ...SOURCE.shall(),
  summary: "A version 1 message has one processing window.",
  hint: "Only version 0 can have several windows. Keep the first one.",
  check(subject, report): void {
    const { application_version, num_windows } = subject.metadata;
    if (application_version !== 1 || num_windows <= 1) return;
    reportField(report, subject, "num_windows", num_windows, "1 when application_version is 1");
  },
});

export const version1Matrices: Rule<MessageSubject> = rule({
  id: "hdr10plus/version-1-matrices",
  ...SOURCE.shall(),
  summary: "A version 1 message has no peak luminance matrix.",
  hint: "Only version 0 has the matrices. Leave them out.",
  check(subject, report): void {
    const m = subject.metadata;
    if (m.application_version !== 1) return;
    const expected = "0 when application_version is 1";
    if (m.targeted_system_display_actual_peak_luminance_flag === 1) {
      reportField(report, subject, "targeted_system_display_actual_peak_luminance_flag", 1, expected);
    }
    if (m.mastering_display_actual_peak_luminance_flag === 1) {
      reportField(report, subject, "mastering_display_actual_peak_luminance_flag", 1, expected);
    }
  },
});

export const inProfile: Rule<MessageSubject> = rule({
  id: "hdr10plus/no-profile",
  ...citations("HDR10+ profiles A and B").practice(),
  severity: "info",
  summary: "A message is in profile A (no curve, target luminance 0) or B (1 to 9 anchors, target luminance above 0).",
  hint: "Devices may ignore such metadata. Give it both a curve and a target luminance, or neither.",
  check({ metadata }, report): void {
    const reason = whyNoProfile(metadata);
    if (reason !== undefined) {
      report({ message: `The HDR10+ metadata is in neither profile A nor B: it has ${reason}.` });
    }
  },
});

export const SIZE_RULES: readonly Rule<PayloadSize>[] = [payloadSize, trailingBytes];
export const MESSAGE_RULES: readonly Rule<MessageSubject>[] = [
  applicationVersion,
  windowCount,
  targetLuminance,
  matrixSize,
  version1Windows,
  version1Matrices,
  inProfile,
];

function expectMatrixSize(
  report: Report,
  subject: MessageSubject,
  display: string,
  rows: number,
  columns: number,
): void {
  expectWithin(report, subject, `num_rows_${display}_display_actual_peak_luminance`, rows, 2, 25);
  expectWithin(report, subject, `num_cols_${display}_display_actual_peak_luminance`, columns, 2, 25);
}

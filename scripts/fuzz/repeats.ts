// What repeats a clean part of a stream is not checked again. That must never change a report.
import { concatBytes } from "../../lib/bits/bytes.ts";
import { validate, type ValidationReport } from "../../mod.ts";
import { BadResult, type Case } from "./case.ts";

/** Checks a seed twice and then mutated, with the shortcuts and without: an inspector turns them off. */
export async function fuzzRepeats(c: Case): Promise<ValidationReport> {
  const seed = c.seed("hevc", "hevc", "av1", "dovi-video", "hdr10plus-video", "rpu", "good-rpu");
  const input = concatBytes([seed.bytes, seed.bytes, c.mutate(seed)]);
  c.onInput?.("the three joined", input);
  const report = await validate(input, seed.options);
  const thorough = await validate(input, { ...seed.options, inspector(): void {} });
  if (JSON.stringify(report) !== JSON.stringify(thorough)) throw new BadResult("An inspector changes the report.");
  return report;
}

import { BrightnessSeries } from "../dovi/checkers/brightness.ts";
import { RpuChecker } from "../dovi/checkers/rpu_checker.ts";
import { RpuFileReader } from "../dovi/rpu_file.ts";
import { fileStart } from "../dovi/rules/framing.ts";
import { findBlock } from "../dovi/syntax/dm.ts";
import type { SidecarContext, SidecarSummary } from "../media/checker.ts";
import type { ByteSource } from "../media/source.ts";

/** Checks an RPU file. The `picture` of a finding is the frame number. */
export async function checkRpuFile(source: ByteSource, context: SidecarContext): Promise<SidecarSummary> {
  const { findings } = context;
  const reader = new RpuFileReader(source);
  const rpus = new RpuChecker(findings, context.structs);
  const brightness = context.series ? new BrightnessSeries() : undefined;
  while (await reader.fill()) {
    while (reader.next()) {
      findings.at(reader.offset, reader.index);
      const rpu = rpus.check("escaped", reader.bytes, reader.start, reader.end, reader.offset);
      const level1 = brightness && findBlock(rpu?.dm, 1);
      if (level1) brightness.add(reader.index, level1);
    }
  }
  findings.at(0).check(fileStart, reader.leadingGarbage);
  findings.skip(
    "context-missing",
    "the RPUs against their video: count, base layer, active area, static metadata and level",
    "An RPU file has no video. Validate the stream that carries them.",
  );
  const profile = rpus.profile === 0 ? "unknown" : `${rpus.profile}`;
  return {
    pictures: reader.index + 1,
    profiles: [{ standard: "dovi", profile, conforms: findings.conformsTo("dovi"), detail: rpus.detail }],
    series: brightness?.finish() ?? [],
    hdr: "Dolby Vision",
  };
}

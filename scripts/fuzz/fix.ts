// Fixes a damaged file. The result must be a refusal, or a file with the same picture data.
import { isDeepStrictEqual } from "node:util";
import { holdsTileData } from "../../lib/av1/syntax/obu.ts";
import { isVcl } from "../../lib/hevc/syntax/nal.ts";
import { MemorySink } from "../../lib/media/memory_sink.ts";
import * as api from "../../mod.ts";
import { demuxed } from "../vectors/container/demuxed.ts";
import { BadResult, type Case, expectClean } from "./case.ts";

const KINDS = ["hevc", "hevc", "av1", "av1", "mp4", "matroska", "mp4-film", "matroska-film", "dovi-video"];
const DISPLAY = "G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,1)";

export async function fuzzFix(c: Case, require: string[] | undefined): Promise<unknown> {
  const input = c.mutated(...KINDS);
  const output = new MemorySink();
  const report = await api.fix(input, output, {
    require,
    unsafe: c.oneIn(2),
    masterDisplay: c.maybe(DISPLAY, 6),
    maxCll: c.maybe("1000,400", 6),
    transfer: c.maybe(c.pick([1, 13, 16, 18]), 6),
    range: c.maybe("full" as const, 10),
    level: c.maybe(c.pick(["2", "4.1", "6"]), 10),
    tag: c.maybe(c.pick(["hvc1", "hev1", "dvh1"] as const), 12),
    onWarning: expectClean,
  });
  if (report.changes.length === 0) {
    if (!isDeepStrictEqual(output.bytes, input)) throw new BadResult("The output differs, and no change says so.");
  } else if (!isDeepStrictEqual(await pictureData(input), await pictureData(output.bytes))) {
    throw new BadResult("The picture data has changed.");
  }
  return report;
}

async function pictureData(file: Uint8Array): Promise<Uint8Array[][]> {
  const { tracks } = await demuxed(file, { wholeUnits: true });
  return tracks.map(({ codec, units }) =>
    units.map(({ bytes }) => bytes)
      .filter(([first = 0xff]) => codec === "hevc" ? isVcl(first >> 1 & 63) : holdsTileData(first >> 3 & 15))
  );
}

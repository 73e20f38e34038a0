import type { ContainerFormat } from "../../../container/track.ts";
import type { SampleEntry } from "../../../media/sample.ts";
import { listOr } from "../../../rule/expect.ts";
import { preferHvc1 } from "../../carriage/fixes.ts";
import { APPLE, type TargetRule, targetRule } from "./define.ts";

const CONTAINER_NAMES: Readonly<Record<ContainerFormat, string>> = {
  "hevc": "a raw stream",
  "obu": "a raw stream",
  "av1-annexb": "a raw stream",
  "ivf": "IVF",
  "mp4": "an MP4 file without fragments",
  "matroska": "Matroska",
  "mpegts": "MPEG-TS",
};

export const container: TargetRule<{ format: ContainerFormat; fragmented: boolean }> = targetRule({
  id: "target/container",
  ...APPLE.shall("1.5"),
  summary: "The video is in fragmented MP4.",
  hint:
    "Package it, and validate the init segment with its media segments. FFmpeg 5.1 drops the Dolby Vision record, " +
    'but packages other video: "ffmpeg -i IN -c copy -tag:v hvc1 -f hls -hls_playlist_type vod ' +
    '-hls_segment_type fmp4 -hls_segment_options movflags=+skip_sidx out.m3u8". Leave out -tag:v for AV1.',
  test: ({ fragmentedMp4 }, { format, fragmented }) =>
    fragmentedMp4 && !fragmented ? { wanted: "fragmented MP4", found: CONTAINER_NAMES[format] } : undefined,
});

export const ENTRY_RULES: readonly TargetRule<SampleEntry>[] = [
  targetRule({
    id: "target/sample-entry",
    ...APPLE.should("1.10"),
    summary: "The HEVC sample entry is one that keeps the parameter sets out of the samples.",
    hint: "FFmpeg writes hev1 unless it is given -tag:v hvc1.",
    test({ sampleEntries }, { type, mp4 }) {
      if (!sampleEntries || !mp4?.boxes.includes("hvcC") || sampleEntries.includes(type)) return;
      return { wanted: `the sample entry ${listOr(sampleEntries)}`, found: type };
    },
    fix: preferHvc1,
  }),
  targetRule({
    id: "target/encryption",
    ...APPLE.shall("13.7, 13.11"),
    summary: "Encrypted video uses the required scheme and pattern.",
    hint: "Package it again with the cbcs scheme.",
    test({ encryption }, { mp4 }) {
      if (!encryption || !mp4?.protection) return;
      const { scheme_type, crypt_byte_block, skip_byte_block } = mp4.protection;
      const wanted = `${encryption.scheme} encryption in the pattern ${encryption.crypt}:${encryption.skip}`;
      const found = `${scheme_type} encryption in the pattern ${crypt_byte_block}:${skip_byte_block}`;
      return found === wanted ? undefined : { field: "scheme_type", wanted, found };
    },
  }),
];

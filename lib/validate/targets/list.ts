/** One form that `--require` takes. */
export interface TargetInfo {
  /** The name, with its variable parts in capitals and its optional parts in brackets. */
  readonly form: string;
  /** What it asks for, in one line. */
  readonly summary: string;
}

/** Every target that `--require` and the `require` option take. */
export const TARGETS: readonly TargetInfo[] = [
  {
    form: "hevc[:PROFILE][@LEVEL[:TIER]]",
    summary: "HEVC that such a decoder can play: hevc:main10@5.1, hevc@4.1:high.",
  },
  { form: "av1[:PROFILE][@LEVEL[:TIER]]", summary: "AV1 that such a decoder can play: av1:main@5.1." },
  { form: "hdr10", summary: "PQ and BT.2020 in at least 10 bits, with a valid mastering display." },
  { form: "hdr10plus[:a|:b]", summary: "HDR10+ metadata. With :a or :b, every message must be of that profile." },
  { form: "st2094-40", summary: "HDR10+ metadata that also meets the SMPTE constraints that most real files break." },
  {
    form: "dovi[:PROFILE][@LEVEL]",
    summary: "Dolby Vision, with a matching base layer and record: dovi:8.1, dovi:5@7.",
  },
  { form: "apple-hls", summary: "The video items of the HLS Authoring Specification for Apple Devices." },
  { form: "uhd-bluray", summary: "The video constraints of Ultra HD Blu-ray, as x265 has them." },
];

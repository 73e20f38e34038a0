// The spread of encoder settings that must validate.

export interface Encode {
  encoder: "x265" | "aomenc" | "SvtAv1EncApp" | "rav1e";
  settings: string;
  /** The source's pixel format. Default: yuv420p. */
  format?: string;
  /** Errors that this encode really has, each with its cause. An encoder that has been mended may lack them. */
  faults?: Readonly<Record<string, string>>;
}

const VBV = "--hrd --vbv-maxrate 300 --vbv-bufsize 300 --keyint 12";
const X265_HDR10 = "-D 10 --colorprim bt2020 --transfer smpte2084 --colormatrix bt2020nc --max-cll 1000,400 " +
  "--master-display G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,50)";
const TEN_BITS = "yuv420p10le";

const each = (encoder: Encode["encoder"], ...list: (string | Omit<Encode, "encoder">)[]): Encode[] =>
  list.map((entry) => typeof entry === "string" ? { encoder, settings: entry } : { encoder, ...entry });

export const ENCODES: readonly Encode[] = [
  ...each(
    "x265",
    "--keyint 12",
    "--preset slow --weightb",
    "--bframes 0 --ref 4 --weightp --no-wpp",
    "--bframes 8 --b-adapt 0 --ref 5 --rc-lookahead 10 --keyint 20",
    "--bframes 4 --b-adapt 0 --no-b-pyramid --temporal-layers --aud",
    "--radl 2 --no-open-gop --keyint 12 --min-keyint 12 --no-scenecut",
    "--slices 2 --ctu 16 --tskip --scaling-list default --hash 1",
    "--interlace tff",
    "--intra-refresh --keyint 12",
    "--opt-qp-pps --opt-ref-list-length-pps --repeat-headers --keyint 8",
    "-D 12 --keyint 1",
    "-D 10 --atc-sei 18 --colorprim bt2020 --transfer bt2020-10 --colormatrix bt2020nc",
    `${X265_HDR10} --repeat-headers --keyint 12`,
    `${VBV} --crf 20`,
    `${VBV} --bitrate 300 --strict-cbr --no-info`,
    `${VBV} --hrd-concat --no-open-gop --aud --no-info`,
    { settings: "-D 10", format: "yuv422p10le" },
    { settings: "--lossless --frames 2", format: "yuv444p" },
    { settings: "--keyint 12", format: "gray" },
    {
      settings: "--hrd --vbv-maxrate 3000 --vbv-bufsize 300 --bitrate 3000 --qpmin 30",
      faults: { "hevc/cpb-overflow": "x265 declares a constant rate, and writes filler data only with --strict-cbr." },
    },
    {
      settings: `${VBV} --keyint 1`,
      faults: {
        "hevc/cpb-underflow": "x265 puts 2 kB of settings in each key frame, and leaves SEI out of its count.",
      },
    },
    {
      settings: `${VBV} --single-sei`,
      faults: { "hevc/unreadable": "x265 3.5 garbles the message sizes. FFmpeg refuses them too." },
    },
  ),
  ...each(
    "aomenc",
    "--kf-max-dist=12",
    "--rt --end-usage=cbr --target-bitrate=200 --lag-in-frames=0",
    "--error-resilient=1 --tile-columns=1 --num-tile-groups=2 --sb-size=64",
    "--enable-fwd-kf=1 --kf-max-dist=16 --kf-min-dist=16",
    "--sframe-dist=8 --lag-in-frames=0",
    "--superres-mode=1 --superres-denominator=12 --superres-kf-denominator=12",
    "--resize-mode=1 --resize-denominator=12 --resize-kf-denominator=8",
    "--film-grain-test=1 --deltaq-mode=2 --aq-mode=1",
    "--timing-info=constant",
    {
      settings: "--timing-info=model",
      faults: {
        "av1/presentation-time-order": "libaom repeats the last time for show_existing_frame: 0, 1, 2, 2, 4, 4.",
        "av1/display-frame-late":
          "libaom's removal times are 1, 3, 5, 7, two ticks a frame, while it shows one a tick.",
      },
    },
    {
      settings: "--monochrome",
      faults: {
        "container/av1c-fields": "mkvmerge writes subsampling 0, 0 into av1C, where the standard infers 1, 1.",
      },
    },
    "--limit=1",
    "--lossless=1 --limit=2",
    {
      settings:
        "--bit-depth=10 --color-primaries=bt2020 --transfer-characteristics=smpte2084 --matrix-coefficients=bt2020ncl",
      format: TEN_BITS,
    },
    { settings: "--profile=1", format: "yuv444p" },
    { settings: "--profile=2 --bit-depth=10", format: "yuv422p10le" },
  ),
  ...each(
    "SvtAv1EncApp",
    "--keyint 12",
    "--hierarchical-levels 3 --irefresh-type 1 --keyint 16",
    "--pred-struct 1 --rc 2 --tbr 200",
    "--film-grain 8 --tile-columns 1 --scm 1",
    {
      settings:
        "--input-depth 10 --enable-hdr 1 --color-primaries 9 --transfer-characteristics 16 --matrix-coefficients 9 " +
        "--content-light 1000,400 --mastering-display G(0.265,0.69)B(0.15,0.06)R(0.68,0.32)WP(0.3127,0.329)L(1000,0.005)",
      format: TEN_BITS,
    },
  ),
  ...each(
    "rav1e",
    "--keyint 12 --min-keyint 12",
    "--low-latency --switch-frame-interval 8",
    "--tiles 2 --bitrate 200",
    "--still-picture --limit 1",
    {
      settings: "--primaries BT2020 --transfer SMPTE2084 --matrix BT2020NCL --content-light 1000,400 " +
        "--mastering-display G(0.265,0.69)B(0.15,0.06)R(0.68,0.32)WP(0.3127,0.329)L(1000,0.005)",
      format: TEN_BITS,
    },
  ),
];

/** The command of an encode, at the encoder's fastest preset unless the settings name another. */
export function encodeCommand({ encoder, settings }: Encode, source: string, output: string): string[] {
  const own = settings.split(" ");
  switch (encoder) {
    case "x265":
      return [encoder, "--input", source, "--preset", "ultrafast", ...own, "--output", output];
    case "aomenc":
      return [encoder, "--ivf", "--passes=1", "--cpu-used=6", ...own, "-o", output, source];
    case "SvtAv1EncApp":
      return [encoder, "-i", source, "--preset", "11", ...own, "-b", output];
    case "rav1e":
      return [encoder, source, "--speed", "10", ...own, "-y", "-o", output];
  }
}

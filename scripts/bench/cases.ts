// What the benchmark compares, and the target of each comparison.
import type { Inputs } from "./inputs.ts";
import { slowServer } from "./server.ts";

/** These are long enough that starting is a small part of the time, and two at once fit the page cache. */
const LONG_FILM_BYTES = 5.4e9;
const FILM_BYTES = 2.7e9;
/** Only its headers are read, so starting would decide a shorter one. No second file is made of it. */
const AV1_BYTES = 16.2e9;
/** Rewriting holds an input and an output in the page cache, and two layers need twice that. */
const REWRITE_BYTES = 1.35e9;
const SMALL_PICTURES = 180_000;
/** Nearly three hours. */
const FEATURE_PICTURES = 250_000;
const WRITER_MEGABYTES = 200;
const DECODE_MEGABYTES = 300;
const SEGMENTS = 10_000;
const PACKAGE_MEGABYTES = 200;
/** What `fetch` has received waits for the garbage collector. */
const REMOTE_PACKAGE_MEGABYTES = 300;

export interface Peer {
  name: string;
  /** With several commands, the fastest counts. */
  commands: string[][];
  /** The programs that it needs, if its command is a shell. */
  programs?: string[];
  /** Its time divided by ours must be at least this. */
  target?: number;
}

export interface Race {
  work: string;
  /** The arguments of codeclint. */
  args: string[];
  peers: Peer[];
  /** The most memory that codeclint may take. */
  megabytes?: number;
  /** How often it is run, relative to the others. */
  repeat?: number;
}

/** The same work on an input and on one ten times as long. */
export interface Growth {
  work: string;
  inputs: [string, string];
}

export type Group = (inputs: Inputs) => AsyncGenerator<Race | Growth>;

const mediaInfo = (path: string): string[] => ["mediainfo", "--ParseSpeed=1", path];
const ffmpegCopy = (
  path: string,
  ...filter: string[]
): string[] => ["ffmpeg", "-nostdin", "-i", path, "-c", "copy", ...filter, "-f", "null", "-"];
const validate = (what: string, path: string, ...peers: Peer[]): Race => ({
  work: `\`validate\`, ${what}`,
  args: ["validate", path],
  peers,
});
const mediaInfoPeer = (path: string, target: number): Peer => ({
  name: "MediaInfo",
  commands: [mediaInfo(path)],
  target,
});
const fasterOfBoth = (path: string): Peer => ({
  name: "the faster of MediaInfo and FFmpeg",
  commands: [mediaInfo(path), ffmpegCopy(path)],
  target: 2,
});

function tool(work: string, target: number, group: "hdr10plus" | "dovi", ...args: string[]): Race {
  return {
    work,
    args: [group, ...args],
    peers: [{ name: `${group}_tool`, commands: [[`${group}_tool`, ...args]], target }],
  };
}

function extractions(what: string, path: string, out: string[]): Race[] {
  return [
    tool(`\`hdr10plus extract\`, ${what}`, 1.5, "hdr10plus", "extract", path, ...out),
    tool(`\`dovi extract-rpu\`, ${what}`, 1.5, "dovi", "extract-rpu", path, ...out),
  ];
}

/** `dovi -m 2 convert` of a Matroska file, as it is done without codeclint. */
function threePasses(input: string, output: string): Peer {
  const script = 'mkvextract "$0" tracks 0:"$1.hevc" && dovi_tool -m 2 convert "$1.hevc" -o "$1-2.hevc" && ' +
    'mkvmerge -o "$1" "$1-2.hevc" --no-video "$0"';
  const programs = ["mkvextract", "dovi_tool", "mkvmerge"];
  return {
    name: "mkvextract, dovi_tool and mkvmerge",
    commands: [["sh", "-c", script, input, output]],
    programs,
    target: 4,
  };
}

function plainCopy(input: string, output: string): Peer {
  return { name: "`cp`", commands: [["cp", "--reflink=never", input, output]], target: 1 / 1.3 };
}

export const GROUPS: Readonly<Record<string, Group>> = {
  async *film(inputs) {
    const { path } = inputs.film(LONG_FILM_BYTES);
    yield validate("5.4 GB of raw HEVC", path, mediaInfoPeer(path, 4), {
      name: "FFmpeg's copy",
      commands: [ffmpegCopy(path)],
      target: 5,
    });
    for (const [name, extension] of [["Matroska", "mkv"], ["MP4", "mp4"], ["MPEG-TS", "ts"]] as const) {
      const muxed = inputs.muxed(path, extension);
      inputs.removeLarge(muxed);
      yield validate(`the same in ${name}`, muxed, extension === "ts" ? fasterOfBoth(muxed) : mediaInfoPeer(muxed, 4));
    }
  },

  async *av1(inputs) {
    const ivf = inputs.av1(AV1_BYTES);
    yield validate("16.2 GB of AV1 in IVF", ivf, fasterOfBoth(ivf));
  },

  async *pictures(inputs) {
    const plain = inputs.small(SMALL_PICTURES);
    const { json, rpu, video } = await inputs.withMetadata(plain);
    yield validate("180,000 small pictures", video, mediaInfoPeer(video, 1));
    const long = inputs.repeated(video, SMALL_PICTURES, 10).path;
    yield { ...validate("ten copies of those, joined", long, mediaInfoPeer(long, 1)), repeat: 0.4 };
    const out = ["-o", inputs.path("output")];
    const jobs = [
      ...extractions("180,000 pictures", video, out),
      tool("`hdr10plus inject`, the same", 1, "hdr10plus", "inject", "-i", plain.path, "-j", json, ...out),
      tool("`dovi inject-rpu`, the same", 1, "dovi", "inject-rpu", "-i", plain.path, "--rpu-in", rpu, ...out),
    ];
    for (const job of jobs) yield { ...job, repeat: 0.2 };
  },

  async *growth(inputs) {
    const films = [0.1, 1].map((share) => inputs.film(share * LONG_FILM_BYTES).path) as [string, string];
    yield { work: "raw HEVC, 0.54 to 5.4 GB", inputs: films };
    const { video } = await inputs.withMetadata(inputs.small(SMALL_PICTURES));
    const tenth = await inputs.withMetadata(inputs.small(SMALL_PICTURES / 10));
    yield { work: "pictures with RPU and HDR10+, 18,000 to 180,000", inputs: [tenth.video, video] };
    const faulty = [1, 10].map((times) => inputs.small(times * SMALL_PICTURES, true).path) as [string, string];
    yield { work: "a finding on every picture, 180,000 to 1,800,000", inputs: faulty };
  },

  async *extract(inputs) {
    const { video } = await inputs.withMetadata(inputs.film(FILM_BYTES));
    inputs.removeLarge(video);
    const out = ["-o", inputs.path("output")];
    yield* extractions("2.7 GB, raw", video, out);
    yield* extractions("2.7 GB, Matroska", inputs.muxed(video, "mkv"), out);
  },

  async *tools(inputs) {
    const film = inputs.film(REWRITE_BYTES);
    const { json, rpu, video } = await inputs.withMetadata(film);
    const out = ["-o", inputs.path("output")];
    yield tool("`hdr10plus inject`", 1, "hdr10plus", "inject", "-i", film.path, "-j", json, ...out);
    yield tool("`hdr10plus remove`", 1, "hdr10plus", "remove", video, ...out);
    yield tool("`dovi inject-rpu`", 1, "dovi", "inject-rpu", "-i", film.path, "--rpu-in", rpu, ...out);
    yield tool("`dovi remove`", 1, "dovi", "remove", video, ...out);
    yield tool("`dovi -m 2 convert`", 1, "dovi", "-m", "2", "convert", video, ...out);
    yield tool("`dovi mux`", 1, "dovi", "mux", "--bl", film.path, "--el", video, ...out);
    const layers = ["--bl-out", inputs.path("output"), "--el-out", inputs.path("output-2")];
    yield tool("`dovi demux`", 1, "dovi", "demux", inputs.dualLayer(film.path, video), ...layers);
  },

  async *write(inputs) {
    const { json, video } = await inputs.withMetadata(inputs.film(FILM_BYTES));
    const mkv = inputs.muxed(video, "mkv");
    inputs.removeLarge(mkv);
    const [toMkv, toMp4] = [inputs.path("output.mkv"), inputs.path("output.mp4")];
    yield {
      work: "`dovi -m 2 convert`, 2.7 GB, Matroska to Matroska",
      args: ["dovi", "-m", "2", "convert", mkv, "-o", toMkv],
      peers: [threePasses(mkv, toMkv), plainCopy(mkv, toMkv)],
    };
    const mp4 = inputs.muxed(video, "mp4");
    inputs.removeLarge(mp4);
    yield {
      work: "`hdr10plus inject`, 2.7 GB, MP4 to MP4",
      args: ["hdr10plus", "inject", mp4, "-j", json, "-o", toMp4],
      peers: [plainCopy(mp4, toMp4)],
    };
    const feature = await inputs.withMetadata(inputs.small(FEATURE_PICTURES));
    const [peers, megabytes, repeat] = [[], WRITER_MEGABYTES, 0.2];
    for (
      const [name, input, output] of [["MP4", inputs.muxed(feature.video, "mp4"), toMp4], [
        "Matroska",
        inputs.muxed(feature.video, "mkv"),
        toMkv,
      ]]
    ) {
      for (
        const [command, ...metadata] of [["hdr10plus inject", "-j", feature.json], [
          "dovi inject-rpu",
          "-r",
          feature.rpu,
        ]]
      ) {
        const args = [...command.split(" "), input, ...metadata, "-o", output];
        yield { work: `\`${command}\`, 250,000 small pictures in ${name}`, args, peers, megabytes, repeat };
      }
    }
  },

  async *fix(inputs) {
    const film = inputs.withLowLevel(FILM_BYTES).path;
    const names = { hevc: "raw HEVC", mp4: "MP4", mkv: "Matroska" };
    for (const extension of ["hevc", "mkv", "mp4"] as const) {
      const input = extension === "hevc" ? film : inputs.muxed(film, extension);
      inputs.removeLarge(input);
      const output = inputs.path(`output.${extension}`);
      const filter = [
        "ffmpeg",
        "-nostdin",
        "-y",
        "-i",
        input,
        "-c",
        "copy",
        "-bsf:v",
        "hevc_metadata=level=5.1",
        output,
      ];
      yield {
        work: `\`fix\` of the level, 2.7 GB, ${names[extension]}`,
        args: ["fix", input, "-o", output],
        peers: [{ name: "FFmpeg's `hevc_metadata`", commands: [filter], target: 1 }],
        megabytes: WRITER_MEGABYTES,
      };
    }
    const feature = await inputs.withMetadata(inputs.small(FEATURE_PICTURES));
    for (const extension of ["mp4", "mkv"] as const) {
      yield {
        work: `\`fix --max-cll\`, 250,000 small pictures in ${names[extension]}`,
        args: [
          "fix",
          "--max-cll",
          "900,300",
          inputs.muxed(feature.video, extension),
          "-o",
          inputs.path(`output.${extension}`),
        ],
        peers: [],
        megabytes: WRITER_MEGABYTES,
        repeat: 0.2,
      };
    }
  },

  async *decode(inputs) {
    for (
      const [height, megabits, seconds] of [[1080, 25, 60], [1080, 6, 120], [2160, 60, 20], [2160, 16, 40]] as const
    ) {
      const { video } = await inputs.withMetadata(inputs.toDecode(height, megabits, seconds));
      const commands = [["ffmpeg", "-nostdin", "-i", video, "-f", "null", "-"]];
      yield {
        work: `\`validate --decode\`, ${seconds} s of ${height}p at ${megabits} Mbit/s`,
        args: ["validate", "--decode", video],
        peers: [{ name: "`ffmpeg -f null`", commands, target: 1 / 1.3 }],
        megabytes: DECODE_MEGABYTES,
        repeat: 0.6,
      };
    }
  },

  async *manifests(inputs) {
    const folder = inputs.package(SEGMENTS);
    const race = (what: string, uri: string, target: number): Race => {
      const commands = [["ffmpeg", "-nostdin", "-i", uri, "-map", "0", "-c", "copy", "-f", "null", "-"]];
      return { ...validate(what, uri, { name: "FFmpeg's copy", commands, target }), megabytes: PACKAGE_MEGABYTES };
    };
    yield race("HLS, 10,000 local segments", `${folder}/v.m3u8`, 2);
    yield race("DASH, the same segments", `${folder}/manifest.mpd`, 2);
    await using server = await slowServer(folder, 20);
    yield {
      ...race("the same HLS from a server with 20 ms of delay", `${server.url}/v.m3u8`, 4),
      megabytes: REMOTE_PACKAGE_MEGABYTES,
      repeat: 0.2,
    };
  },

  async *start(inputs) {
    const empty = inputs.path("empty.ts");
    await Deno.writeTextFile(empty, "");
    const deno = { name: "an empty Deno script", commands: [[Deno.execPath(), "run", empty]] };
    yield { ...validate("a small file", "vectors/hevc/pattern.hevc", deno), repeat: 8 };
  },
};

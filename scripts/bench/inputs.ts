// Makes the benchmark's inputs: a short encode of a noisy test pattern, repeated to the wanted length.
import { withOutputs } from "../../cli/host/output.ts";
import { Hdr10PlusFrames } from "../../lib/hdr10plus/frames.ts";
import { writeHdr10PlusJson } from "../../lib/hdr10plus/json/write.ts";
import { newHdr10PlusMetadata } from "../../lib/hdr10plus/syntax/metadata.ts";
import { encodeHdr10Plus } from "../../lib/hdr10plus/syntax/t35.ts";
import { withChangedSps } from "../vectors/hevc/edit.ts";
import { mpd, representation, xml } from "../vectors/manifest/build.ts";
import { make } from "./process.ts";

const FFMPEG = ["ffmpeg", "-nostdin", "-v", "error", "-y"];
const FILM_CLIP_PICTURES = 48;
const SMALL_CLIP_PICTURES = 240;
const FILM_PATTERN = "testsrc2=size=1920x1080:rate=24,noise=alls=24:allf=t";
const FILM_RATE = "--bitrate 50000 --vbv-maxrate 50000 --vbv-bufsize 10000 --level-idc 5.1 --high-tier";
const HDR10 = [
  ...["--output-depth", "10", "--colorprim", "bt2020", "--transfer", "smpte2084", "--colormatrix", "bt2020nc"],
  ...["--master-display", "G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,50)"],
  ...["--max-cll", "1000,400", "--chromaloc", "2", "--repeat-headers", "--aud", "--no-open-gop", "--no-info"],
];

/** Makes each file on demand in one folder, and keeps it there. `codeclint` is the command that adds metadata. */
export class Inputs {
  constructor(
    private readonly folder: string,
    private readonly codeclint: readonly string[],
    private readonly keepsAll: boolean,
  ) {}

  path(name: string): string {
    return `${this.folder}/${name}`;
  }

  /** Raw 1080p HDR10 at about 50 Mbit/s. */
  film(bytes: number): Video {
    return this.filmOf(this.filmClip(), bytes);
  }

  /** The film with level 3.1 in each SPS, which is too low for it. */
  withLowLevel(bytes: number): Video {
    const clip = this.once("low-clip.hevc", (path) => {
      const sound = Deno.readFileSync(this.filmClip());
      Deno.writeFileSync(path, withChangedSps(sound, (sps) => sps.profile_tier_level.general_level_idc = 93));
    });
    return this.filmOf(clip, bytes);
  }

  /** Raw HDR10 at the size and bit rate of a disc or of a stream, `seconds` long. */
  toDecode(height: 1080 | 2160, megabits: number, seconds: number): Video {
    const pattern = `testsrc2=size=${height * 16 / 9}x${height}:rate=24,noise=alls=12:allf=t`;
    const rate = `--bitrate ${megabits}000 --vbv-maxrate ${megabits}000 --vbv-bufsize ${
      megabits * 250
    } --level-idc 5.1`;
    const clip = this.clip(`decode-${height}p-${megabits}`, pattern, 24, `${rate} --high-tier`.split(" "));
    return this.repeated(clip, 24, seconds);
  }

  /** 64x64 pictures. With `faulty`, every picture breaks a rule. */
  small(pictures: number, faulty: boolean = false): Video {
    let clip = this.clip("small", "testsrc2=size=64x64:rate=24", SMALL_CLIP_PICTURES, [
      "--crf",
      "30",
      "--keyint",
      "48",
    ]);
    if (faulty) {
      // At 300 pictures a second, each one comes too soon for level 1.
      const tooFast = withChangedSps(Deno.readFileSync(clip), (sps) => {
        Object.assign(sps.vui, { vui_time_scale: 300, vui_num_units_in_tick: 1 });
        sps.profile_tier_level.general_level_idc = 30;
      });
      clip = this.once("faulty-clip.hevc", (path) => Deno.writeFileSync(path, tooFast));
    }
    return this.repeated(clip, SMALL_CLIP_PICTURES, Math.ceil(pictures / SMALL_CLIP_PICTURES));
  }

  /** A folder with an HLS and a DASH manifest for the same MP4 segments, each one second of 360p at 800 kbit/s. */
  package(segments: number): string {
    const rate = "--bitrate 800 --vbv-maxrate 800 --vbv-bufsize 800 --keyint 24 --no-scenecut --bframes 0".split(" ");
    const raw = this.clip("segments", "testsrc2=size=640x360:rate=24,noise=alls=12:allf=t", 240, rate);
    const clip = this.once("segments.mp4", (path) => make([...FFMPEG, "-r", "24", "-i", raw, "-c", "copy", path]));
    return this.once(`package-${segments}`, (path) => {
      Deno.mkdirSync(path);
      const input = ["-stream_loop", `${segments / 10 - 1}`, "-i", clip, "-c", "copy", "-tag:v", "hev1"];
      const hls = "-f hls -hls_time 1 -hls_playlist_type vod -hls_segment_type fmp4 -start_number 1".split(" ");
      make([...FFMPEG, ...input, ...hls, "-hls_segment_filename", `${path}/%d.m4s`, `${path}/v.m3u8`]);
      // FFmpeg would write its MPD anew after each segment, which takes minutes.
      const video = representation({
        codecs: "hev1.2.4.L63.90",
        bandwidth: 1e6,
        width: 640,
        height: 360,
        frameRate: 24,
      });
      const period = xml("Period", {}, xml("AdaptationSet", {}, video));
      Deno.writeTextFileSync(
        `${path}/manifest.mpd`,
        mpd({ type: "static", mediaPresentationDuration: `PT${segments}S` }, period),
      );
    });
  }

  /** AV1 at about 50 Mbit/s in IVF. */
  av1(bytes: number): string {
    const encoder = "-c:v libaom-av1 -usage realtime -cpu-used 8 -b:v 50M -minrate 50M -maxrate 50M -bufsize 10M".split(
      " ",
    );
    const clip = this.once(
      "av1-clip.ivf",
      (path) =>
        make([...FFMPEG, "-f", "lavfi", "-i", FILM_PATTERN, "-frames:v", `${FILM_CLIP_PICTURES}`, ...encoder, path]),
    );
    const loops = Math.ceil(bytes / Deno.statSync(clip).size) - 1;
    return this.once(
      `av1-${loops}.ivf`,
      (path) => make([...FFMPEG, "-stream_loop", `${loops}`, "-i", clip, "-c", "copy", path]),
    );
  }

  /** A raw stream in a container. FFmpeg gives raw B-frames wrong times, so it copies what mkvmerge has timed. */
  muxed(raw: string, extension: "mp4" | "mkv" | "ts"): string {
    return this.once(`${stem(raw)}.${extension}`, (path) => {
      if (extension === "mkv") return make(["mkvmerge", "-o", path, "--default-duration", "0:24fps", raw]);
      // One tick for each picture undoes Matroska's rounding to milliseconds.
      const options = extension === "mp4" ? ["-video_track_timescale", "24", "-strict", "unofficial"] : [];
      make([...FFMPEG, "-i", this.muxed(raw, extension === "mp4" ? "mkv" : "mp4"), "-c", "copy", ...options, path]);
    });
  }

  /** HDR10+ JSON and an RPU file in which every picture has its own values, and the video with both put in. */
  async withMetadata({ path, pictures }: Video): Promise<{ json: string; rpu: string; video: string }> {
    const json = this.path(`${stem(path)}.json`);
    if (!exists(json)) await withOutputs([json], [], ([sink]) => writeHdr10PlusJson(varyingFrames(pictures), sink));
    const rpu = this.once(`${stem(path)}.rpu`, (output) => {
      const shots = Array.from({ length: pictures }, (_, i) => ({
        start: i,
        duration: 1,
        metadata_blocks: [{ Level1: { min_pq: i % 12, max_pq: 2100 + i % 971, avg_pq: 1230 + i % 613 } }],
      }));
      const level6 = {
        max_display_mastering_luminance: 1000,
        min_display_mastering_luminance: 50,
        max_content_light_level: 1000,
        max_frame_average_light_level: 400,
      };
      Deno.writeTextFileSync(`${output}.json`, JSON.stringify({ cm_version: "V40", length: pictures, level6, shots }));
      make([...this.codeclint, "dovi", "generate", "-j", `${output}.json`, "-o", output]);
    });
    const video = this.once(`${stem(path)}-metadata.hevc`, (output) => {
      make([...this.codeclint, "hdr10plus", "inject", "-i", path, "-j", json, "-o", `${output}.part`]);
      make([...this.codeclint, "dovi", "inject-rpu", "-i", `${output}.part`, "--rpu-in", rpu, "-o", output]);
      Deno.removeSync(`${output}.part`);
    });
    return { json, rpu, video };
  }

  /** A raw stream of `pictures`, several times in a row. */
  repeated(clip: string, pictures: number, times: number): Video {
    const path = this.once(`${stem(clip).replace("-clip", "")}-${pictures * times}.hevc`, (output) => {
      const bytes = Deno.readFileSync(clip);
      for (let i = 0; i < times; i++) Deno.writeFileSync(output, bytes, { append: i > 0 });
    });
    return { path, pictures: pictures * times };
  }

  /** Two layers in one stream. */
  dualLayer(base: string, enhancement: string): string {
    return this.once(
      `${stem(base)}-dual.hevc`,
      (path) => make([...this.codeclint, "dovi", "mux", "--bl", base, "--el", enhancement, "-o", path]),
    );
  }

  /** Removes the large files but those `needed`, so that the next ones fit the page cache. */
  removeLarge(...needed: string[]): void {
    for (const { name } of this.keepsAll ? [] : Deno.readDirSync(this.folder)) {
      const path = this.path(name);
      if (Deno.statSync(path).size > 500e6 && !needed.includes(path)) Deno.removeSync(path);
    }
  }

  private filmClip(): string {
    return this.clip("film", FILM_PATTERN, FILM_CLIP_PICTURES, FILM_RATE.split(" "));
  }

  private filmOf(clip: string, bytes: number): Video {
    return this.repeated(clip, FILM_CLIP_PICTURES, Math.ceil(bytes / Deno.statSync(clip).size));
  }

  private clip(name: string, pattern: string, pictures: number, settings: string[]): string {
    return this.once(`${name}-clip.hevc`, (path) => {
      const frames = `${path}.y4m`;
      make([...FFMPEG, "-f", "lavfi", "-i", pattern, "-frames:v", `${pictures}`, "-pix_fmt", "yuv420p", frames]);
      make(["x265", "--input", frames, "--preset", "ultrafast", ...HDR10, ...settings, "--output", path]);
      Deno.removeSync(frames);
    });
  }

  private once(name: string, create: (path: string) => void): string {
    if (!exists(this.path(name))) create(this.path(name));
    return this.path(name);
  }
}

export interface Video {
  path: string;
  pictures: number;
}

function stem(path: string): string {
  return path.replace(/^.*\/|\.\w+$/g, "");
}

function exists(path: string): boolean {
  try {
    return Deno.statSync(path).isFile;
  } catch {
    return false;
  }
}

function varyingFrames(count: number): Hdr10PlusFrames {
  const frames = new Hdr10PlusFrames();
  const metadata = { ...newHdr10PlusMetadata(), targeted_system_display_maximum_luminance: 400 };
  for (let i = 0; i < count; i++) {
    const peak = 4000 + i % 5003;
    Object.assign(metadata.windows[0], {
      maxscl: [peak, peak - i % 701, peak - i % 907],
      average_maxrgb: 300 + i % 499,
      num_distribution_maxrgb_percentiles: 9,
      distribution_maxrgb_percentages: [1, 5, 10, 25, 50, 75, 90, 95, 99],
      distribution_maxrgb_percentiles: [1, peak - 500, 90, 100, 300, 800, 1500, 2500, peak - 100],
      tone_mapping_flag: 1,
      knee_point_x: 10 + i % 97,
      knee_point_y: 60 + i % 89,
      num_bezier_curve_anchors: 9,
      bezier_curve_anchors: [260, 450, 590, 690, 770, 830, 880, 930, 970],
    });
    frames.push(encodeHdr10Plus(metadata));
  }
  return frames;
}

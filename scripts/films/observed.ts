// What FFmpeg and mkvmerge see in a file, to compare it before and after an edit.
import { detectFormat } from "../../lib/container/detect.ts";

const PROBED =
  "format=format_name,start_time,duration:format_tags:chapter:chapter_tags:stream_disposition:stream_tags:" +
  "stream=index,id,codec_name,width,height,time_base,start_pts,duration_ts,nb_frames,color_transfer,extradata_hash:" +
  "stream_side_data=rotation:packet=stream_index,pts,dts,duration,flags,data_hash";
const FRAME_SUMS = "-vsync passthrough -f framecrc -".split(" ");
/** mkvmerge's statistics follow the edit. */
const SIZE_TAGS = /^(BPS|NUMBER_OF_BYTES)(-eng)?$/;

export async function printed(program: string, ...args: string[]): Promise<string> {
  return new TextDecoder().decode((await new Deno.Command(program, { args, stdin: "null" }).output()).stdout);
}

/** What is read of ffprobe's streams and packets. The rest is only compared. */
interface Probed {
  index: number;
  stream_index?: number;
  codec_name?: string;
  data_hash?: string;
  side_data_list?: { rotation?: number }[];
}

/**
 * What others see in a file, by subject. The packets of the first video track count without their bytes. With
 * `hasLayers`, those of further video tracks are left out: an enhancement layer may join its base layer.
 */
export async function observed(bytes: Uint8Array, path: string, hasLayers: boolean): Promise<Record<string, string>> {
  Deno.writeFileSync(path, bytes);
  const probe = ["-v", "quiet", "-show_data_hash", "crc32", "-show_entries", PROBED, "-of", "json", path];
  const { streams = [], packets = [], ...file }: Record<string, Probed[]> = JSON.parse(
    await printed("ffprobe", ...probe),
    (key, value) => SIZE_TAGS.test(key) ? undefined : value,
  );
  const [video, ...others] = streams.filter(({ codec_name }) => codec_name === "hevc" || codec_name === "av1");
  const tracks = streams.filter((stream) => !hasLayers || !others.includes(stream)).map((
    { index, side_data_list, ...track },
  ) => ({
    track: [track, side_data_list?.find((data) => "rotation" in data)?.rotation],
    packets: packets.filter(({ stream_index }) => stream_index === index).map((
      { stream_index: _, side_data_list: __, data_hash, ...packet },
    ) => [packet, index === video.index || data_hash]),
  }));
  const decode = [..."-v quiet -threads 1 -i".split(" "), path, "-map", `0:${video.index}`, ...FRAME_SUMS];
  const seen: Record<string, string> = {
    "tracks": JSON.stringify(tracks.map(({ track }) => track)),
    "packets": JSON.stringify(tracks.map(({ packets }) => packets)),
    "tags or chapters": JSON.stringify(file),
    "pictures": await printed("ffmpeg", ...decode),
    "pictures after a seek": await printed("ffmpeg", "-ss", "1", ...decode),
  };
  if (detectFormat(bytes) === "matroska") {
    const { errors, warnings, attachments } = JSON.parse(await printed("mkvmerge", "-J", path));
    seen["mkvmerge's findings"] = JSON.stringify([errors, warnings, attachments]);
  }
  return seen;
}

// Films as FFmpeg and mkvmerge write them: HDR10 video with audio, subtitles, chapters, tags and an attachment.
import { make } from "../bench/process.ts";

const FFMPEG = "ffmpeg -nostdin -v error -y";
const PATTERN = "-f lavfi -i testsrc2=size=128x96:rate=24000/1001:duration=2.5 -pix_fmt yuv420p10le " +
  "-color_primaries bt2020 -color_trc smpte2084 -colorspace bt2020nc -color_range tv";
const X265 = "-c:v libx265 -preset ultrafast -tag:v hvc1 -x265-params log-level=error:keyint=12:max-cll=1000,400:" +
  "master-display=G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,1)";
const AOM = "-c:v libaom-av1 -cpu-used 8 -g 12";
const TEXTS = {
  "text.srt": "1\n00:00:00,200 --> 00:00:01,000\nOne\n\n2\n00:00:01,400 --> 00:00:02,000\nTwo\n",
  "chapters.txt": ";FFMETADATA1\ntitle=A film\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=0\nEND=1000\ntitle=First\n" +
    "[CHAPTER]\nTIMEBASE=1/1000\nSTART=1000\nEND=2500\ntitle=Second\n",
};

/** The options of each file that FFmpeg copies from film.mp4. */
const MP4_LAYOUTS = {
  "faststart.mp4": "-movflags +faststart -metadata:s:v rotate=90",
  "hev1.mp4": "-tag:v hev1 -movflags +negative_cts_offsets",
  "quicktime.mov": "-timecode 01:00:00:00 -movflags +write_colr",
  "fragments.mp4": "-movflags +frag_keyframe",
  "indexed.mp4": "-movflags +frag_keyframe+empty_moov+delay_moov+default_base_moof+global_sidx",
  "separate.mp4": "-movflags +frag_keyframe+empty_moov+delay_moov+separate_moof+omit_tfhd_offset",
  "smooth.ismv": "-sn -movflags +delay_moov",
};
/** The options of each file that mkvmerge copies from film.mkv. */
const MATROSKA_LAYOUTS = {
  "mkvmerge.mkv": "--cluster-length 500ms",
  "groups.mkv": "--engage no_simpleblocks --clusters-in-meta-seek --cues -1:all",
  "zlib.mkv": "--compression -1:zlib",
  "no-cues.mkv": "--no-cues --disable-lacing",
};

/** Makes the films in `folder`, whose name has no space, and gives their paths. */
export function muxedFilms(folder: string): string[] {
  const paths: string[] = [];
  const run = (line: string): void => make(line.replaceAll("@", `${folder}/`).split(" "));
  const film = (name: string, line: string): void => {
    run(line.replace("%", `@${name}`));
    paths.push(`${folder}/${name}`);
  };
  for (const [name, text] of Object.entries(TEXTS)) Deno.writeTextFileSync(`${folder}/${name}`, text);
  run(`${FFMPEG} ${PATTERN} ${X265} @hevc.mp4`);
  run(`${FFMPEG} ${PATTERN} ${AOM} @av1.mp4`);
  const rest = "-f lavfi -i sine=duration=2.5 -i @text.srt -i @chapters.txt -map_metadata 3 " +
    "-map 1 -map 0 -map 1 -map 2 -c:v copy";
  const attachment = "-attach @text.srt -metadata:s:t mimetype=text/plain";
  film("film.mp4", `${FFMPEG} -i @hevc.mp4 ${rest} -c:a:0 aac -c:a:1 ac3 -c:s mov_text %`);
  film("film.mkv", `${FFMPEG} -i @hevc.mp4 ${rest} -c:a:0 flac -c:a:1 ac3 ${attachment} %`);
  film("live.mkv", `${FFMPEG} -i @hevc.mp4 ${rest} -c:a ac3 -live 1 %`);
  film("av1-film.mp4", `${FFMPEG} -i @av1.mp4 ${rest} -c:a aac -c:s mov_text %`);
  film("av1-film.webm", `${FFMPEG} -i @av1.mp4 ${rest} -c:a libopus %`);
  film("av1-film.mkv", "mkvmerge -q -o % @av1-film.mp4");
  film("cut.mp4", `${FFMPEG} -ss 0.7 -i @film.mp4 -map 0 -dn -c copy %`);
  for (const [name, options] of Object.entries(MP4_LAYOUTS)) {
    film(name, `${FFMPEG} -i @film.mp4 -map 0 -dn -c copy ${options} %`);
  }
  for (const [name, options] of Object.entries(MATROSKA_LAYOUTS)) film(name, `mkvmerge -q -o % ${options} @film.mkv`);
  return paths;
}

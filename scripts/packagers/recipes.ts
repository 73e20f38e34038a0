// The packages that check_packagers.ts has FFmpeg and Shaka Packager write, and the faults that they really have.

export interface Recipe {
  name: string;
  /** The arguments, with spaces between them. The command runs in an empty folder, and ".." holds the sources. */
  args: string;
  /** The pictures of each HEVC or AV1 stream. Default: one stream with all pictures. */
  pictures?: number[];
  /** Some pictures are in several streams, as where two Periods play parts of one file. */
  overlaps?: boolean;
  /** The errors that it may have, each with why that is right. */
  faults?: Readonly<Record<string, string>>;
  /** Rules that must be reported, and codes that must be under "not checked". */
  shows?: string[];
}

export const PICTURES = 192;
const X265 =
  "-c:v libx265 -preset ultrafast -tag:v hvc1 -x265-params log-level=error:scenecut=0:keyint=48:min-keyint=48";
const HDR10 =
  ":hdr10=1:max-cll=1000,400:master-display=G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,50)" +
  ":colorprim=bt2020:transfer=smpte2084:colormatrix=bt2020nc:repeat-headers=1 -pix_fmt yuv420p10le";
const pattern = (size: string, rate: string = "24000/1001"): string =>
  `-f lavfi -i testsrc2=size=${size}:rate=${rate} -frames:v ${PICTURES}`;

/** Arguments of FFmpeg, by the file that they write. */
export const SOURCES: Readonly<Record<string, string>> = {
  "hi.mp4": `${pattern("256x144")} ${X265}:open-gop=0${HDR10}`,
  "lo.mp4": `${pattern("128x72")} ${X265}:open-gop=0:bframes=0${HDR10}`,
  "open.mp4": `${pattern("128x72")} ${X265}:open-gop=1:bframes=4:b-adapt=0`,
  "wide.mp4": `${pattern("144x108")} -vf setsar=4/3 ${X265}:open-gop=0`,
  "av1.mp4": `${pattern("128x72")} -c:v libaom-av1 -usage realtime -cpu-used 8 -g 48 -keyint_min 48`,
  "avc.mp4": `${pattern("128x72")} -c:v libx264 -preset ultrafast -g 48`,
  "audio.mp4": "-f lavfi -i sine=r=48000:d=8.008 -c:a aac -b:a 32k",
};

export const KEY = "00112233445566778899aabbccddeeff";
export const SUBTITLES = "WEBVTT\n\n00:00:01.000 --> 00:00:07.000\nHello\n";

const HLS = "-c copy -f hls -hls_time 2 -master_pl_name master.m3u8";
const VOD = `${HLS} -hls_playlist_type vod`;
const FMP4 = "-hls_segment_type fmp4";
const DASH = "-c copy -f dash -seg_duration 2";
const AV = "-i ../hi.mp4 -i ../audio.mp4";
const LADDER = "-i ../hi.mp4 -i ../lo.mp4 -i ../audio.mp4 -map 0 -map 1 -map 2";
const BOTH = [PICTURES, PICTURES];
const ESTIMATE = {
  "manifest/bandwidth": "FFmpeg takes BANDWIDTH from the mean rate of its input, or leaves out the audio.",
};

export const FFMPEG_RECIPES: readonly Recipe[] = [
  { name: "TS with audio", args: `${AV} ${VOD} v.m3u8`, faults: ESTIMATE },
  { name: "TS in one file", args: `${AV} ${VOD} -hls_flags single_file v.m3u8`, faults: ESTIMATE },
  { name: "TS with open GOPs", args: `-i ../open.mp4 ${VOD} v.m3u8`, faults: ESTIMATE },
  { name: "TS with AES-128", args: `${AV} ${VOD} -hls_key_info_file ../key.txt v.m3u8`, faults: ESTIMATE },
  {
    name: "TS with AES-128 and a key on a server",
    args: `${AV} ${VOD} -hls_key_info_file ../remote-key.txt v.m3u8`,
    pictures: [],
    faults: ESTIMATE,
    shows: ["encrypted"],
  },
  {
    name: "TS cut between key frames",
    args: `-i ../hi.mp4 ${VOD} -hls_time 1.5 -hls_flags split_by_time v.m3u8`,
    faults: ESTIMATE,
    shows: ["manifest/segment-start"],
  },
  {
    name: "live TS",
    args: `${AV} ${HLS} -hls_list_size 3 -hls_flags delete_segments+omit_endlist+program_date_time v.m3u8`,
    pictures: [144],
  },
  { name: "H.264 in TS", args: `-i ../avc.mp4 ${VOD} v.m3u8`, pictures: [], faults: ESTIMATE, shows: ["other-codec"] },
  { name: "fMP4 with audio", args: `${AV} ${VOD} ${FMP4} v.m3u8`, faults: ESTIMATE },
  { name: "fMP4 in one file", args: `${AV} ${VOD} ${FMP4} -hls_flags single_file v.m3u8`, faults: ESTIMATE },
  { name: "fMP4 with open GOPs", args: `-i ../open.mp4 ${VOD} ${FMP4} v.m3u8`, faults: ESTIMATE },
  { name: "fMP4 with wide samples", args: `-i ../wide.mp4 ${VOD} ${FMP4} v.m3u8`, faults: ESTIMATE },
  { name: "fMP4 with AV1", args: `-i ../av1.mp4 ${VOD} ${FMP4} v.m3u8`, faults: ESTIMATE },
  {
    name: "an fMP4 ladder",
    args: `${LADDER} ${VOD} ${FMP4} -hls_flags independent_segments ` +
      "-var_stream_map v:0,agroup:a\tv:1,agroup:a\ta:0,agroup:a v%v.m3u8",
    pictures: BOTH,
    faults: ESTIMATE,
  },
  {
    name: "a DASH ladder with a timeline",
    args: `${LADDER} ${DASH} -adaptation_sets id=0,streams=v\tid=1,streams=a -hls_playlist 1 manifest.mpd`,
    pictures: BOTH,
    faults: { ...ESTIMATE, "manifest/codecs": 'FFmpeg 8.1 leaves out the video: CODECS=",mp4a.40.2".' },
  },
  { name: "DASH without a timeline", args: `${AV} ${DASH} -use_timeline 0 manifest.mpd` },
  {
    name: "DASH with $Time$",
    args: `${AV} ${DASH} -media_seg_name $RepresentationID$-$Time$.m4s manifest.mpd`,
    faults: { "manifest/file-missing": "FFmpeg names the first audio segment by the time -1024, but lists it at 0." },
  },
  { name: "DASH with a list", args: `${AV} ${DASH} -use_template 0 -use_timeline 0 manifest.mpd` },
  { name: "DASH in one file", args: `${AV} ${DASH} -single_file 1 manifest.mpd` },
  { name: "DASH with one index", args: `${AV} ${DASH} -single_file 1 -global_sidx 1 manifest.mpd` },
  { name: "DASH in chunks", args: `${AV} ${DASH} -streaming 1 -frag_type every_frame manifest.mpd` },
  {
    name: "DASH with open GOPs",
    args: `-i ../open.mp4 ${DASH} manifest.mpd`,
    shows: ["manifest/segment-leading-pictures"],
  },
  { name: "DASH with AV1 in WebM", args: `-i ../av1.mp4 ${DASH} -dash_segment_type webm manifest.mpd` },
  {
    name: "DASH with WebM in one file",
    args: `-i ../av1.mp4 ${DASH} -dash_segment_type webm -single_file 1 manifest.mpd`,
  },
];

const OUT = "--segment_duration 2 --mpd_output manifest.mpd --hls_master_playlist_output master.m3u8";
const STATIC = `${OUT} --generate_static_live_mpd`;
const whole = (name: string, stream: string = "video", extension: string = "mp4"): string =>
  `in=../${name}.mp4,stream=${stream},output=${name}.${extension}`;
const split = (name: string, stream: string = "video", counter: string = "Number"): string =>
  `in=../${name}.mp4,stream=${stream},init_segment=${name}/init.mp4,segment_template=${name}/$${counter}$.m4s`;
const encrypted = (scheme: string, lead: number): string =>
  `--enable_raw_key_encryption --keys key_id=${KEY}:key=${KEY} --protection_scheme ${scheme} --clear_lead ${lead}`;
const I_FRAMES = ",iframe_playlist_name=i.m3u8";
const TEXT = "in=../text.vtt,stream=text,segment_template=text/$Number$.vtt";

export const SHAKA_RECIPES: readonly Recipe[] = [
  {
    name: "on demand",
    args: `${whole("hi")}${I_FRAMES} ${whole("lo")} ${whole("audio", "audio")} ${OUT}`,
    pictures: BOTH,
  },
  {
    name: "templates, with subtitles and H.264",
    args: `${split("hi")}${I_FRAMES} ${split("lo")} ${split("avc")} ${split("audio", "audio")} ${TEXT} ${STATIC}`,
    pictures: BOTH,
  },
  { name: "templates with $Time$", args: `${split("hi", "video", "Time")} ${STATIC}` },
  {
    name: "several fragments in a segment",
    args: `${split("hi")} ${STATIC} --segment_duration 4 --fragment_duration 2`,
  },
  { name: "a segment list", args: `${whole("hi")} ${whole("audio", "audio")} ${OUT} --dash_force_segment_list` },
  { name: "live", args: `${split("hi")} ${split("audio", "audio")} ${OUT} --hls_playlist_type LIVE` },
  { name: "periods and discontinuities", args: `${split("hi")} ${split("audio", "audio")} ${STATIC} --ad_cues 4` },
  { name: "periods in one file", args: `${whole("hi")} ${whole("audio", "audio")} ${OUT} --ad_cues 4`, overlaps: true },
  {
    name: "trick play",
    args: `${whole("hi")} in=../hi.mp4,stream=video,output=trick.mp4,trick_play_factor=1 ${OUT}`,
    overlaps: true,
  },
  { name: "open GOPs", args: `${whole("open")} ${OUT}`, shows: ["manifest/segment-leading-pictures"] },
  { name: "wide samples", args: `${whole("wide")} ${OUT}` },
  { name: "cenc with a clear lead", args: `${whole("hi")} ${whole("audio", "audio")} ${OUT} ${encrypted("cenc", 2)}` },
  { name: "cbcs", args: `${split("hi")}${I_FRAMES} ${STATIC} ${encrypted("cbcs", 0)}` },
  { name: "AV1", args: `${whole("av1")}${I_FRAMES} ${OUT}` },
  { name: "AV1 with cenc", args: `${split("av1")} ${STATIC} ${encrypted("cenc", 0)}` },
  { name: "AV1 in WebM", args: `${whole("av1", "video", "webm")} --segment_duration 2 --mpd_output manifest.mpd` },
  {
    name: "AV1 in encrypted WebM",
    args: `${whole("av1", "video", "webm")} --segment_duration 2 --mpd_output manifest.mpd ${encrypted("cenc", 0)}`,
  },
  {
    name: "AV1 in WebM segments",
    args: "in=../av1.mp4,stream=video,init_segment=init.webm,segment_template=$Number$.webm --segment_duration 2 " +
      "--generate_static_live_mpd --mpd_output manifest.mpd",
  },
  {
    name: "H.264 in TS, with packed audio",
    pictures: [],
    args: `in=../avc.mp4,stream=video,segment_template=$Number$.ts${I_FRAMES} ` +
      "in=../audio.mp4,stream=audio,segment_template=$Number$.aac --segment_duration 2 --hls_master_playlist_output master.m3u8",
  },
];

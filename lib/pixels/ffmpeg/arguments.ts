// The command line of FFmpeg. It reads one pipe and writes another, so it never sees a file name or a URL.
import type { DecodeJob, PictureLayout } from "../decoder.ts";

/**
 * The time between two packets that go in. FFmpeg 5.1 makes up decoding times from the frame rate, and prefers them to
 * our times where they rise more steadily. On so coarse a clock, they hardly rise at all.
 */
export const SECONDS_PER_PACKET = 1000;
/** Ticks in a second of what comes out. NUT keeps a time base that is this fine. */
export const TIMESCALE = 65536;
/** The time of a picture that comes out holds the number of its packet, modulo this. */
export const PACKET_MODULUS = 65536;

export const LIST_DECODERS: readonly string[] = ["-nostdin", "-decoders"];

export function decodeArguments({ layout, uncropped }: DecodeJob, decoderName: string): string[] {
  const filters = [
    // Equal ranges keep the samples as they are, whatever the stream says of its range.
    `scale=${layout.width}:${layout.height}:flags=neighbor:in_range=tv:out_range=tv`,
    `format=${pixelFormats(layout).join("|")}`,
    // A muxer wants rising times, and packet numbers don't rise in output order.
    `settb=1/${TIMESCALE}`,
    `setpts=N*${PACKET_MODULUS}+mod(round(T/${SECONDS_PER_PACKET})\\,${PACKET_MODULUS})`,
  ];
  return [
    "-hide_banner -nostdin -nostats -loglevel repeat+level+verbose -copyts -max_error_rate 1 -filter_threads 1",
    `-protocol_whitelist pipe -f ivf -nofind_stream_info -fflags +noparse+nofillin -c:v ${decoderName}`,
    // Without "explode", most faults in slice data pass in silence.
    `-err_detect +explode -flags +unaligned+output_corrupt${uncropped ? " -flags2 +ignorecrop" : ""}`,
    // This makes dav1d check that each tile ends where its data does.
    `-strict ${decoderName === "libdav1d" ? "strict" : "normal"}`,
    `-reinit_filter 0 -i pipe:0 -vf ${filters.join(",")} -fps_mode passthrough -enc_time_base 1:${TIMESCALE}`,
    "-c:v rawvideo -threads 1 -f nut -write_index 0 pipe:1",
  ].flatMap((words) => words.split(" "));
}

/** FFmpeg's names for a layout. It picks the one that needs no conversion. */
function pixelFormats({ bitDepth, chroma }: PictureLayout): string[] {
  const depth = bitDepth > 8 ? `${bitDepth}le` : "";
  if (chroma === "4:0:0") return [`gray${depth}`];
  const subsampling = chroma.replaceAll(":", "");
  return [
    `yuv${subsampling}p${depth}`,
    ...bitDepth === 8 ? [`yuvj${subsampling}p`] : [],
    ...chroma === "4:4:4" ? [`gbrp${depth}`] : [],
  ];
}

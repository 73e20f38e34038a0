/** For the hint of a fault that a new mux of HEVC mends. FFmpeg gives raw HEVC with B-frames wrong times. */
export const MUX_HEVC_AGAIN: string = 'Mux HEVC again with "ffmpeg -i IN -c:v copy raw.hevc" and then ' +
  '"mkvmerge -o out.mkv raw.hevc -D IN". If the stream states no frame rate, put "--default-duration 0:25fps" with ' +
  'your rate before raw.hevc. For MP4, go on with "ffmpeg -i out.mkv -c copy -strict unofficial out.mp4".';

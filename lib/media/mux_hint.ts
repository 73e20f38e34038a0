// The commands that hints name for a new mux. Each was tried with FFmpeg 5.1 and mkvmerge.

/**
 * A quoted FFmpeg command that copies a file. Without `-map 0` FFmpeg keeps one track of each kind, and without
 * `-strict unofficial` it drops the Dolby Vision record from MP4. It can't copy data tracks, which `-dn` leaves out.
 */
export function ffmpegCopy(options: string = "", input: string = "-i IN"): string {
  return `"ffmpeg ${input} -map 0 -dn -c copy -strict unofficial ${options && `${options} `}OUT"`;
}

/** For a fault of the boxes that FFmpeg writes anew. It keeps the times of a container, so the copy does no harm. */
export const COPY_FILE: string = `Copy the file with ${ffmpegCopy()}.`;

/** For a fault that only a new mux of HEVC mends. FFmpeg gives raw HEVC with B-frames wrong times. */
export const MUX_HEVC_AGAIN: string = 'Mux HEVC again with "ffmpeg -i IN -c:v copy raw.hevc" and then ' +
  '"mkvmerge -o out.mkv --default-duration 0:25fps raw.hevc -D IN", with your frame rate. This does not suit a ' +
  "variable rate.";

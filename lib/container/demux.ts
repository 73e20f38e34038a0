import type { ContainerFormat, Demuxer } from "./track.ts";

/** The demuxer of a format. Each is loaded on demand, to keep start-up short. */
export async function loadDemuxer(format: ContainerFormat): Promise<Demuxer> {
  switch (format) {
    case "hevc":
      return (await import("./annexb.ts")).demuxAnnexB;
    case "ivf":
      return (await import("./av1/ivf.ts")).demuxIvf;
    case "obu":
      return (await import("./av1/obu.ts")).demuxObu;
    case "av1-annexb":
      return (await import("./av1/annexb.ts")).demuxAv1AnnexB;
    case "mp4":
      return (await import("./mp4/demux.ts")).demuxMp4;
    case "matroska":
      return (await import("./matroska/demux.ts")).demuxMatroska;
    case "mpegts":
      return (await import("./mpegts/demux.ts")).demuxMpegTs;
  }
}

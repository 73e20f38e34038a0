// SKELETON
import type { Demuxer } from "../track.ts";

export const demuxMpegTs: Demuxer = () => Promise.resolve();

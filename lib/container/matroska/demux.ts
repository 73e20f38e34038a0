// SKELETON
import type { Demuxer } from "../track.ts";

export const demuxMatroska: Demuxer = () => Promise.resolve();

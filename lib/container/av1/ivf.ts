// SKELETON
import type { Demuxer } from "../track.ts";

export const demuxIvf: Demuxer = () => Promise.resolve();

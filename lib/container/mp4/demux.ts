// SKELETON
import type { Demuxer } from "../track.ts";

export const demuxMp4: Demuxer = () => Promise.resolve();

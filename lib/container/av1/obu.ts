// SKELETON
import type { Demuxer } from "../track.ts";

export const demuxObu: Demuxer = () => Promise.resolve();

// SKELETON
import type { Demuxer } from "../track.ts";

export const demuxAv1AnnexB: Demuxer = () => Promise.resolve();

// Dolby's documents are not public, so each rule cites the implementations that it rests on.
import { type Citations, citations } from "../../rule/citation.ts";

export const BOTH: Citations = citations("Dolby Vision, as FFmpeg and dovi_tool read it");
export const FFMPEG: Citations = citations("Dolby Vision, as FFmpeg reads it");
export const DOVI_TOOL: Citations = citations("Dolby Vision, as dovi_tool reads it");
export const PROFILES: Citations = citations(
  "Dolby Vision profiles and levels, as FFmpeg, x265 and HandBrake have them",
);
export const PRACTICE: Citations = citations("Dolby Vision practice");

/** The hint for a value that no known tool writes. */
export const REMAKE = "Make the RPUs again from the grade's XML, or extract them again from the source.";

import { citations } from "../../rule/citation.ts";

export const { shall, tolerated, should, practice } = citations("AV1");

/** The hint for a value that no encoder setting leads to. */
export const DAMAGED_HEADER =
  "The header is damaged, or the encoder has a bug. Compare the file with its source, and encode again if they match.";

import { citations } from "../../rule/citation.ts";

export const { shall, tolerated, should, practice } = citations("AV1");

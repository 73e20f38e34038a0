import type { SequenceHeader } from "../../../lib/av1/syntax/sequence_header.ts";
import { ivfFile, setOperatingPoints, setSize, temporalUnits } from "../av1/build.ts";
import { hevcStream } from "../hevc/build.ts";
import type { SuiteRecipe } from "../recipe.ts";
import { pair } from "./build.ts";

const stream = (sequence?: (header: SequenceHeader) => void): Uint8Array => ivfFile(temporalUnits({ sequence }));

function atLevel(seq_level_idx: number, seq_tier: number = 0, width: number = 64, height: number = 64): Uint8Array {
  return stream((header) => {
    setOperatingPoints(header, [{ seq_level_idx, seq_tier }]);
    setSize(header, width, height);
  });
}

const HIGH = stream((header) => header.seq_profile = 1);

export const suite: SuiteRecipe = {
  description: "The av1 target.",
  vectors: [
    pair("hevc:main10", "not-applicable", ["HEVC", hevcStream()], ["AV1", stream()]),
    pair("av1:main", "av1-profile", ["Main", stream()], ["High", HIGH]),
    pair("av1:high", "av1-profile", ["Main", stream()], ["Professional", stream((header) => header.seq_profile = 2)]),
    pair("av1:main@5.1", "av1-level", ["level 5.1", atLevel(13)], ["level 5.2", atLevel(14)]),
    pair("av1@6.3", "av1-level", ["level 6.3", atLevel(19)], ["no limits", atLevel(31)]),
    pair("av1@4.0", "av1-level", ["Main tier", atLevel(8)], ["High tier", atLevel(8, 1)]),
    // Level 2.0 allows 147456 samples, which is 512×288.
    pair(
      "av1@2.0",
      "av1-level-limits",
      ["512×288", atLevel(1, 0, 512, 288), ["target/av1-level"]],
      ["513×288", atLevel(1, 0, 513, 288), ["target/av1-level"]],
    ),
  ],
};

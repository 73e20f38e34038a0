// What only a metadata file can get wrong.
import { citations } from "../../rule/citation.ts";
import { detectedRule, type Rule, rule, type Violation } from "../../rule/rule.ts";
import type { Hdr10PlusJsonFrame } from "../json/frame_reader.ts";
import type { Hdr10PlusJsonInfo } from "../json/read.ts";
import type { Hdr10PlusProfile } from "../profile.ts";

const SOURCE = citations("HDR10+ JSON of hdr10plus_tool and x265");
const REWRITE_HINT = "`codeclint hdr10plus editor` with the edits {} computes the scene information again.";

export const jsonSyntax: Rule<Violation> = detectedRule({
  id: "hdr10plus/json-syntax",
  ...citations("RFC 8259").shall(),
  summary: "An HDR10+ metadata file is well-formed JSON to its end; comments and trailing commas are allowed.",
  hint: "If the file ends early, the run that wrote it was cut short. Extract it again.",
});

export const jsonValue: Rule<Violation> = detectedRule({
  id: "hdr10plus/json-value",
  ...SOURCE.shall(),
  summary: "An HDR10+ metadata file has at least one frame, and each frame has its keys with values of the right type.",
  hint: "Correct the value that the message names, or extract the file again with `codeclint hdr10plus extract`.",
});

export const knownKeys: Rule<Hdr10PlusJsonInfo["misspeltKeys"][number]> = rule({
  id: "hdr10plus/json-misspelt-key",
  ...SOURCE.practice(),
  summary: "No key of a frame looks like a misspelling of a known key.",
  hint: "Readers ignore a key that they don't know, and so lose its value.",
  check({ path, meant }, report): void {
    report({ field: withoutFrame(path), message: `${path} is not a known key. Did you mean "${meant}"?` });
  },
});

export type FrameNumbers = Pick<Hdr10PlusJsonFrame, "sceneId" | "sceneFrameIndex" | "sequenceFrameIndex">;

export const frameNumbering: Rule<{ before: FrameNumbers; frame: FrameNumbers }> = rule({
  id: "hdr10plus/json-frame-numbering",
  ...SOURCE.practice(),
  summary: "SequenceFrameIndex counts up by one, and SceneFrameIndex counts up from 0 in each scene.",
  hint: `Injectors use the position in the list, so frames may be missing or doubled. ${REWRITE_HINT}`,
  check({ before, frame }, report): void {
    const { sequenceFrameIndex, sceneFrameIndex } = frame;
    const next = before.sequenceFrameIndex + 1;
    if (next > 0 && sequenceFrameIndex >= 0 && sequenceFrameIndex !== next) {
      report({ field: "SequenceFrameIndex", actual: sequenceFrameIndex, expected: `${next}, one more than before` });
    }
    if (before.sceneFrameIndex < 0 || sceneFrameIndex < 0 || before.sceneId < 0 || frame.sceneId < 0) return;
    const expected = frame.sceneId === before.sceneId ? before.sceneFrameIndex + 1 : 0;
    if (sceneFrameIndex === expected) return;
    report({ field: "SceneFrameIndex", actual: sceneFrameIndex, expected: `${expected} in scene ${frame.sceneId}` });
  },
});

export const sceneSummary: Rule<Hdr10PlusJsonInfo> = rule({
  id: "hdr10plus/json-scene-summary",
  ...SOURCE.practice(),
  summary: "The scenes of SceneInfoSummary follow each other and add up to the number of frames.",
  hint: `Dolby Vision shots are generated from this summary. ${REWRITE_HINT}`,
  check({ sceneFirstFrameIndex: starts, sceneFrameNumbers: lengths, frameCount }, report): void {
    if (!starts || !lengths) return;
    const total = lengths.reduce((sum, length) => sum + length, 0);
    const stray = starts.findIndex((start, i) => i > 0 && start !== starts[i - 1] + lengths[i - 1]);
    if (starts.length !== lengths.length) {
      const message = `SceneFrameNumbers has ${lengths.length} scenes, and SceneFirstFrameIndex has ${starts.length}.`;
      report({ field: "SceneFrameNumbers", message });
    } else if (total !== frameCount) {
      const message = `SceneFrameNumbers adds up to ${total} frames, and SceneInfo has ${frameCount}.`;
      report({ field: "SceneFrameNumbers", actual: total, expected: `${frameCount}`, message });
    } else if (stray >= 0) {
      const expected = `${starts[stray - 1] + lengths[stray - 1]}, where the scene before it ends`;
      report({ field: `SceneFirstFrameIndex[${stray}]`, actual: starts[stray], expected });
    }
  },
});

export const statedProfile: Rule<{ stated: string | undefined; found: Hdr10PlusProfile }> = rule({
  id: "hdr10plus/json-profile",
  ...SOURCE.practice(),
  summary: "A file that states profile A or B has only frames with the curve and the target luminance of that profile.",
  hint: "Profile A has no BezierCurveData and a target luminance of 0. Profile B has both.",
  check({ stated, found }, report): void {
    if ((stated !== "A" && stated !== "B") || stated === found) return;
    report({ field: "HDR10plusProfile", actual: stated, expected: `${found}, which is what the frames are` });
  },
});

/** A path without its frame, so that repeats fold. */
export function withoutFrame(path: string): string {
  return path.replace(/^(SceneInfo)?\[\d+\]\.?/, "") || "SceneInfo";
}

import { boundary, example, fieldBoundary, type RecipeInput, type SuiteRecipe } from "../recipe.ts";
import { jsonFrame, legacyFrame } from "./build.ts";

function document(frames: unknown[], more: object = {}): RecipeInput {
  return { json: { JSONInfo: { HDR10plusProfile: "B", Version: "1.0" }, SceneInfo: frames, ...more } };
}

const numbered = (...numbers: [sequence: number, scene: number, inScene: number][]): RecipeInput =>
  document(
    numbers.map(([SequenceFrameIndex, SceneId, SceneFrameIndex]) =>
      jsonFrame({ SequenceFrameIndex, SceneId, SceneFrameIndex })
    ),
  );
const summary = (SceneFirstFrameIndex: number[], SceneFrameNumbers: number[]): RecipeInput =>
  document([jsonFrame(), jsonFrame()], { SceneInfoSummary: { SceneFirstFrameIndex, SceneFrameNumbers } });
const text = (cut: number): Uint8Array => {
  const bytes = new TextEncoder().encode(JSON.stringify({ SceneInfo: [jsonFrame()] }));
  return bytes.slice(0, bytes.length - cut);
};
const layout = (id: string, description: string, input: RecipeInput, profile: string) =>
  example({
    id: `hdr10plus/json/${id}`,
    description,
    standard: "hdr10plus",
    clause: "HDR10+ JSON of hdr10plus_tool and x265",
    input,
    expect: {
      verdict: "pass",
      fields: { "maxscl[0][2]": 7000, "average_maxrgb[0]": 300, "knee_point_y[0]": 200 },
      pictures: 1,
      absent: ["hdr10plus/json-misspelt-key"],
      profiles: [{ standard: "hdr10plus", profile, conforms: true }],
    },
  });

export const suite: SuiteRecipe = {
  description: "HDR10+ metadata files in JSON.",
  vectors: [
    layout("legacy", "x265's legacy layout, which is version 0, with 14 anchors", { json: [legacyFrame()] }, "N/A"),
    layout(
      "version-1-1",
      "version 1.1, with keys of its writer's own",
      document([jsonFrame({ Comment: "opening" })], {
        JSONInfo: { DateTimeJSONLastModified: "2024-01-01T00:00:00Z", HDR10plusProfile: "B", Version: "1.1" },
        TitleInfo: { Title: "Test" },
      }),
      "B",
    ),

    boundary("hdr10plus/maxscl-range", {
      variant: "json",
      pass: {
        about: "100000 in the second frame",
        input: document([jsonFrame(), jsonFrame({}, { MaxScl: [100000, 0, 0] })]),
        pictures: 2,
      },
      fail: {
        about: "100001 in the second frame",
        input: document([jsonFrame(), jsonFrame({}, { MaxScl: [100001, 0, 0] })]),
        field: "maxscl[0][0]",
        picture: 1,
      },
    }),
    fieldBoundary(
      "hdr10plus/anchor-count",
      "num_bezier_curve_anchors[0]",
      [15, 16],
      (count) => ({ json: [legacyFrame(count)] }),
      { variant: "json" },
    ),
    boundary("hdr10plus/json-syntax", {
      pass: { about: "the whole text", input: text(0) },
      fail: { about: "the last brace is missing", input: text(1), pictures: 1 },
    }),
    boundary("hdr10plus/json-value", {
      pass: { about: "three values of MaxScl", input: document([jsonFrame(), jsonFrame()]) },
      fail: {
        about: "two values of MaxScl in the first of two frames",
        input: document([jsonFrame({}, { MaxScl: [1, 2] }), jsonFrame()]),
        field: "LuminanceParameters.MaxScl",
        picture: 0,
        pictures: 2,
      },
    }),
    boundary("hdr10plus/json-value", {
      variant: "empty",
      pass: { about: "one frame", input: document([jsonFrame()]) },
      fail: { about: "no frame", input: document([]), field: "SceneInfo" },
    }),
    boundary("hdr10plus/json-misspelt-key", {
      pass: { about: "SceneId", input: document([jsonFrame({ SceneId: 0 })]) },
      fail: { about: "SceneID", input: document([jsonFrame({ SceneID: 0 })]), field: "SceneID", picture: 0 },
    }),
    fieldBoundary(
      "hdr10plus/json-frame-numbering",
      "SequenceFrameIndex",
      [101, 102],
      (next) => numbered([100, 0, 0], [next, 0, 1]),
    ),
    fieldBoundary(
      "hdr10plus/json-frame-numbering",
      "SceneFrameIndex",
      [0, 1],
      (inScene) => numbered([0, 0, 0], [1, 1, inScene]),
      { variant: "scene" },
    ),
    fieldBoundary("hdr10plus/json-scene-summary", "SceneFrameNumbers", [2, 3], (length) => summary([0], [length])),
    fieldBoundary(
      "hdr10plus/json-scene-summary",
      "SceneFirstFrameIndex[1]",
      [1, 2],
      (start) => summary([0, start], [1, 1]),
      { variant: "starts" },
    ),
    fieldBoundary(
      "hdr10plus/json-profile",
      "HDR10plusProfile",
      ["B", "A"],
      (HDR10plusProfile) => document([jsonFrame()], { JSONInfo: { HDR10plusProfile, Version: "1.0" } }),
    ),
  ],
};

import { runProcess, writtenJson } from "./process.ts";
import { FieldValues, parserOf, refusal, type Tool } from "./tool.ts";

interface Frame {
  NumberOfWindows: number;
  TargetedSystemDisplayMaximumLuminance: number;
  BezierCurveData?: { Anchors: number[]; KneePointX: number; KneePointY: number };
  LuminanceParameters: {
    AverageRGB: number;
    MaxScl: number[];
    LuminanceDistributions: { DistributionIndex: number[]; DistributionValues: number[] };
  };
}

/** `extract` with its validation on. An input that it refuses has failed. */
export const HDR10PLUS_TOOL: Tool = {
  program: "hdr10plus_tool",
  versionOption: "--version",
  skips: parserOf("hdr10plus"),
  formats: ["hevc", "matroska"],
  async ask({ path, folder, seconds }) {
    const output = `${folder}/metadata.json`;
    const args = ["extract", "--skip-reorder", path, "-o", output];
    const { status, stderr } = await runProcess("hdr10plus_tool", args, seconds);
    if (/doesn't contain dynamic metadata/.test(stderr)) return { skip: "it found no HDR10+ metadata" };
    if (status !== 0) return refusal(stderr);
    return { verdict: "pass", fields: hdr10PlusFields((writtenJson(output) as { SceneInfo: Frame[] }).SceneInfo) };
  },
};

/** The tool's JSON under the names of ST 2094-40. It holds the first window only. */
export function hdr10PlusFields(frames: Frame[]): FieldValues["fields"] {
  const values = new FieldValues();
  for (const frame of frames) {
    const { LuminanceParameters: luminance, BezierCurveData: curve } = frame;
    values.add("num_windows", frame.NumberOfWindows);
    values.add("targeted_system_display_maximum_luminance", frame.TargetedSystemDisplayMaximumLuminance);
    values.add("maxscl[0]", luminance.MaxScl);
    values.add("average_maxrgb[0]", luminance.AverageRGB);
    values.add("num_distribution_maxrgb_percentiles[0]", luminance.LuminanceDistributions.DistributionIndex.length);
    values.add("distribution_maxrgb_percentages[0]", luminance.LuminanceDistributions.DistributionIndex);
    values.add("distribution_maxrgb_percentiles[0]", luminance.LuminanceDistributions.DistributionValues);
    values.add("knee_point_x[0]", curve?.KneePointX);
    values.add("knee_point_y[0]", curve?.KneePointY);
    values.add("num_bezier_curve_anchors[0]", curve?.Anchors.length);
    values.add("bezier_curve_anchors[0]", curve?.Anchors);
  }
  return values.fields;
}

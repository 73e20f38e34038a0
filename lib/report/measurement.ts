import { inNits } from "../pixels/light_tally.ts";
import { type Measurement, wholeLevels } from "../pixels/measurement.ts";
import { describeArea } from "../pixels/meter/bars.ts";
import { printable } from "../text/printable.ts";
import { plural } from "./words.ts";

const LABEL_WIDTH = 13;
const CUTS_PER_LINE = 12;

/** A measurement for people to read. */
export function measurementText(path: string, measurement: Measurement): string {
  const { width, height, transfer, frames, firstFrame, activeArea, sceneCuts, withoutOutliers, stated } = measurement;
  const level = (key: "maxCLL" | "maxFALL"): string =>
    `${inNits(measurement[key])} at frame ${measurement.brightestFrames[key]}; ` +
    `${inNits(withoutOutliers[key])} without outliers` + (stated?.[key] ? `; stated as ${stated[key]} cd/m²` : "");
  const size = `${width - activeArea.left - activeArea.right}×${height - activeArea.top - activeArea.bottom}`;
  const cutLines = Array.from(
    { length: Math.ceil(sceneCuts.length / CUTS_PER_LINE) },
    (_, k) => sceneCuts.slice(k * CUTS_PER_LINE, (k + 1) * CUTS_PER_LINE).join(" "),
  );
  const robust = wholeLevels(withoutOutliers).join();
  const lines = [
    [
      "pictures",
      `${plural(frames, "frame")}${firstFrame > 0 ? ` from frame ${firstFrame}` : ""}, ${width}×${height}, ${
        transfer === "HLG" ? "HLG on a display of 1000 cd/m²" : transfer
      }`,
    ],
    ["MaxCLL", level("maxCLL")],
    ["MaxFALL", level("maxFALL")],
    ["active area", `${size}: ${describeArea(activeArea)}`],
    ["scenes", `${sceneCuts.length}, from ${sceneCuts.length === 1 ? "this frame" : "these frames"}:`],
    ...cutLines.map((line) => ["", line]),
    ["x265", `--max-cll "${measurement.x265MaxCll}"`],
    ...robust === measurement.x265MaxCll ? [] : [["", `or "${robust}" without outliers`]],
    ...measurement.notMeasured.map(({ what, why }) => ["left out", printable(`${what}: ${why}`)]),
  ];
  return [printable(path), ...lines.map(([label, text]) => `  ${label.padEnd(LABEL_WIDTH)}${text}`), ""].join("\n");
}

import type { FixOptions } from "../../../lib/fix/options.ts";
import type { MeasureOptions } from "../../../lib/pixels/measure.ts";
import { InputError } from "../../../lib/rule/input_error.ts";
import type { Arguments } from "../../command.ts";
import { measureInput } from "../measure.ts";

/** The values of the colour options that `measure` knows too, by x265's name and by number. */
const TRANSFERS: Readonly<Record<string, MeasureOptions["transfer"]>> = {
  smpte2084: "pq",
  16: "pq",
  "arib-std-b67": "hlg",
  18: "hlg",
};
const MATRICES: Readonly<Record<string, MeasureOptions["matrix"]>> = {
  bt2020nc: "bt2020",
  9: "bt2020",
  bt709: "bt709",
  1: "bt709",
};

/** The value that `--max-cll measured` stands for. The pictures are read with the colour that the fix gives them. */
export async function measuredMaxCll(path: string, options: FixOptions, args: Arguments): Promise<string> {
  const { x265MaxCll, notMeasured: [omitted] } = await measureInput(path, {
    track: options.track,
    transfer: TRANSFERS[String(options.transfer).toLowerCase()],
    matrix: MATRICES[String(options.colormatrix).toLowerCase()],
    fullRange: options.range && options.range === "full",
  }, args);
  if (!omitted) return x265MaxCll;
  const message = `The light of ${omitted.what} can't be measured, so the values might be too low. ${omitted.why} ` +
    `To write the values of the other pictures, use --max-cll ${x265MaxCll}.`;
  throw new InputError(message, { code: omitted.code });
}

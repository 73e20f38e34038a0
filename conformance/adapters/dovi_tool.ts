import { runProcess, writtenJson } from "./process.ts";
import { FieldValues, parserOf, refusal, type Tool } from "./tool.ts";

interface Rpu {
  header: Record<string, unknown>;
  rpu_data_mapping?: { curves: { num_pivots_minus2: number; pivots: number[] }[]; nlq?: object };
  vdr_dm_data?: { compressed: boolean };
  rpu_data_crc32: number;
}

/** The tool prints these as 0 where the RPU does not code them, so they count only if their flag says so. */
const CODED_IF: Readonly<Record<string, string>> = { prev_vdr_rpu_id: "use_prev_vdr_rpu_flag" };

/** `extract-rpu` where needed, then `export`, which parses and validates every RPU. An input that it refuses has failed. */
export const DOVI_TOOL: Tool = {
  program: "dovi_tool",
  versionOption: "--version",
  skips: parserOf("dovi"),
  formats: ["rpu", "hevc", "matroska"],
  async ask({ vector, path, folder, seconds }) {
    const [rpus, output] = [vector.input.format === "rpu" ? path : `${folder}/rpu.bin`, `${folder}/rpu.json`];
    const steps = [["extract-rpu", path, "-o", rpus], ["export", "-i", rpus, "-d", `all=${output}`]];
    for (const args of steps.slice(rpus === path ? 1 : 0)) {
      const { status, stderr } = await runProcess("dovi_tool", args, seconds);
      if (/No RPU (was )?found/.test(stderr)) return { skip: "it found no RPU" };
      if (status !== 0) return refusal(stderr);
    }
    return { verdict: "pass", fields: rpuFields(writtenJson(output) as Rpu[]) };
  },
};

/** The tool's JSON under the names of the vectors: the header, the pivots, the NLQ and the display management data. */
export function rpuFields(rpus: Rpu[]): FieldValues["fields"] {
  const values = new FieldValues();
  const addAll = (part: object = {}): void => {
    for (const [name, value] of Object.entries(part)) {
      if (Object.hasOwn(CODED_IF, name) && !(part as Record<string, unknown>)[CODED_IF[name]]) continue;
      if (name === "ext_metadata_blocks") (value as object[]).forEach(addAll);
      else if (typeof value === "object" && value !== null && !Array.isArray(value)) addAll(value);
      else values.add(name.replace(/(?<=_coef|_to_rgb_offset)(\d)$/, "[$1]"), value);
    }
  };
  for (const { header, rpu_data_mapping: mapping, vdr_dm_data, rpu_data_crc32 } of rpus) {
    [header, mapping, vdr_dm_data, { rpu_data_crc32 }].forEach((part) => addAll(part));
    values.add("num_pivots_minus2", mapping?.curves.map((curve) => curve.num_pivots_minus2));
    values.add("pred_pivot_value", mapping?.curves.map((curve) => curve.pivots));
  }
  return values.fields;
}

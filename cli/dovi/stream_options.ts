// The options that come before the command, as the commands that read a video stream use them.
import type { RpuMode } from "../../lib/dovi/edit/modes.ts";
import type { RpuConversion } from "../../lib/dovi/edit/transform.ts";
import type { DoviRewriteOptions } from "../../lib/rewrite/options.ts";
import type { Arguments, OptionSpec } from "../command.ts";
import { readDocument } from "../host/input.ts";
import { warn } from "../video_job.ts";
import { warningAbout } from "./rpu_job.ts";

export const NO_ADD_AUD: OptionSpec = { help: "Keep the stream's own access unit delimiters, and add none." };

export function streamOptions(outer: Arguments): DoviRewriteOptions {
  return {
    dropHdr10Plus: outer.has("drop-hdr10plus"),
    startCode: outer.text("start-code") as DoviRewriteOptions["startCode"],
  };
}

export async function readConversion(outer: Arguments): Promise<RpuConversion> {
  const path = outer.text("edit-config");
  const flags = { mode: outer.integer("mode") as RpuMode | undefined, crop: outer.has("crop") };
  if (path === undefined) return flags;
  const { parseRpuEditorConfig } = await import("../../lib/dovi/edit/config.ts");
  const { conversionWarnings } = await import("../../lib/dovi/edit/transform.ts");
  const editConfig = await readDocument(path, (text) => parseRpuEditorConfig(text, warningAbout(path)));
  conversionWarnings({ ...flags, editConfig }).forEach(warn);
  return { ...flags, editConfig };
}

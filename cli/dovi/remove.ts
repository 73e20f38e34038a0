import { removeDovi } from "../../lib/rewrite/dovi.ts";
import type { Command } from "../command.ts";
import { EDIT_HELP, EditJob, editOutput } from "../edit_job.ts";
import { VIDEO_INPUT } from "../video_job.ts";
import { streamOptions } from "./stream_options.ts";

export const removeCommand: Command = {
  summary: "Remove the RPUs and the enhancement layer from a video.",
  operands: "[FILE|-]",
  maxOperands: 1,
  options: { ...VIDEO_INPUT, ...editOutput("BL") },
  details: EDIT_HELP,
  async run(args, outer): Promise<void> {
    const job = new EditJob(args, "BL", outer.all("edit-config"));
    await job.edit((video, sink, options) => removeDovi(video, sink, { ...options, ...streamOptions(outer) }));
  },
};

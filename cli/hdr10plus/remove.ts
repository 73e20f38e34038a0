import { removeHdr10Plus } from "../../lib/rewrite/hdr10plus.ts";
import type { Command } from "../command.ts";
import { EDIT_HELP, EditJob, editOutput } from "../edit_job.ts";
import { VIDEO_INPUT } from "../video_job.ts";

const DEFAULT_NAME = "hdr10plus_removed_output";

export const removeCommand: Command = {
  summary: "Remove the HDR10+ metadata from a video.",
  operands: "[FILE|-]",
  maxOperands: 1,
  options: { ...VIDEO_INPUT, ...editOutput(DEFAULT_NAME) },
  details: EDIT_HELP,
  async run(args): Promise<void> {
    const job = new EditJob(args, DEFAULT_NAME);
    await job.edit((video, sink, options) => removeHdr10Plus(video, sink, options));
  },
};

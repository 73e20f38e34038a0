import { removeHdr10Plus } from "../../lib/rewrite/hdr10plus.ts";
import type { Command } from "../command.ts";
import { REWRITE_HELP, streamOutput, VIDEO_INPUT, VideoJob } from "../video_job.ts";

const DEFAULT_NAME = "hdr10plus_removed_output";

export const removeCommand: Command = {
  summary: "Remove the HDR10+ metadata from a video.",
  operands: "[FILE|-]",
  maxOperands: 1,
  options: { ...VIDEO_INPUT, output: streamOutput(DEFAULT_NAME) },
  details: REWRITE_HELP,
  async run(args): Promise<void> {
    const job = new VideoJob(args, args.input(), [args.text("output") ?? { stem: DEFAULT_NAME }]);
    await job.run((video, [sink], options) => removeHdr10Plus(video, sink, options));
  },
};

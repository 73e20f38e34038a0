import { removeDovi } from "../../lib/rewrite/dovi.ts";
import type { Command } from "../command.ts";
import { REWRITE_HELP, streamOutput, VIDEO_INPUT, VideoJob } from "../video_job.ts";
import { streamOptions } from "./stream_options.ts";

export const removeCommand: Command = {
  summary: "Remove the RPUs and the enhancement layer from a video.",
  operands: "[FILE|-]",
  maxOperands: 1,
  options: { ...VIDEO_INPUT, output: streamOutput("BL") },
  details: REWRITE_HELP,
  async run(args, outer): Promise<void> {
    const job = new VideoJob(args, args.input(), [args.text("output") ?? { stem: "BL" }], outer.all("edit-config"));
    await job.run((video, [sink], options) => removeDovi(video, sink, { ...options, ...streamOptions(outer) }));
  },
};

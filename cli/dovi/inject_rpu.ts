import { injectRpus } from "../../lib/rewrite/inject_rpus.ts";
import type { Command } from "../command.ts";
import { EDIT_HELP, EditJob, editOutput } from "../edit_job.ts";
import { withInput } from "../host/input.ts";
import { VIDEO_INPUT, warn } from "../video_job.ts";
import { NO_ADD_AUD, streamOptions } from "./stream_options.ts";

export const injectRpuCommand: Command = {
  summary: "Put the RPUs of an RPU file into a video, replacing any that it already has.",
  operands: "[FILE|-]",
  maxOperands: 1,
  options: {
    ...VIDEO_INPUT,
    "rpu-in": { short: "r", value: "FILE", help: "The RPU file, or - for a pipe. Required." },
    ...editOutput("injected_output"),
    "no-add-aud": NO_ADD_AUD,
  },
  details: `${EDIT_HELP}

If the RPU file is shorter than the video, its last RPU is repeated. If it is longer, the rest is ignored.`,
  async run(args, outer): Promise<void> {
    const rpuPath = args.required("rpu-in");
    const job = new EditJob(args, "injected_output", [rpuPath, ...outer.all("edit-config")]);
    for (const name of ["mode", "crop", "edit-config"].filter((name) => outer.has(name))) {
      warn(`--${name} has no effect on inject-rpu. Use "dovi editor" on the RPU file first.`);
    }
    const edits = { ...streamOptions(outer), addDelimiters: !args.has("no-add-aud") };
    const result = await job.edit((video, sink, options) => {
      job.say("Parsing RPU file...", "Processing input video for frame order info...");
      return withInput(rpuPath, (rpus) => injectRpus(video, rpus, sink, { ...options, ...edits }));
    });
    if (result.rpus > 0) job.say("", "Warning: Input file already has RPUs, they will be replaced.");
    job.sayLengths(result, "RPU");
    job.say("Rewriting file with interleaved RPU NALs..");
  },
};

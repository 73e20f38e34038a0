import { extractRpus } from "../../lib/rewrite/extract_rpus.ts";
import type { Command } from "../command.ts";
import { FORMATS_HELP, LIMIT, VIDEO_INPUT, VideoJob } from "../video_job.ts";
import { readConversion } from "./stream_options.ts";

export const extractRpuCommand: Command = {
  summary: "Write the RPUs of a video to an RPU file, in display order.",
  operands: "[FILE|-]",
  maxOperands: 1,
  options: {
    ...VIDEO_INPUT,
    "rpu-out": { short: "o", value: "FILE", help: "Where to write, or - for a pipe. Default: RPU.bin." },
    limit: LIMIT,
  },
  details: `${FORMATS_HELP}

--mode, --crop and --edit-config come before the command:

  codeclint dovi -m 2 extract-rpu film.mkv -o RPU.bin`,
  async run(args, outer): Promise<void> {
    const job = new VideoJob(args, args.input(), [args.text("rpu-out") ?? "RPU.bin"], outer.all("edit-config"));
    const settings = { limit: args.integer("limit"), ...await readConversion(outer) };
    await job.run((video, [sink], options) => extractRpus(video, sink, { ...options, ...settings }));
    job.say("Reordering metadata... Done.");
  },
};

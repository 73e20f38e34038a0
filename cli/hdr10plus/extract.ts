import { writeHdr10PlusJson } from "../../lib/hdr10plus/json/write.ts";
import { extractHdr10Plus, verifyHdr10Plus } from "../../lib/rewrite/extract_hdr10plus.ts";
import type { Command } from "../command.ts";
import { progress } from "../host/terminal.ts";
import { FORMATS_HELP, LIMIT, VIDEO_INPUT, VideoJob } from "../video_job.ts";

export const extractCommand: Command = {
  summary: "Write the HDR10+ metadata of a video as JSON, in display order.",
  operands: "[FILE|-]",
  maxOperands: 1,
  options: {
    ...VIDEO_INPUT,
    output: { short: "o", value: "FILE", help: "Where to write the JSON, or - for a pipe." },
    "skip-reorder": { help: "Keep decoding order, for a stream whose metadata was attached in that order." },
    limit: LIMIT,
  },
  details: `${FORMATS_HELP}

Without --output, or with --verify before the command, it only reports whether the video has HDR10+: the exit status is
0 if so, and 1 if not.`,
  async run(args, outer): Promise<void> {
    const output = outer.has("verify") ? undefined : args.text("output");
    const job = new VideoJob(args, args.input(), output === undefined ? [] : [output]);
    const settings = {
      limit: args.integer("limit"),
      skipReorder: args.has("skip-reorder"),
      skipValidation: outer.has("skip-validation"),
    };
    if (output === undefined) {
      await job.run((video, _sinks, options) => verifyHdr10Plus(video, { ...options, ...settings }));
      return job.say("Dynamic HDR10+ metadata detected.");
    }
    await job.run(async (video, [sink], options) => {
      const { frames, gaps } = await extractHdr10Plus(video, { ...options, ...settings });
      if (gaps > 0) job.say("Filling metadata gaps... Done.");
      if (!settings.skipReorder) job.say("Reordering metadata... Done.");
      job.say("Reading parsed dynamic metadata... Done.");
      await writeHdr10PlusJson(frames, sink, progress(output, frames.length));
    });
    job.say("Generating and writing metadata to JSON file... Done.");
  },
};

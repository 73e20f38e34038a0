import { readHdr10PlusJson } from "../../lib/hdr10plus/json/read.ts";
import { injectHdr10Plus } from "../../lib/rewrite/hdr10plus.ts";
import { inPart } from "../../lib/rewrite/part_error.ts";
import type { Command } from "../command.ts";
import { EDIT_HELP, EditJob, editOutput } from "../edit_job.ts";
import { withInput } from "../host/input.ts";
import { progress } from "../host/terminal.ts";
import { VIDEO_INPUT, warn } from "../video_job.ts";

export const injectCommand: Command = {
  summary: "Put HDR10+ metadata from JSON into a video, replacing any that it already has.",
  operands: "[FILE|-]",
  maxOperands: 1,
  options: {
    ...VIDEO_INPUT,
    json: { short: "j", value: "FILE", help: "The HDR10+ JSON, or - for a pipe. Required." },
    ...editOutput("injected_output"),
  },
  details: `${EDIT_HELP}

If the JSON is shorter than the video, its last frame is repeated. If it is longer, the rest is ignored.`,
  async run(args, outer): Promise<void> {
    const json = args.required("json");
    const job = new EditJob(args, "injected_output", [json]);
    const result = await job.edit(async (video, sink, options) => {
      job.say("Parsing JSON file...");
      const { frames, misspeltKeys } = await withInput(
        json,
        (source) => readHdr10PlusJson(source, { onProgress: progress(json, source.size) }),
      ).catch((error) => Promise.reject(inPart("metadata", error)));
      for (const { path, meant } of misspeltKeys) warn(`${path} is ignored. Did you mean "${meant}"?`);
      job.say("Processing input video for frame order info...");
      return injectHdr10Plus(video, frames, sink, { ...options, skipValidation: outer.has("skip-validation") });
    });
    if (result.hdr10PlusRemoved > 0) job.say("", "Warning: Input file already has HDR10+ SEIs, they will be replaced.");
    job.sayLengths(result, "HDR10+ JSON");
    job.say("Rewriting file with interleaved HDR10+ SEI NALs..");
  },
};

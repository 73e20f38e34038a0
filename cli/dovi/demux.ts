import { demuxDovi } from "../../lib/rewrite/dovi.ts";
import type { Command } from "../command.ts";
import { VIDEO_INPUT, VideoJob } from "../video_job.ts";
import { readConversion, streamOptions } from "./stream_options.ts";

export const demuxCommand: Command = {
  summary: "Split an HEVC video into its base layer and its enhancement layer.",
  operands: "[FILE|-]",
  maxOperands: 1,
  options: {
    ...VIDEO_INPUT,
    "bl-out": { short: "b", value: "FILE", help: "Where to write the base layer, or - for a pipe. Default: BL.hevc." },
    "el-out": { short: "e", value: "FILE", help: "Where to write the enhancement layer and RPUs. Default: EL.hevc." },
    "el-only": { help: "Write only the enhancement layer." },
  },
  details: "The video is raw HEVC, MP4, Matroska or MPEG-TS. The outputs are raw HEVC.",
  async run(args, outer): Promise<void> {
    const outputs = [args.text("el-out") ?? "EL.hevc"];
    if (!args.has("el-only")) outputs.push(args.text("bl-out") ?? "BL.hevc");
    const job = new VideoJob(args, args.input(), outputs, outer.all("edit-config"));
    const edits = { ...streamOptions(outer), ...await readConversion(outer) };
    await job.run((video, [enhancement, base], options) =>
      demuxDovi(video, { base, enhancement }, { ...options, ...edits })
    );
  },
};

import { muxDovi } from "../../lib/rewrite/mux.ts";
import type { Command } from "../command.ts";
import { withInput } from "../host/input.ts";
import { streamOutput, TRACK, VideoJob } from "../video_job.ts";
import { NO_ADD_AUD, readConversion, streamOptions } from "./stream_options.ts";

export const muxCommand: Command = {
  summary: "Interleave an enhancement layer and its RPUs with an HEVC base layer.",
  operands: "",
  maxOperands: 0,
  options: {
    bl: { short: "b", value: "FILE", help: "The base layer, or - for a pipe. Required." },
    el: { short: "e", value: "FILE", help: "The enhancement layer, or - for a pipe. Required." },
    track: TRACK,
    "el-track": { value: "ID", help: "Like --track, but for the enhancement layer." },
    output: streamOutput("BL_EL_RPU"),
    "no-add-aud": NO_ADD_AUD,
    "remove-eos": { help: "Remove the end of sequence and end of bitstream units from both layers." },
    discard: { short: "d", help: "Take only the RPUs of the EL. The default output is then BL_RPU.hevc." },
    "trim-el": { help: "Cut an enhancement layer that is longer than the base layer. Otherwise that is an error." },
    "eos-before-el": { help: "Has no effect: an end of sequence always comes before the enhancement layer." },
  },
  details: `Each layer is raw HEVC, MP4, Matroska or MPEG-TS. The output is raw HEVC. For two tracks of one file:

  codeclint dovi mux --bl film.m2ts --track 4113 --el film.m2ts --el-track 4117 -o film.hevc`,
  async run(args, outer): Promise<void> {
    const [base, layerPath] = [args.required("bl"), args.required("el")];
    const output = args.text("output") ?? (args.has("discard") ? "BL_RPU.hevc" : "BL_EL_RPU.hevc");
    const job = new VideoJob(args, base, [output], [layerPath, ...outer.all("edit-config")]);
    const edits = {
      ...streamOptions(outer),
      ...await readConversion(outer),
      enhancementTrack: args.integer("el-track"),
      addDelimiters: !args.has("no-add-aud"),
      removeEndOfSequence: args.has("remove-eos"),
      discardEnhancement: args.has("discard"),
      trimEnhancement: args.has("trim-el"),
    };
    await job.run((video, [sink], options) =>
      withInput(layerPath, (layer) => {
        job.say("Rewriting file with interleaved EL NALUs..");
        return muxDovi(video, layer, sink, { ...options, ...edits });
      })
    );
  },
};

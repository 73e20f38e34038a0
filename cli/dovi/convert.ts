import { convertDovi } from "../../lib/rewrite/dovi.ts";
import type { Command } from "../command.ts";
import { REWRITE_HELP, streamOutput, VIDEO_INPUT, VideoJob } from "../video_job.ts";
import { readConversion, streamOptions } from "./stream_options.ts";

export const convertCommand: Command = {
  summary: "Convert the RPUs inside a video.",
  operands: "[FILE|-]",
  maxOperands: 1,
  options: {
    ...VIDEO_INPUT,
    output: streamOutput("BL_EL_RPU"),
    discard: { short: "d", help: "Leave the enhancement layer out. The default output is then BL_RPU.hevc." },
  },
  details: `${REWRITE_HELP}

--mode, --crop and --edit-config come before the command. From profile 7 to 8.1:

  codeclint dovi -m 2 convert --discard film.mkv -o film.hevc`,
  async run(args, outer): Promise<void> {
    const discardEnhancement = args.has("discard");
    const output = args.text("output") ?? { stem: discardEnhancement ? "BL_RPU" : "BL_EL_RPU" };
    const job = new VideoJob(args, args.input(), [output], outer.all("edit-config"));
    const edits = { ...streamOptions(outer), ...await readConversion(outer), discardEnhancement };
    await job.run((video, [sink], options) => convertDovi(video, sink, { ...options, ...edits }));
  },
};

import { convertDovi } from "../../lib/rewrite/dovi.ts";
import type { Command } from "../command.ts";
import { EDIT_HELP, EditJob, editOutput } from "../edit_job.ts";
import { VIDEO_INPUT } from "../video_job.ts";
import { readConversion, streamOptions } from "./stream_options.ts";

export const convertCommand: Command = {
  summary: "Convert the RPUs inside a video.",
  operands: "[FILE|-]",
  maxOperands: 1,
  options: {
    ...VIDEO_INPUT,
    ...editOutput("BL_EL_RPU"),
    discard: { short: "d", help: "Discard the enhancement layer. The default output is then BL_RPU.hevc." },
  },
  details: `${EDIT_HELP}

--mode, --crop and --edit-config come before the command. From profile 7 to 8.1:

  codeclint dovi -m 2 convert --discard film.mkv -o film-8.1.mkv`,
  async run(args, outer): Promise<void> {
    const discardEnhancement = args.has("discard");
    const job = new EditJob(args, discardEnhancement ? "BL_RPU" : "BL_EL_RPU", outer.all("edit-config"));
    const edits = { ...streamOptions(outer), ...await readConversion(outer), discardEnhancement };
    await job.edit((video, sink, options) => convertDovi(video, sink, { ...options, ...edits }));
  },
};

import type { Implementation } from "../run.ts";
import { commandAdapter } from "./command.ts";
import { DECODERS } from "./decoders.ts";
import { DOVI_TOOL } from "./dovi_tool.ts";
import { FFMPEG } from "./ffmpeg.ts";
import { HDR10PLUS_TOOL } from "./hdr10plus_tool.ts";
import { toolAdapter } from "./tool.ts";

export { abandonProcesses } from "./process.ts";

/** The adapter that comes with codeclint for the tool of this name, or else the one that this shell command runs. */
export async function openAdapter(name: string, seconds: number, protocol: number = 1): Promise<Implementation> {
  const tool = [FFMPEG, HDR10PLUS_TOOL, DOVI_TOOL, ...DECODERS].find((tool) => (tool.name ?? tool.program) === name);
  return tool ? await toolAdapter(tool, seconds) : commandAdapter(name, seconds, protocol);
}

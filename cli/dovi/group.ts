import type { CommandGroup } from "../command.ts";

export const doviGroup: CommandGroup = {
  summary: "Extract, inject, convert, edit, generate and plot Dolby Vision, with the arguments of dovi_tool.",
  // Programs such as FastFlix read the last word as the version, so this is exactly the original's line.
  version: "dovi_tool 2.3.1",
  failureStatus: 1,
  failureLabel: "Error",
  details: `Modes:
  0  Parse and rewrite each RPU unchanged      3  Convert profile 5 to 8.1
  1  Convert to a minimal enhancement layer    4  Convert to profile 8.4
  2  Convert to profile 8.1                    5  Convert to profile 8.1, keeping the mapping`,
  options: {
    mode: { short: "m", value: "MODE", choices: ["0", "1", "2", "3", "4", "5"], help: "How to convert each RPU." },
    crop: { short: "c", help: "Set the active area offsets to 0." },
    "drop-hdr10plus": { help: "Remove the HDR10+ metadata from the output stream." },
    "edit-config": { value: "FILE", help: "Apply an editor config to the RPUs of a stream." },
    "start-code": { value: "KIND", choices: ["four", "annex-b"], help: "The start codes to write. Default: four." },
  },
  commands: {
    convert: async () => (await import("./convert.ts")).convertCommand,
    demux: async () => (await import("./demux.ts")).demuxCommand,
    editor: async () => (await import("./editor.ts")).editorCommand,
    export: async () => (await import("./export.ts")).exportCommand,
    "extract-rpu": async () => (await import("./extract_rpu.ts")).extractRpuCommand,
    "inject-rpu": async () => (await import("./inject_rpu.ts")).injectRpuCommand,
    generate: async () => (await import("./generate.ts")).generateCommand,
    info: async () => (await import("./info.ts")).infoCommand,
    mux: async () => (await import("./mux.ts")).muxCommand,
    plot: async () => (await import("./plot.ts")).plotCommand,
    remove: async () => (await import("./remove.ts")).removeCommand,
  },
};

import type { CommandGroup } from "../command.ts";

export const hdr10plusGroup: CommandGroup = {
  summary: "Extract, inject, edit and plot HDR10+ metadata, with the arguments of hdr10plus_tool.",
  // Programs such as FastFlix read the last word as the version, so this is exactly the original's line.
  version: "hdr10plus_tool 1.7.2",
  failureStatus: 1,
  failureLabel: "Error",
  options: {
    verify: { help: "Only report whether the input has HDR10+ metadata." },
    "skip-validation": { help: "Accept metadata that fits neither profile A nor B." },
  },
  commands: {
    extract: async () => (await import("./extract.ts")).extractCommand,
    inject: async () => (await import("./inject.ts")).injectCommand,
    remove: async () => (await import("./remove.ts")).removeCommand,
    plot: async () => (await import("./plot.ts")).plotCommand,
    editor: async () => (await import("./editor.ts")).editorCommand,
  },
};

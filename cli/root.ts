import type { CommandGroup } from "./command.ts";
import { VERSION } from "./version.ts";

/** The commands that stand in for hdr10plus_tool and dovi_tool. */
export const tools: Record<"hdr10plus" | "dovi", () => Promise<CommandGroup>> = {
  hdr10plus: async () => (await import("./hdr10plus/group.ts")).hdr10plusGroup,
  dovi: async () => (await import("./dovi/group.ts")).doviGroup,
};

/** Every command. Each is loaded only when it is named. */
export const codeclint: CommandGroup = {
  summary: "Checks HEVC, AV1, HDR10, HDR10+ and Dolby Vision against their standards.",
  details: 'Run "codeclint COMMAND --help" for the options of a command.',
  version: `codeclint ${VERSION}`,
  failureStatus: 2,
  options: {},
  commands: {
    validate: async () => (await import("./commands/validate.ts")).validateCommand,
    fix: async () => (await import("./commands/fix.ts")).fixCommand,
    measure: async () => (await import("./commands/measure.ts")).measureCommand,
    inspect: async () => (await import("./commands/inspect.ts")).inspectCommand,
    rules: async () => (await import("./commands/rules.ts")).rulesCommand,
    conformance: async () => (await import("./commands/conformance.ts")).conformanceCommand,
    ...tools,
    completions: async () => (await import("./commands/completions.ts")).completionsCommand(codeclint),
  },
};

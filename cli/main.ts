import type { CommandGroup } from "./command.ts";
import { dispatch } from "./dispatch.ts";
import { program, runtime } from "./host/runtime.ts";
import { VERSION } from "./version.ts";

const tools = {
  hdr10plus: async (): Promise<CommandGroup> => (await import("./hdr10plus/group.ts")).hdr10plusGroup,
  dovi: async (): Promise<CommandGroup> => (await import("./dovi/group.ts")).doviGroup,
};

const codeclint: CommandGroup = {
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
  },
};

program.entry = import.meta.url;
if (runtime.inThread) await (await import("./commands/validate/pool.ts")).serveJobs();
else {
  // Under the name of a tool that it replaces, the program is that tool.
  const alias = /(?:^|[/\\])(dovi|hdr10plus)_tool(?:\.exe)?$/.exec(runtime.programName())?.[1] as keyof typeof tools;
  runtime.exit(
    await dispatch(alias ? `${alias}_tool` : "codeclint", alias ? await tools[alias]() : codeclint, runtime.args),
  );
}

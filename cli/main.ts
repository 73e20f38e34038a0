import { dispatch } from "./dispatch.ts";
import { program, runtime } from "./host/runtime.ts";
import { codeclint, tools } from "./root.ts";

program.entry = import.meta.url;
if (runtime.inThread) await (await import("./thread.ts")).serve();
else {
  // Under the name of a tool that it replaces, the program is that tool.
  const alias = /(?:^|[/\\])(dovi|hdr10plus)_tool(?:\.exe)?$/.exec(runtime.programName())?.[1] as keyof typeof tools;
  runtime.exit(
    await dispatch(alias ? `${alias}_tool` : "codeclint", alias ? await tools[alias]() : codeclint, runtime.args),
  );
}

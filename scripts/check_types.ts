// Runs `deno check` on all source files. Tests need no types, so they are left out.
import { filesUnder } from "./generated_files.ts";

const sources = ["lib", "cli", "conformance", "scripts"].flatMap(filesUnder).filter((path) =>
  /(?<!_test)\.ts$/.test(path)
);
const args = ["check", "--quiet", "mod.ts", ...sources];
Deno.exit((await new Deno.Command(Deno.execPath(), { args }).spawn().status).code);

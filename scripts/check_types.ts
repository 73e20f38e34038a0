// Runs `deno check` on all source files. Tests need no types, so they are left out.
import { filesUnder } from "./generated_files.ts";

const sources = ["lib", "cli", "conformance", "scripts"].flatMap(filesUnder).filter((path) =>
  /(?<!_test)\.ts$/.test(path)
);
// The page is checked alone, since it brings in the globals of the DOM.
for (const files of [["mod.ts", "web/worker.ts", ...sources], ["web/page.ts"]]) {
  const { code } = await new Deno.Command(Deno.execPath(), { args: ["check", "--quiet", ...files] }).spawn().status;
  if (code !== 0) Deno.exit(code);
}

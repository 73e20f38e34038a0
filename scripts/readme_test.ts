import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { runSamples } from "./doc_samples.ts";
import { filesUnder } from "./generated_files.ts";
import { runCli } from "./run_cli.ts";

Deno.test("the samples in the README and in docs/commands.md print what they show", async () => {
  const codeclint = (command, cwd) => runCli(command.split(" ").slice(1), { cwd });
  for (const page of ["README.md", "docs/commands.md"]) assert.ok(await runSamples(page, codeclint, ["console"]) >= 2);
});

Deno.test("every link between pages leads to a file, and to a heading that it has", () => {
  const anchors = (path) =>
    [...Deno.readTextFileSync(path).matchAll(/^#+ (.+)/gm)].map(([, title]) =>
      title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")
    );
  const broken = ["README.md", "CONTRIBUTING.md", ...filesUnder("docs").filter((path) => path.endsWith(".md"))].flatMap(
    (page) =>
      [...Deno.readTextFileSync(page).matchAll(/\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)/g)].filter(
        ([, file, anchor]) => {
          const target = file ? join(dirname(page), file) : page;
          try {
            return !Deno.statSync(target) || (anchor !== undefined && !anchors(target).includes(anchor));
          } catch {
            return true;
          }
        },
      ).map(([link]) => `${page}: ${link}`),
  );
  assert.deepEqual(broken, []);
});

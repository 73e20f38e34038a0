import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { filesUnder } from "./generated_files.ts";
import { runCli } from "./run_cli.ts";

Deno.test("the README's first command prints the report that it shows", async () => {
  const readme = Deno.readTextFileSync("README.md");
  const [, args] = /--allow-read cli\/main\.ts (.+)/.exec(readme);
  const { status, stdout } = await runCli(args.split(" "), { permissions: ["--allow-read"] });
  assert.deepEqual([status, stdout], [0, /```text\n([^]*?)```/.exec(readme)[1]]);
});

Deno.test("every link between pages leads to a file, and to a heading that it has", () => {
  const anchors = (path) =>
    [...Deno.readTextFileSync(path).matchAll(/^#+ (.+)/gm)].map(([, title]) =>
      title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")
    );
  const broken = ["README.md", ...filesUnder("docs")].flatMap((page) =>
    [...Deno.readTextFileSync(page).matchAll(/\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)/g)].filter(
      ([, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page;
        try {
          return !Deno.statSync(target) || (anchor !== undefined && !anchors(target).includes(anchor));
        } catch {
          return true;
        }
      },
    ).map(([link]) => `${page}: ${link}`)
  );
  assert.deepEqual(broken, []);
});

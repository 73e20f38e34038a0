// The single-file modules: from a URL in Deno with an empty cache, and as a copied file in Node.
import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { SINGLE_FILES, writeSingleFiles } from "../package/javascript.ts";
import { checkExtras, checkValidate, type Installation } from "./command.ts";
import { checkLibrary } from "./library.ts";
import { assertNotices } from "./notices.ts";
import { withServer } from "./server.ts";
import { step } from "./step.ts";

const [COMMAND, LIBRARY] = [SINGLE_FILES["cli/main.ts"], SINGLE_FILES["mod.ts"]];

export async function checkSingleFiles(folder: string): Promise<void> {
  const [site, cwd, cache] = ["site", "work", "cache"].map((name) => join(folder, name));
  await writeSingleFiles(site);
  await Deno.mkdir(cwd);
  const options = { cwd, env: { DENO_DIR: cache } };

  await step("single: licences", async () => {
    for (const name of [COMMAND, LIBRARY]) assertNotices(await Deno.readTextFile(join(site, name)));
  });
  await withServer(site, async (origin, requests) => {
    const deno = [Deno.execPath(), "run", "--quiet", "--no-prompt", `--allow-import=${new URL(origin).host}`];
    const permissions = { net: [], write: ["--allow-write"] };
    const installation: Installation = {
      route: "single",
      command: (need = "net") => [
        ...need === "all" ? [Deno.execPath(), "run", "--quiet", "-A"] : [...deno, "--allow-read", ...permissions[need]],
        `${origin}/${COMMAND}`,
      ],
      options,
    };
    await checkValidate(installation);
    await checkExtras(installation);
    await step("single: the library", () => checkLibrary(deno, `${origin}/${LIBRARY}`, options));
    await step("single: all that took one request for each module, and no package", () => {
      assert.deepEqual(requests, [`/${COMMAND}`, `/${LIBRARY}`]);
      assert.deepEqual(existsSync(join(cache, "npm")) ? readdirSync(join(cache, "npm")) : [], []);
      return Promise.resolve();
    });
  });
  const inNode = { route: "single in Node", command: (): string[] => ["node", join(site, COMMAND)], options };
  await checkValidate(inNode);
  await checkExtras(inNode);
  await step("single in Node: the library", () => checkLibrary(["node"], `../site/${LIBRARY}`, options));
}

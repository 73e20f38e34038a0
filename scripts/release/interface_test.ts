import assert from "node:assert/strict";
import { VERSION } from "../../cli/version.ts";
import { currentInterface, PINNED_FILE } from "./interface.ts";

const readJson = (path) => JSON.parse(Deno.readTextFileSync(path));

Deno.test("every released export, type, flag, target and rule id is still there", async () => {
  const pinned = readJson(PINNED_FILE);
  for (const [kind, names] of Object.entries(await currentInterface())) {
    assert.ok(pinned[kind].length > 0, kind);
    assert.deepEqual(pinned[kind].filter((name) => !names.includes(name)), [], `Released ${kind} are gone.`);
  }
});

Deno.test("package.json and deno.json have the program's version", () => {
  assert.deepEqual([readJson("package.json").version, readJson("deno.json").version], [VERSION, VERSION]);
});

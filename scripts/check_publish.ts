// Runs `deno publish --dry-run`: types, slow types, the module graph and the list of files. It exits 1 if one is wrong.
// The registry is an empty server on loopback, so what only JSR can check, such as who owns the scope, is left out.
import assert from "node:assert/strict";
import { serveFiles } from "./file_server.ts";
import { run } from "./package/process.ts";

await using registry = serveFiles(() => undefined);
const command = [Deno.execPath(), "publish", "--dry-run", "--allow-dirty"];
const { stderr } = await run(command, { env: { JSR_URL: registry.url } });
const root = new URL("..", import.meta.url).href;
const files = stderr.split(root).slice(1).map((line) => line.split(" ")[0]);
for (const path of ["mod.ts", "cli/main.ts", "vectors/index.txt", "LICENSE"]) assert.ok(files.includes(path), path);
assert.deepEqual(files.filter((path) => /_test\.ts$|^scripts\//.test(path)), []);
console.log(`ok    the package for JSR has ${files.length} files`);

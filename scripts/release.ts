// Builds every file of a release into dist/release.
//   deno task release [TAG]
import { rmSync } from "node:fs";
import { VERSION } from "../cli/version.ts";
import { filesUnder } from "./generated_files.ts";
import { npm, run } from "./package/process.ts";

const FOLDER = "dist/release";

const [tag = `v${VERSION}`] = Deno.args;
if (tag !== `v${VERSION}`) {
  console.error(`The tag is ${tag}, but cli/version.ts has ${VERSION}.`);
  Deno.exit(2);
}
rmSync(FOLDER, { recursive: true, force: true });
await Deno.mkdir(FOLDER, { recursive: true });
await run([Deno.execPath(), "task", "bundle"]);
await npm(["pack", "--ignore-scripts", "--pack-destination", FOLDER]);
for (const path of filesUnder("dist/single")) await Deno.copyFile(path, path.replace("dist/single", FOLDER));
await Deno.copyFile("dist/web/index.html", `${FOLDER}/codeclint.html`);
await Deno.copyFile("LICENSE", `${FOLDER}/LICENSE`);
// This comes last, since it writes the checksums. Bun is the compiler whose binaries CI tests.
await run([Deno.execPath(), "task", "compile", "--target=all", "--compiler=bun"]);
console.log(filesUnder(FOLDER).join("\n"));

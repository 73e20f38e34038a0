// Builds all that is shipped, except the binaries.
//   dist/js, dist/types   the npm package's code
//   dist/single           the command and the library, each as one module
//   dist/web              the web page
import { rmSync } from "node:fs";
import { writeDeclarations } from "./package/declarations.ts";
import { writeJavaScript, writeSingleFiles } from "./package/javascript.ts";
import { thirdPartyNotices } from "./package/notices.ts";
import { writeWebPage } from "./package/web_page.ts";

const PARTS = {
  "dist/js": writeJavaScript,
  "dist/types": writeDeclarations,
  "dist/single": writeSingleFiles,
  "dist/web": writeWebPage,
};

for (const [folder, write] of Object.entries(PARTS)) {
  rmSync(folder, { recursive: true, force: true });
  await write(folder);
}
await Deno.writeTextFile("dist/THIRD_PARTY_NOTICES.txt", await thirdPartyNotices());
// Standard output belongs to `npm pack`, which runs this.
console.error(`Wrote ${Object.keys(PARTS).join(", ")} and dist/THIRD_PARTY_NOTICES.txt.`);

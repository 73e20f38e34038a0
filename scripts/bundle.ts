// Builds what the npm package holds: dist/js, dist/types and the licences of what they embed.
import { rmSync } from "node:fs";
import { writeDeclarations } from "./package/declarations.ts";
import { writeJavaScript } from "./package/javascript.ts";
import { thirdPartyNotices } from "./package/notices.ts";

for (const folder of ["dist/js", "dist/types"]) rmSync(folder, { recursive: true, force: true });
await Promise.all([writeJavaScript("dist/js"), writeDeclarations("dist/types")]);
await Deno.writeTextFile("dist/THIRD_PARTY_NOTICES.txt", await thirdPartyNotices());
// Standard output belongs to `npm pack`, which runs this.
console.error("Wrote dist/js, dist/types and dist/THIRD_PARTY_NOTICES.txt.");

import { join } from "node:path";
import { bundle } from "./javascript.ts";
import { licenceComment } from "./notices.ts";

/** Writes index.html to `folder`. It holds its scripts, so it also works when it is opened from the disk. */
export async function writeWebPage(folder: string): Promise<void> {
  const worker = await inlineScript("web/worker.ts", await licenceComment());
  const scripts = `<script id="worker" type="text/plain">${worker}</script>
    <script type="module">${await inlineScript("web/page.ts")}</script>`;
  const page = (await Deno.readTextFile("web/index.html")).replace("<!-- scripts -->", () => scripts);
  await Deno.mkdir(folder, { recursive: true });
  await Deno.writeTextFile(join(folder, "index.html"), page);
}

/** In HTML, "</script" and "<!--" change where a script ends. In code they occur only in strings and patterns. */
async function inlineScript(entry: string, comment: string = ""): Promise<string> {
  // A page on the disk can start only a classic worker, not a module.
  return (await bundle(["--minify", "--format=iife", entry]) + comment).replace(/<(?=\/script|!--)/gi, "\\x3c");
}

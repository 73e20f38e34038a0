// The bundled library in headless Chromium, with no import map.
import assert from "node:assert/strict";
import { join } from "node:path";
import { EMBEDDED_CHUNK } from "../package/embedded.ts";
import { writeJavaScript } from "../package/javascript.ts";
import { watchFaults, withChromium } from "./chromium.ts";
import { assertLibraryResults, libraryUse } from "./library.ts";
import { VIDEO } from "./samples.ts";
import { withServer } from "./server.ts";
import { step } from "./step.ts";

const PAGE = `<!doctype html>
<link rel="icon" href="data:,">
<input type="file"><output></output>
<script type="module">
  import { renderText, validate } from "./js/mod.js";
  document.querySelector("input").onchange = async ({ target: { files: [file] } }) => {
    document.querySelector("output").textContent = renderText([{ path: file.name, ...await validate(file) }]);
  };
</script>`;

export async function checkBrowser(folder: string): Promise<void> {
  await writeJavaScript(join(folder, "js"));
  await Deno.writeTextFile(join(folder, "index.html"), PAGE);
  await Deno.writeFile(join(folder, "video.hevc"), VIDEO);

  await withServer(folder, (origin) =>
    withChromium(async (browser) => {
      const page = await browser.newPage();
      const faults = watchFaults(page, (url) => url.startsWith(`${origin}/`));
      const loaded: string[] = [];
      page.on("request", (request) => loaded.push(request.url()));
      await page.goto(`${origin}/index.html`);

      await step("browser: validate a file that the user picks, without loading the embedded data", async () => {
        await page.locator("input").setInputFiles(join(folder, "video.hevc"));
        assert.match(await page.locator("output:not(:empty)").innerText(), /24 pictures.*PASS video\.hevc/);
        assert.deepEqual(loaded.filter((url) => EMBEDDED_CHUNK.test(url)), []);
      });
      await step("browser: the library", async () => {
        await assertLibraryResults(await page.evaluate<string>(libraryUse(`${origin}/js/mod.js`)));
      });
      assert.deepEqual(faults, []);
    }));
}

// Draws docs/report.png, the README's picture of the HTML report. It needs Chromium.
import { withChromium } from "./install/chromium.ts";
import { runCli } from "./run_cli.ts";

const args = ["validate", "--fail-on=warning", "--format=html", "remux.mp4"];
const { stdout } = await runCli(args, { cwd: "docs/examples" });
await withChromium(async (browser) => {
  const page = await browser.newPage({ viewport: { width: 960, height: 1040 }, offline: true });
  await page.setContent(stdout);
  await page.screenshot({ path: "docs/report.png" });
});

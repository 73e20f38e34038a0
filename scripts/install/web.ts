// The web page in headless Chromium, from a server and from the disk.
import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { validate } from "../../mod.ts";
import { writeFiles } from "../capture.ts";
import { run } from "../package/process.ts";
import { writeWebPage } from "../package/web_page.ts";
import { type Page, watchFaults, withChromium } from "./chromium.ts";
import { VIDEO } from "./samples.ts";
import { withServer } from "./server.ts";
import { step } from "./step.ts";

const ODD_NAME = '<img src=x onerror="alert(1)">.hevc';

/** Drags paths onto the page, as from a file manager. */
async function drop(page: Page, files: string[]): Promise<void> {
  const session = await page.context().newCDPSession(page);
  for (const type of ["dragEnter", "dragOver", "drop"] as const) {
    await session.send("Input.dispatchDragEvent", {
      type,
      x: 300,
      y: 180,
      data: { items: [], files, dragOperationsMask: 1 },
    });
  }
}

function statusBecomes(page: Page, text: RegExp): Promise<void> {
  return page.locator("#status", { hasText: text }).waitFor().catch(async () =>
    assert.match(await page.locator("#status").innerText(), text)
  );
}

async function savedJson(page: Page): Promise<{ files: { path: string; segments?: string[] }[]; skipped: object[] }> {
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Save as JSON").click()]);
  return JSON.parse(await Deno.readTextFile(await download.path()));
}

async function checkPage(route: string, page: Page, url: string, folder: string): Promise<void> {
  const faults = watchFaults(page, (asked) => asked === url || asked.startsWith("blob:"));
  const report = page.frameLocator("#report");
  page.setDefaultTimeout(20_000);
  await page.goto(url);

  await step(`${route}: a dropped file gets the library's report, with plots`, async () => {
    await drop(page, [join(folder, "video.hevc")]);
    await statusBecomes(page, /^Pass\.$/);
    await report.locator("a.mark path").first().click();
    assert.match(await report.locator("li:target").innerText(), /hevc\/sei-order/);
    const { findings } = JSON.parse(JSON.stringify(await validate(VIDEO)));
    assert.partialDeepStrictEqual((await savedJson(page)).files, [{ path: "video.hevc", verdict: "pass", findings }]);
  });
  await step(`${route}: targets and strict, and a target that doesn't exist`, async () => {
    for (const [targets, status] of [["hdr10, dovi:8.1", /^Fail/], ["hrd10", /hrd10/], ["", /^Pass/]] as const) {
      await page.getByLabel("Also require").fill(targets);
      await page.keyboard.press("Enter");
      await statusBecomes(page, status);
    }
    await page.getByLabel("Strict").check();
    await statusBecomes(page, /^Fail/);
    await page.getByLabel("Strict").uncheck();
  });
  await step(`${route}: chosen files that are damaged, empty or oddly named`, async () => {
    await page.locator("#files").setInputFiles(["cut.hevc", "empty.mkv", ODD_NAME].map((name) => join(folder, name)));
    await statusBecomes(page, /^3 files/);
    await report.getByText(ODD_NAME).waitFor();
    assert.deepEqual(await report.locator("summary .badge").allInnerTexts(), ["Fail", "Unreadable", "Pass"]);
  });
  await step(`${route}: a folder with a DASH and an HLS package, and one with bare segments`, async () => {
    await page.locator("#folder").setInputFiles(join(folder, "package"));
    await statusBecomes(page, /^2 files/);
    const { files, skipped } = await savedJson(page);
    assert.deepEqual(files.map(({ path }) => path), ["package/master.m3u8", "package/film.mpd"]);
    assert.partialDeepStrictEqual(files, [{ streams: [{ pictures: 24 }] }, { streams: [{ pictures: 24 }] }]);
    assert.partialDeepStrictEqual(skipped, [{ path: "package/notes.txt" }]);
    // Chromium lists a dropped folder only to a page from a server.
    if (url.startsWith("file:")) await page.locator("#folder").setInputFiles(join(folder, "segments"));
    else await drop(page, [join(folder, "segments")]);
    await statusBecomes(page, /^Pass/);
    assert.deepEqual((await savedJson(page)).files[0].segments, ["segments/chunk-stream0-00001.m4s"]);
  });
  await step(`${route}: nothing was requested, and the browser would refuse it`, async () => {
    assert.deepEqual(faults, []);
    const refusal = `new Promise((resolve) => {
      document.addEventListener("securitypolicyviolation", (event) => resolve(event.effectiveDirective));
      fetch(location.href).then(() => resolve("nothing"), () => {});
    })`;
    if (url.startsWith("http:")) assert.equal(await page.evaluate(refusal), "connect-src");
  });
}

export async function checkWebPage(folder: string): Promise<void> {
  await writeWebPage(folder);
  const files = { "video.hevc": VIDEO, [ODD_NAME]: VIDEO, "cut.hevc": VIDEO.subarray(0, 60), "empty.mkv": "" };
  writeFiles(folder, { ...files, "package/notes.txt": "Notes.", "segments/.hidden.mkv": "" });
  const encode = "-v error -f lavfi -i testsrc2=s=320x180:r=24:d=1 -c:v libx265 -x265-params log-level=none";
  await run(["ffmpeg", ...`${encode} -tag:v hvc1 -hls_playlist 1 package/film.mpd`.split(" ")], { cwd: folder });
  for (const name of ["init-stream0.m4s", "chunk-stream0-00001.m4s"]) {
    await Deno.copyFile(join(folder, "package", name), join(folder, "segments", name));
  }
  await withChromium(async (browser) => {
    await withServer(folder, async (origin, requests) => {
      await checkPage("web", await browser.newPage(), `${origin}/index.html`, folder);
      assert.deepEqual(requests, ["/index.html"]);
    });
    const url = pathToFileURL(join(folder, "index.html")).href;
    await checkPage("web from the disk", await browser.newPage({ offline: true }), url, folder);
  });
}

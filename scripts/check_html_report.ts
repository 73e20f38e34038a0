// Tries the HTML report in headless Chromium, and exits non-zero if anything is wrong with it.
//   deno run -A scripts/check_html_report.ts [FOLDER]
// With a folder, the pages and their screenshots are kept there. $CHROMIUM names a browser that is not on PATH.
import assert from "node:assert/strict";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { renderHtml } from "../lib/report/html/mod.ts";
import { HOSTILE, hostileReport, sampleFilm } from "./fixtures/reports.ts";
import { printable } from "../lib/text/printable.ts";
import type { FileReport } from "../lib/validate/report.ts";
import { type Browser, type Page, watchFaults, withChromium } from "./install/chromium.ts";
import { step } from "./install/step.ts";
import { withTempDir } from "./run_cli.ts";

interface Check {
  name: string;
  files: FileReport[];
  settings?: Parameters<Browser["newPage"]>[0];
  run(page: Page): Promise<void>;
}

const film = sampleFilm("Feature film (2160p).mkv", 250_000);
const library = Array.from({ length: 300 }, (_, k): FileReport => {
  const path = `library/episode-${k}.mkv`;
  if (k === 5) {
    return { path, verdict: "unreadable", reason: "It is empty.", streams: [], findings: [], notChecked: [] };
  }
  return k % 100 === 2 ? { ...film, path } : { ...film, path, verdict: "pass", findings: [] };
});

const shown = (page: Page, selector: string): Promise<number> => page.locator(`${selector}:visible`).count();
const typeFilter = (page: Page, text: string): Promise<void> => page.getByRole("searchbox").fill(text);

/** WCAG's contrast ratio between the colour of the first match of `selector` and the card behind it. */
async function contrast(page: Page, selector: string): Promise<number> {
  const luminance = async (element: string, property: string): Promise<number> => {
    const colour = await page.evaluate<string>(`getComputedStyle(document.querySelector("${element}")).${property}`);
    const [r, g, b] = colour.match(/\d+/g)!.map((part) => ((Number(part) / 255 + 0.055) / 1.055) ** 2.4);
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
  };
  const ratio = await luminance(selector, "color") / await luminance(".file", "backgroundColor");
  return Math.max(ratio, 1 / ratio);
}

async function assertLegible(page: Page): Promise<void> {
  for (const text of ["h2", ".muted", ".badge.error", ".badge.warning", ".badge.info", "td.pass", ".plot text"]) {
    assert.ok(await contrast(page, text) >= 4.5, `${text} is too faint`);
  }
  for (const curve of [".plot .blue", ".plot .orange"]) {
    assert.ok(await contrast(page, curve) >= 3, `${curve} is faint`);
  }
  assert.ok(await page.evaluate("document.documentElement.scrollWidth <= innerWidth"), "the page scrolls sideways");
}

const CHECKS: Check[] = [
  { name: "light", files: [film], run: assertLegible },
  { name: "dark", files: [film], settings: { colorScheme: "dark" }, run: assertLegible },
  { name: "phone", files: [film], settings: { viewport: { width: 375, height: 700 } }, run: assertLegible },
  {
    name: "filters",
    files: [film],
    async run(page: Page): Promise<void> {
      const state = async (): Promise<number[]> => [await shown(page, ".findings > li"), await shown(page, "a.mark")];
      assert.deepEqual(await state(), [3, 6]);
      await page.getByRole("checkbox", { name: "warnings" }).press("Space");
      assert.deepEqual(await state(), [2, 3]);
      await typeFilter(page, "DRY hevc/");
      assert.deepEqual(await state(), [1, 3]);
      assert.equal(await page.getByRole("status").textContent(), "1 of 3 findings");
      await typeFilter(page, "[(.*");
      await page.keyboard.press("Enter");
      assert.deepEqual(await state(), [0, 0]);
      assert.equal(await shown(page, ".none"), 1);
      await typeFilter(page, "");
      await page.locator("a.mark.error path").last().click();
      assert.match(await page.locator("li:target").innerText(), /runs dry/);
    },
  },
  {
    name: "no-script",
    files: [film],
    settings: { javaScriptEnabled: false },
    async run(page: Page): Promise<void> {
      assert.equal(await page.getByRole("listitem").filter({ hasText: "A standard" }).count(), 3);
      assert.equal(await page.getByRole("img", { name: /Bit rate|Buffer fullness|Brightness/ }).count(), 3);
      assert.equal(await page.getByRole("searchbox").count(), 0);
    },
  },
  {
    name: "many-files",
    files: library,
    async run(page: Page): Promise<void> {
      assert.equal(await shown(page, ".file"), 300);
      for (const [text, files] of [["underflow", 3], ["episode-17.", 1], ["unreadable", 1], ["", 300]] as const) {
        await typeFilter(page, text);
        assert.equal(await shown(page, ".file"), files, text);
      }
      await page.getByRole("checkbox", { name: "notes" }).uncheck();
      assert.equal(await page.getByRole("status").textContent(), "6 of 9 findings, 3 of 300 files");
      assert.equal(await shown(page, ".plot"), 9);
      await page.locator("summary", { hasText: "episode-202." }).press("Enter");
      assert.equal(await shown(page, ".plot"), 6);
      await page.getByRole("checkbox", { name: "notes" }).check();
    },
  },
  ...HOSTILE.map((text, k): Check => ({
    name: `hostile-${k}`,
    files: [hostileReport(text)],
    async run(page: Page): Promise<void> {
      const expected = new TextDecoder().decode(new TextEncoder().encode(printable(text)));
      assert.equal(await page.locator("h2").textContent(), expected);
      assert.ok((await page.title()).startsWith(expected));
      await typeFilter(page, expected);
      assert.equal(await shown(page, ".findings > li"), 1);
      assert.equal(await page.locator("script, img, [onload], [onerror]").count(), 1);
      assert.equal(await page.evaluate("globalThis.injected"), undefined);
    },
  })),
];

async function runCheck(browser: Browser, check: Check, folder: string, screenshot: boolean): Promise<void> {
  const path = resolve(folder, `${check.name}.html`);
  const url = pathToFileURL(path).href;
  await Deno.writeTextFile(path, renderHtml(check.files));
  assert.ok((await Deno.stat(path)).size < 2_000_000, "the page is 2 MB or more");
  const page = await browser.newPage({ viewport: { width: 1200, height: 900 }, offline: true, ...check.settings });
  const faults = watchFaults(page, (asked) => asked === url);
  try {
    await page.goto(url);
    await check.run(page);
    if (screenshot) await page.screenshot({ path: path.replace(/html$/, "png"), fullPage: check.files.length === 1 });
    assert.deepEqual(faults, []);
  } finally {
    await page.close();
  }
}

const [kept] = Deno.args;
if (kept) await Deno.mkdir(kept, { recursive: true });
await withChromium((browser) =>
  withTempDir(async (temporary) => {
    for (const check of CHECKS) {
      await step(check.name, () => runCheck(browser, check, kept ?? temporary, kept !== undefined));
    }
  })
);

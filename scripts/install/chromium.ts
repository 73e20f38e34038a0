// Headless Chromium, for the checks that need a browser. $CHROMIUM names one that is not on PATH.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium, type Page } from "npm:playwright-core@1.64.1";

export type { Browser, Page };

/** Runs `use` with a browser, and closes it afterwards. */
export async function withChromium(use: (browser: Browser) => Promise<void>): Promise<void> {
  const browser = await chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu", "--disable-quic"] });
  try {
    await use(browser);
  } finally {
    await browser.close();
  }
}

/** A list that gathers the page's errors, its console messages and its requests for anything but what is `expected`. */
export function watchFaults(page: Page, expected: (url: string) => boolean): string[] {
  const faults: string[] = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => faults.push(message.text()));
  page.on("request", (request) => expected(request.url()) || faults.push(`It asked for ${request.url()}`));
  return faults;
}

function findChromium(): string {
  const folders = (Deno.env.get("PATH") ?? "").split(delimiter);
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const path = Deno.env.get("CHROMIUM") ??
    names.flatMap((name) => folders.map((at) => join(at, name))).find(existsSync);
  if (path !== undefined) return path;
  console.error("There is no chromium on PATH. Install it, or set CHROMIUM to its path.");
  Deno.exit(2);
}

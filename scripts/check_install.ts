// Tries the ways to install codeclint as a user would, each in a temporary folder, and exits 1 if anything is wrong.
//   deno run -A scripts/check_install.ts url|single|browser|web|binary|deno-binary|targets|npm ...
import { withTempDir } from "./run_cli.ts";
import { step } from "./install/step.ts";

const ROUTES: Record<string, (folder: string) => Promise<void>> = {
  url: async (folder) => (await import("./install/url.ts")).checkUrl(folder),
  single: async (folder) => (await import("./install/single.ts")).checkSingleFiles(folder),
  browser: async (folder) => (await import("./install/browser.ts")).checkBrowser(folder),
  web: async (folder) => (await import("./install/web.ts")).checkWebPage(folder),
  binary: async (folder) => (await import("./install/binary.ts")).checkBinary(folder, "bun"),
  "deno-binary": async (folder) => (await import("./install/binary.ts")).checkBinary(folder, "deno"),
  targets: async () => (await import("./install/targets.ts")).checkTargets(),
  npm: async (folder) => (await import("./install/npm.ts")).checkNpm(folder),
};

if (Deno.args.length === 0 || !Deno.args.every((name) => Object.hasOwn(ROUTES, name))) {
  console.error(`Name one or more of: ${Object.keys(ROUTES).join(", ")}.`);
  Deno.exit(2);
}
Deno.chdir(new URL("..", import.meta.url));
for (const name of Deno.args) await step(`${name}: ran to its end`, () => withTempDir(ROUTES[name]));

import { existsSync } from "node:fs";
import { extname, join } from "node:path";
import { serveFiles } from "../file_server.ts";

const TYPES: Record<string, string> = {
  ".ts": "application/typescript",
  ".js": "text/javascript",
  ".mjs": "text/javascript",
  ".html": "text/html",
};

/**
 * Serves the files of `root` on a loopback port while `use` runs. Like any static host, it lists no folder. `requests`
 * gathers the paths that were asked for. A path that is `failing` gets status 503.
 */
export async function withServer(
  root: string,
  use: (origin: string, requests: string[]) => Promise<void>,
  failing?: RegExp,
): Promise<void> {
  const requests: string[] = [];
  await using server = serveFiles(() => undefined, {
    intercept(request: Request): Response | undefined {
      const { pathname } = new URL(request.url);
      requests.push(pathname);
      if (failing?.test(pathname)) return new Response(null, { status: 503 });
      const path = join(root, pathname);
      if (!existsSync(path) || !Deno.statSync(path).isFile) return;
      const headers = { "content-type": TYPES[extname(path)] ?? "application/octet-stream" };
      return new Response(Deno.readFileSync(path), { headers });
    },
  });
  await use(server.url, requests);
}

import { extname, join } from "node:path";

const TYPES: Record<string, string> = {
  ".ts": "application/typescript",
  ".js": "text/javascript",
  ".html": "text/html",
};

/** Serves the files of `root` on a loopback port while `use` runs. Like any static host, it lists no folder. */
export async function withServer(root: string, use: (origin: string) => Promise<void>): Promise<void> {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen(): void {} }, async (request) => {
    const { pathname } = new URL(request.url);
    const bytes = await Deno.readFile(join(root, pathname)).catch(() => undefined);
    const headers = { "content-type": TYPES[extname(pathname)] ?? "application/octet-stream" };
    return bytes ? new Response(bytes, { headers }) : new Response(null, { status: 404 });
  });
  try {
    await use(`http://127.0.0.1:${server.addr.port}`);
  } finally {
    await server.shutdown();
  }
}

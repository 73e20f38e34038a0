// For tests and benchmarks: serves files on loopback, with faults and delay.

export interface ServerBehaviour {
  ignoresRange?: boolean;
  delayMs?: number;
  /** Answers a request in place of the server, unless it returns nothing. */
  intercept?(request: Request, count: number): Response | Promise<Response> | undefined;
}

export interface FileServer extends AsyncDisposable {
  /** Without a slash at the end. */
  url: string;
  requests: { path: string; headers: Headers }[];
  bytesSent: number;
  /** The most requests that were open at once. */
  mostAtOnce: number;
}

/** `files` returns the content of a path such as "/a/b.mp4", or nothing for status 404. */
export function serveFiles(
  files: (path: string) => Uint8Array | undefined,
  { ignoresRange, delayMs, intercept }: ServerBehaviour = {},
): FileServer {
  let open = 0;
  const answer = (request: Request, path: string): Response => {
    const bytes = files(path);
    if (!bytes) return new Response("No such file.", { status: 404 });
    const range = ignoresRange ? null : /^bytes=(\d+)-(\d*)$/.exec(request.headers.get("Range") ?? "");
    const start = Number(range?.[1] ?? 0);
    if (range && start >= bytes.length) return new Response(null, { status: 416 });
    const body = bytes.slice(start, range?.[2] ? Number(range[2]) + 1 : undefined);
    served.bytesSent += body.length;
    const headers = { "Content-Range": `bytes ${start}-${start + body.length - 1}/${bytes.length}` };
    return new Response(body, range ? { status: 206, headers } : {});
  };
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen(): void {} }, async (request) => {
    const path = decodeURIComponent(new URL(request.url).pathname);
    const count = served.requests.push({ path, headers: new Headers(request.headers) });
    served.mostAtOnce = Math.max(served.mostAtOnce, ++open);
    if (delayMs) await new Promise((resolve) => setTimeout(resolve, delayMs));
    open--;
    return await intercept?.(request, count) ?? answer(request, path);
  });
  const served: FileServer = {
    url: `http://127.0.0.1:${server.addr.port}`,
    requests: [],
    bytesSent: 0,
    mostAtOnce: 0,
    [Symbol.asyncDispose]: () => server.shutdown(),
  };
  return served;
}

/** For `serveFiles`: the files below a folder. */
export function filesIn(folder: string): (path: string) => Uint8Array | undefined {
  return (path) => {
    try {
      return path.includes("..") ? undefined : Deno.readFileSync(folder + path);
    } catch {
      return undefined;
    }
  };
}

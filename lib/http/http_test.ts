import assert from "node:assert/strict";
import { serveFiles } from "../../scripts/file_server.ts";
import { shownUri } from "../media/resource.ts";
import { readFully } from "../media/source.ts";
import { httpOpener } from "./open.ts";

const FILE = new Uint8Array(Uint32Array.from({ length: 3 << 20 }, (_, i) => i).buffer);
const files = (path) => ({ "/a": FILE, "/small": FILE.subarray(0, 10), "/empty": new Uint8Array(0) })[path];

async function read(url, places, options) {
  const file = await httpOpener({ retries: 1, ...options })(url);
  try {
    for (const [position, length] of places) {
      const into = new Uint8Array(length);
      const got = into.subarray(0, await readFully(file, into, position));
      assert.deepEqual(got, FILE.subarray(position, Math.min(position + length, file.size ?? Infinity)));
    }
    return file.size;
  } finally {
    file.close();
  }
}

for (const ignoresRange of [false, true]) {
  Deno.test(`a remote file is read in any order${ignoresRange ? ", though the server ignores ranges" : ""}`, async () => {
    await using server = serveFiles(files, { ignoresRange });
    const places = [[FILE.length - 5, 9], [0, 70_000], [(1 << 20) - 3, 5 << 20], [17, 1], [FILE.length, 1]];
    assert.equal(await read(`${server.url}/a`, places), FILE.length);
    assert.deepEqual([await read(`${server.url}/small`, [[4, 9]]), await read(`${server.url}/empty`, [[0, 1]])], [
      10,
      0,
    ]);
    await assert.rejects(read(`${server.url}/b`, []), { code: "not-found" });
  });
}

Deno.test("a reader that jumps gets small parts, and one that goes on gets several blocks at once", async () => {
  const large = new Uint8Array(256 << 20);
  await using jumps = serveFiles(() => large);
  const file = await httpOpener()(jumps.url);
  for (let at = 0; at < large.length; at += 4 << 20) await readFully(file, new Uint8Array(8192), at);
  file.close();
  assert.ok(jumps.bytesSent < large.length / 20);
  await using goesOn = serveFiles(files, { delayMs: 20 });
  await read(`${goesOn.url}/a`, [[0, FILE.length]]);
  assert.deepEqual([goesOn.bytesSent, goesOn.mostAtOnce > 1], [FILE.length, true]);
});

Deno.test("headers go only to the origin that was named, also through a redirect", async () => {
  await using other = serveFiles(files);
  const moved = (to) => new Response(null, { status: 302, headers: { Location: to } });
  await using named = serveFiles(files, {
    intercept: ({ url }) => moved(url.endsWith("/start") ? "/next" : url.endsWith("/next") ? `${other.url}/a` : url),
  });
  const options = { origin: named.url.replace("//", "//me:p%40ss@"), headers: { "X-Token": "secret" } };
  await read(`${named.url}/start`, [[2 << 20, 9]], options);
  const sent = ({ requests }) => requests.map(({ headers }) => [headers.get("X-Token"), headers.get("Authorization")]);
  assert.deepEqual(sent(named), Array(2).fill(["secret", `Basic ${btoa("me:p@ss")}`]));
  assert.deepEqual(new Set(sent(other).flat()), new Set([null]));
  await assert.rejects(read(`${named.url}/loop`, []), /redirected more than 10 times/);
});

Deno.test("a redirect never leads to a local file", async () => {
  const Location = import.meta.url;
  await using server = serveFiles(files, {
    intercept: () => new Response(null, { status: 302, headers: { Location } }),
  });
  await assert.rejects(read(server.url, []), /not an HTTP URL/);
});

Deno.test("a passing fault is tried again, a bounded number of times", async () => {
  const busy = (seconds) => new Response("", { status: 503, headers: { "Retry-After": seconds } });
  const cut = () => new Response("1", { status: 206, headers: { "Content-Range": "bytes 0-9/10" } });
  await using recovers = serveFiles(files, { intercept: (_, count) => [busy("0"), cut()][count - 1] });
  assert.equal(await read(`${recovers.url}/small`, [[0, 10]], { retries: 2 }), 10);
  await using down = serveFiles(files, { intercept: ({ url }) => busy(url.includes("long") ? "3600" : "0") });
  const message = `Can't read ${down.url}/a: the server answered with status 503 (2 tries).`;
  await assert.rejects(read(`${down.url}/a?token=secret`, []), { code: "network", message });
  await assert.rejects(read(`${down.url}/long`, []), /asks to wait 3600 s/);
  assert.equal(down.requests.length, 3);
});

Deno.test("a silent server, and a file that changes, are failures of the network", async () => {
  const { promise, resolve } = Promise.withResolvers();
  await using silent = serveFiles(files, { intercept: () => promise });
  await assert.rejects(read(silent.url, [], { timeout: 0.05, retries: 0 }), /silent for 0.05 s/);
  resolve(new Response(""));
  let size = FILE.length;
  await using changing = serveFiles(() => FILE.subarray(0, size--));
  await assert.rejects(read(changing.url, [[2 << 20, 1]]), { code: "network", message: /changed on the server/ });
});

Deno.test("a URL is shown without its password and query", () => {
  assert.equal(shownUri("https://me:p@ss@example.com/a@b.mpd?token=1#x"), "https://example.com/a@b.mpd");
  assert.equal(shownUri("what?.mkv"), "what?.mkv");
});

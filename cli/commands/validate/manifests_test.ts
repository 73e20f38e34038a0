import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { concatBytes } from "../../../lib/bits/bytes.ts";
import { renderText } from "../../../lib/report/text.ts";
import { serveFiles } from "../../../scripts/file_server.ts";
import { runCli, withTempDir } from "../../../scripts/run_cli.ts";
import { mediaPlaylist, playlist, variant, video } from "../../../scripts/vectors/manifest/build.ts";
import { checkInput } from "./check_input.ts";

const VIDEO = video();
const PACKAGE = { "master.m3u8": playlist(variant(VIDEO)), "v.m3u8": mediaPlaylist(), ...VIDEO };
const bytesOf = (content) => typeof content === "string" ? new TextEncoder().encode(content) : content;
const serve = (files, behaviour) => serveFiles((path) => bytesOf(files[path.slice(1)]), behaviour);
const check = (path, options = {}) => checkInput({ path }, options, true);
const outcome = (
  { verdict, streams, findings },
) => [verdict, streams.map(({ pictures }) => pictures), findings.map(({ rule }) => rule)];

function write(folder, files) {
  for (const [name, content] of Object.entries(files)) Deno.writeFileSync(`${folder}/${name}`, bytesOf(content));
}

Deno.test("each file of a package is fetched once, and several at a time", async () => {
  const lengths = new Array(40).fill(4);
  await using server = serve({ "v.m3u8": mediaPlaylist({ durations: lengths.map(() => 1) }), ...video({ lengths }) }, {
    delayMs: 10,
  });
  assert.deepEqual(outcome(await check(`${server.url}/v.m3u8`)), ["pass", [160], []]);
  assert.equal(server.requests.length, 42);
  assert.ok(server.mostAtOnce >= 8 && server.mostAtOnce <= 16, `${server.mostAtOnce} at once`);
});

Deno.test("the ranges of one file cost few requests, also where the server ignores them", async () => {
  const [init, ...segments] = Object.values(video({ lengths: new Array(20).fill(4) }));
  const ranges = segments.map(({ length }, i) =>
    `#EXTINF:1,\n#EXT-X-BYTERANGE:${length}${i ? "" : `@${init.length}`}\nv.mp4`
  );
  const text = playlist(
    "#EXT-X-VERSION:6",
    "#EXT-X-TARGETDURATION:1",
    `#EXT-X-MAP:URI="v.mp4",BYTERANGE="${init.length}@0"`,
    ...ranges,
    "#EXT-X-ENDLIST",
  );
  for (const ignoresRange of [false, true]) {
    await using server = serve({ "v.m3u8": text, "v.mp4": concatBytes([init, ...segments]) }, { ignoresRange });
    assert.deepEqual(outcome(await check(`${server.url}/v.m3u8`)), ["pass", [80], []]);
    assert.equal(server.requests.length, 3);
  }
});

Deno.test("status 404 for a segment is a finding, and a failure of the server is not", async () => {
  for (
    const [status, expected] of [[404, ["fail", [4], ["manifest/file-missing"]]], [403, ["unreadable", [], []]], [503, [
      "unreadable",
      [],
      [],
    ]]]
  ) {
    const intercept = ({ url }) =>
      url.endsWith("2.m4s") ? new Response("", { status, headers: { "Retry-After": "0" } }) : undefined;
    await using server = serve(PACKAGE, { intercept });
    assert.deepEqual(outcome(await check(`${server.url}/master.m3u8`)), expected);
  }
});

Deno.test("references start from where a redirect leads, and a manifest may be stored as gzip", async () => {
  const packed = gzipSync(PACKAGE["master.m3u8"] + "#".repeat(500));
  const intercept = ({ url, headers }) => {
    if (url.endsWith("/old/start")) return new Response(null, { status: 302, headers: { Location: "/master.m3u8" } });
    if (!url.endsWith("/master.m3u8")) return;
    const range = headers.has("Range") && { "Content-Range": `bytes 0-${packed.length - 1}/${packed.length}` };
    return new Response(packed, { status: range ? 206 : 200, headers: { "Content-Encoding": "gzip", ...range } });
  };
  await using server = serve(PACKAGE, { intercept });
  assert.deepEqual(outcome(await check(`${server.url}/old/start`)), ["pass", [8], []]);
});

Deno.test("headers go only to the named server, and no report has them or a query", async () => {
  await using other = serve({ "s3cret/init.mp4": VIDEO["init.mp4"], "s3cret/1.m4s": VIDEO["1.m4s"] });
  const text = mediaPlaylist({
    prefix: `${other.url}/{$token}/`,
    tags: ['#EXT-X-DEFINE:QUERYPARAM="token"', "#EXT-X-START:?s3cret"],
  })
    .replaceAll(".m4s", ".m4s?key=s3cret");
  await using named = serve({ "v.m3u8": text });
  const report = await check(`${named.url}/v.m3u8?token=s3cret`, { http: { headers: { "X-Token": "s3cret" } } });
  assert.deepEqual([named, other].map(({ requests }) => requests.map(({ headers }) => headers.has("X-Token"))), [
    [true],
    [false, false, false],
  ]);
  assert.ok(report.findings.some(({ message }) => message === `The segment ${other.url}/{$token}/2.m4s is missing.`));
  assert.doesNotMatch(JSON.stringify(report), /s3cret/);
});

Deno.test("a manifest on a server opens no local file", () =>
  withTempDir(async (folder) => {
    write(folder, VIDEO);
    for (const [prefix, rule] of [[`file://${folder}/`, "manifest/uri"], [`${folder}/`, "manifest/file-missing"]]) {
      await using server = serve({ "v.m3u8": mediaPlaylist({ prefix }) });
      assert.deepEqual(outcome(await check(`${server.url}/v.m3u8`)), ["fail", [], [rule, rule]]);
    }
  }));

Deno.test("a local manifest uses the network only when it may", () =>
  withTempDir(async (folder) => {
    await using server = serve(VIDEO);
    write(folder, { "v.m3u8": mediaPlaylist({ prefix: `${server.url}/`, tags: [`#EXT-X-KEY:METHOD=NONE`] }) });
    const refused = await check(`${folder}/v.m3u8`);
    assert.deepEqual([refused.verdict, refused.code, server.requests.length], ["unreadable", "needs-network", 0]);
    const { status, stdout } = await runCli(["validate", "--network", `${folder}/v.m3u8`]);
    assert.equal(status, 0, stdout);
    assert.match(stdout, /8 pictures/);
  }));

Deno.test("a segment that is a folder or a named pipe is missing, and is not waited for", {
  ignore: Deno.build.os === "windows",
}, () =>
  withTempDir(async (folder) => {
    write(folder, { "v.m3u8": mediaPlaylist(), "init.mp4": VIDEO["init.mp4"] });
    Deno.mkdirSync(`${folder}/1.m4s`);
    new Deno.Command("mkfifo", { args: [`${folder}/2.m4s`] }).outputSync();
    const { findings } = await check(`${folder}/v.m3u8`);
    assert.deepEqual(findings.map(({ rule, count }) => [rule, count]), [["manifest/file-missing", 2]]);
  }));

Deno.test("a manifest in a folder is skipped, and the report points it out", () =>
  withTempDir(async (folder) => {
    write(folder, PACKAGE);
    const { skipped } = await checkInput({ path: `${folder}/master.m3u8`, inFolder: true }, {}, true);
    assert.equal(skipped.manifest, "hls");
    assert.match(
      renderText([], { skipped: [skipped] }),
      /1 manifest skipped: \S+master\.m3u8\. To check a manifest, name it/,
    );
  }));

Deno.test("a report doesn't replace a file that the manifest names", () =>
  withTempDir(async (folder) => {
    write(folder, PACKAGE);
    const { status, stderr } = await runCli(["validate", "master.m3u8", "-o", "./2.m4s"], { cwd: folder });
    assert.equal(status, 2);
    assert.match(stderr, /2\.m4s is also an input/);
    assert.deepEqual(Deno.readFileSync(`${folder}/2.m4s`), VIDEO["2.m4s"]);
  }));

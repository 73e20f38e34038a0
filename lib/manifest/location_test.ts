import assert from "node:assert/strict";
import { excerpt, locationOf, resolve } from "./location.ts";

const follow = (base, reference) => Object.values(resolve(locationOf(base), reference));

Deno.test("nothing in a manifest from a server leads to a local file", () => {
  const base = "http://127.0.0.1:1/a/b.m3u8?token=1";
  assert.deepEqual(follow(base, "../c.ts?x"), ["http://127.0.0.1:1/c.ts?x", "remote"]);
  for (const reference of ["-", "/film/1.ts", "../../../1.ts", "\\film\\1.ts", "%2Ffilm"]) {
    const [uri, reach] = follow(base, reference);
    assert.deepEqual([new URL(uri).origin, reach], ["http://127.0.0.1:1", "remote"]);
  }
  for (const reference of ["file:///film/1.ts", "FILE:1.ts", " fi\tle:///film/1.ts", "C:\\film\\1.ts"]) {
    assert.equal(follow(base, reference)[1], "forbidden");
  }
  // A BaseURL may be the first step.
  assert.equal(resolve(resolve(locationOf(base), "file:///film/"), "1.ts").reach, "forbidden");
  assert.equal(follow(base, "data:text/plain,x")[1], "foreign");
});

Deno.test("a local manifest names paths, and never standard input", () => {
  assert.deepEqual(follow("out/m.m3u8", "./v/a%20b.ts?t=1"), ["out/v/a b.ts", "local"]);
  assert.deepEqual(follow("out\\m.m3u8", "100%.ts"), ["out\\100%.ts", "local"]);
  assert.deepEqual(follow("m.m3u8", "%2D"), ["./-", "local"]);
  assert.deepEqual(follow("m.m3u8", "http%3A//127.0.0.1/1.ts"), ["./http://127.0.0.1/1.ts", "local"]);
  assert.deepEqual(follow("m.m3u8", "/film/1.ts"), ["/film/1.ts", "rooted"]);
  assert.deepEqual(follow("m.m3u8", "file:///film/1.ts"), ["/film/1.ts", "local"]);
  assert.deepEqual(follow("m.m3u8", "\\\\127.0.0.1\\1.ts"), ["https://127.0.0.1/1.ts", "remote"]);
  assert.equal(follow("m.m3u8", "%2F%2F127.0.0.1/1.ts")[1], "invalid");
});

Deno.test("an excerpt has no query and no password", () => {
  assert.equal(excerpt('URI="http://me:secret@127.0.0.1/a?token=secret"'), 'URI="http://127.0.0.1/a');
});

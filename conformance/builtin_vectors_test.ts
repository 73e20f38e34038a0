import assert from "node:assert/strict";
import { builtInVectors } from "./builtin_vectors.ts";
import { loadVectors } from "./load.ts";

const SUITE = "hdr10/struct.json";
const ids = async (files) => (await loadVectors(files)).map(({ id }) => id);

Deno.test("the built-in vectors are found in a checkout, and through the index from a URL", async () => {
  const local = await builtInVectors();
  assert.ok((await local.list()).includes(SUITE));
  const expected = await ids({ ...local, list: () => [SUITE] });
  assert.ok(expected.length > 0);

  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async ({ url }) => {
    if (url.endsWith("/vectors/index.txt")) return new Response(`${SUITE}\n`);
    return url.endsWith(SUITE) ? new Response(await local.read(SUITE)) : new Response("", { status: 404 });
  });
  try {
    const remote = await builtInVectors(new URL(`http://127.0.0.1:${server.addr.port}/vectors/`));
    assert.deepEqual(await ids(remote), expected);
    await assert.rejects(remote.read("other.json"), /other\.json: the server answered 404/);
  } finally {
    await server.shutdown();
  }
});

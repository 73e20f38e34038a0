import assert from "node:assert/strict";
import { createReadStream, createWriteStream } from "node:fs";
import { open } from "node:fs/promises";
import { generateRpus, InputError, plotDovi, validate } from "../../mod.ts";
import { withTempDir } from "../../scripts/run_cli.ts";

const PATTERN = "vectors/hevc/pattern.hevc";
/** Several writes from one reused buffer. */
const generate = (output) => generateRpus({ config: { length: 6000 } }, output);

Deno.test("streams and open files get the same bytes as a ByteSink", () =>
  withTempDir(async (folder) => {
    const parts = [];
    await generate({ write: (bytes) => void parts.push(bytes.slice()) });
    assert.ok(parts.length > 2);
    const expected = await new Blob(parts).bytes();

    const kept = [];
    await generate(new WritableStream({ write: (chunk) => void kept.push(chunk) }));
    assert.deepEqual(await new Blob(kept).bytes(), expected);

    const stream = createWriteStream(`${folder}/stream`);
    await generate(stream);
    await new Promise((resolve) => stream.end(resolve));
    const handle = await open(`${folder}/handle`, "w");
    await generate(handle);
    await handle.close();
    using file = Deno.createSync(`${folder}/file`);
    await generate(file);
    for (const name of ["stream", "handle", "file"]) assert.deepEqual(Deno.readFileSync(`${folder}/${name}`), expected);
    await assert.rejects(generate(createWriteStream(`${folder}/no/such`)), { code: "ENOENT" });
  }));

Deno.test("a Response and a Node stream are inputs", async () => {
  for (const input of [new Response(Deno.readFileSync(PATTERN)), createReadStream(PATTERN)]) {
    assert.equal((await validate(input)).streams[0].pictures, 24);
  }
  const { verdict, reason } = await validate(new Response("", { status: 404 }));
  assert.deepEqual([verdict, reason], ["unreadable", "The server answered with status 404."]);
});

Deno.test("a wrong argument throws an InputError that names it", async () => {
  const bytes = Deno.readFileSync(PATTERN);
  const refused = (call, message) =>
    assert.rejects(call, (error) => error instanceof InputError && message.test(error));
  await refused(validate(bytes, { rules: { "hevc/sei-order": "Error" } }), /options.rules.hevc.sei-order is "Error"/);
  await refused(validate(bytes, { require: "hdr10" }), /options.require is "hdr10"; it must be a list/);
  await refused(validate(bytes, { onProgress: true }), /options.onProgress is true; it must be a function/);
  await refused(validate(bytes, null), /options is null/);
  await refused(validate(PATTERN), /open it first/);
  await refused(validate(createReadStream(PATTERN, "latin1")), /must give bytes/);
  await refused(generate("out.bin"), /The output must be/);
  await refused(plotDovi(bytes, { title: 1 }), /options.title is 1/);
});

Deno.test("an unknown option or rule is reported, and the call goes on", async () => {
  const warnings = [];
  const options = { requires: ["hdr10"], rules: { "hevc/sei-ordre": "off" }, onWarning: (text) => warnings.push(text) };
  assert.equal((await validate(Deno.readFileSync(PATTERN), options)).verdict, "pass");
  assert.deepEqual(warnings.map((text) => /Did you mean "(.*)"/.exec(text)[1]), ["require", "hevc/sei-order"]);
});

import assert from "node:assert/strict";
import { createWriteStream } from "node:fs";
import { open } from "node:fs/promises";
import { withTempDir } from "../../scripts/run_cli.ts";
import { hevcTrack } from "../../scripts/vectors/container/track.ts";
import { hevcStream } from "../../scripts/vectors/hevc/build.ts";
import { mp4File } from "../../scripts/vectors/mp4/build.ts";
import { concatBytes } from "../bits/bytes.ts";
import { randomAccess } from "../media/random_access.ts";
import * as api from "./api.ts";
import * as t from "../../scripts/fixtures/metadata.ts";

const SPEC = { pictures: t.upTo(4).map(() => ({ dataSize: 200_000 })) };
const RAW = hevcStream(SPEC);
const inject = (input, output, options) => api.injectRpus(input, t.numberedRpuFile(4), output, options);

Deno.test("web and Node streams get the bytes that a sink gets", () =>
  withTempDir(async (folder) => {
    const expected = await t.collect((sink) => inject(RAW, sink));
    const chunks = [];
    await inject(RAW, new WritableStream({ write: (chunk) => void chunks.push(chunk) }));
    assert.deepEqual(concatBytes(chunks), expected);
    const stream = createWriteStream(`${folder}/out`);
    await inject(RAW, stream);
    await new Promise((resolve) => stream.end().on("close", resolve));
    assert.deepEqual(Deno.readFileSync(`${folder}/out`), expected);
  }));

Deno.test("an open file of Deno or Node can hold a container, unless it has content or appends", () =>
  withTempDir(async (folder) => {
    const [input, options] = [mp4File({ track: hevcTrack(SPEC) }), { keepContainer: true }];
    const expected = await t.collectFile((sink) => inject(input, sink, options));
    Deno.writeFileSync(`${folder}/in`, input);
    const openers = {
      deno: (path, flags) => Deno.open(path, { read: true, write: true, create: true, append: flags === "a+" }),
      node: open,
    };
    for (const [name, opener] of Object.entries(openers)) {
      const run = async (output, flags) => {
        const files = [await opener(`${folder}/in`, "r"), await opener(`${folder}/${output}`, flags)];
        try {
          await inject(await randomAccess(files[0]), await randomAccess(files[1]), options);
        } finally {
          for (const file of files) await file.close();
        }
      };
      await run(name, "w+");
      assert.deepEqual(Deno.readFileSync(`${folder}/${name}`), expected);
      await assert.rejects(run(name, "r+"), /must be empty/);
      if (name === "deno") await assert.rejects(run("appended", "a+"), /appending/);
    }
  }));

Deno.test("a wrong argument is refused, and an unknown option is reported and has no effect", async () => {
  const sink = { write: () => assert.fail() };
  const calls = [
    () => api.convertDovi(RAW, sink, { mode: "2" }),
    () => api.removeDovi(RAW, sink, { startCode: 3 }),
    () => api.removeHdr10Plus(RAW, "out.hevc"),
    () => api.injectHdr10Plus(RAW, [], sink),
    () => inject(RAW, sink, { keepContainer: "yes" }),
    () => api.demuxDovi(RAW, {}),
    () => api.muxDovi(RAW, RAW, sink, { enhancementTrack: -1 }),
    () => api.extractRpus(RAW, sink, { onProgress: true }),
    () => api.extractHdr10Plus(RAW, { limit: "3" }),
    () => api.verifyHdr10Plus(RAW, null),
  ];
  for (const call of calls) await assert.rejects(call, { code: "wrong-argument" });

  const dolby = await t.collect((output) => inject(RAW, output));
  const heard = [];
  const options = { dropRpus: true, mode: null, onWarning: (message) => heard.push(message) };
  assert.deepEqual(await t.collect((output) => api.convertDovi(dolby, output, options)), dolby);
  assert.match(heard.join(), /"dropRpus" is not known/);
});

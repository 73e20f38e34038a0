import assert from "node:assert/strict";
import { runCli, withTempDir } from "../../scripts/run_cli.ts";
import { jsonFrame } from "../../scripts/vectors/hdr10plus/build.ts";

const METADATA = JSON.stringify({ SceneInfo: [1, 2, 3].map((AverageRGB) => jsonFrame({}, { AverageRGB })) });
const averages = (text) => JSON.parse(text).SceneInfo.map((frame) => frame.LuminanceParameters.AverageRGB);

Deno.test("editor writes NAME_modified.json or a pipe, and leaves no file after a bad edit", () =>
  withTempDir(async (cwd) => {
    const editor = (...args) => runCli(["hdr10plus", "editor", ...args], { cwd });
    Deno.mkdirSync(`${cwd}/in`);
    Deno.writeTextFileSync(`${cwd}/in/film.v2.json`, METADATA);
    Deno.writeTextFileSync(
      `${cwd}/in/edits.json`,
      '\ufeff{ // trim\r\n"remove": ["0"], "duplicate": [{"source": 1, "offset": 0, "length": 2},]}',
    );
    Deno.writeTextFileSync(`${cwd}/in/bad.json`, '{"remove": ["1-3"]}');

    const [named, piped, bad] = await Promise.all([
      editor("in/film.v2.json", "-j", "in/edits.json"),
      editor("-i", "in/film.v2.json", "--json", "in/edits.json", "-o", "-"),
      editor("in/film.v2.json", "-j", "in/bad.json", "--json-out", "bad.json"),
    ]);
    assert.match(named.stdout, /Removed 1 metadata frames[^]*Final metadata length: 4/);
    assert.deepEqual(averages(piped.stdout), [3, 3, 2, 3]);
    assert.equal(Deno.readTextFileSync(`${cwd}/film.v2_modified.json`), piped.stdout);
    assert.equal(bad.status, 1);
    assert.match(bad.stderr, /in\/bad.json: remove\[0\] is "1-3", but the last frame is 2/);
    assert.deepEqual([...Deno.readDirSync(cwd)].map(({ name }) => name).sort(), ["film.v2_modified.json", "in"]);
  }));

import assert from "node:assert/strict";
import { readFully } from "../../lib/media/source.ts";
import { InputError } from "../../lib/rule/input_error.ts";
import { capture, writeFiles } from "../../scripts/capture.ts";
import { withTempDir } from "../../scripts/run_cli.ts";
import { denoRuntime } from "./deno.ts";
import { filesBelow, openInput, readDocument, withInput } from "./input.ts";
import { nodeRuntime } from "./node.ts";
import { withOutputs, writeOutput } from "./output.ts";
import { folderOf, relativePath } from "./paths.ts";
import { print, progress, terminalStyle } from "./terminal.ts";

const names = (folder) => [...Deno.readDirSync(folder)].map(({ name }) => name).sort();

for (const [name, system] of Object.entries({ Deno: denoRuntime, Node: nodeRuntime })) {
  const { open, stat, realPath, readDir, rename, remove, visible } = system;
  const test = (title, body, overrides) =>
    Deno.test(`${name}: ${title}`, () =>
      withTempDir(async (folder) => {
        await capture(() => body(folder), { open, stat, realPath, readDir, rename, remove, ...overrides });
      }));

  test("a file is read at any position, and a failure names its cause", async (folder) => {
    writeFiles(folder, { a: "0123456789" });
    await withInput(`${folder}/a`, async (source) => {
      const into = new Uint8Array(4);
      for (const [position, text] of [[8, "89"], [1, "1234"], [5, "5678"], [2 ** 33, ""]]) {
        assert.equal(new TextDecoder().decode(into.subarray(0, await readFully(source, into, position))), text);
      }
    });
    assert.throws(() => openInput(`${folder}/b`), /Can't read .*b: no such file or folder\./);
    assert.throws(() => openInput(folder), /it is a folder/);
    assert.deepEqual([visible(`${folder}/a`), visible(`${folder}/b`)], [true, false]);
    const refuse = () => Promise.reject(new InputError("Wrong."));
    await assert.rejects(readDocument(`${folder}/a`, refuse), { message: `${folder}/a: Wrong.` });
  });

  test("a folder is listed in order, without hidden files or loops", (folder) => {
    writeFiles(folder, { "b/x": "", "a": "", ".git/y": "", "b/.z": "" });
    Deno.symlinkSync(folder, `${folder}/b/loop`);
    assert.deepEqual(filesBelow(`${folder}/`), [`${folder}/a`, `${folder}/b/x`]);
  });

  test("an output replaces the file behind a link, and keeps its mode", async (folder) => {
    Deno.writeTextFileSync(`${folder}/a`, "old", { mode: 0o600 });
    Deno.symlinkSync(`${folder}/a`, `${folder}/link`);
    await writeOutput(`${folder}/link`, [], "new");
    assert.deepEqual([Deno.readTextFileSync(`${folder}/a`), Deno.statSync(`${folder}/a`).mode & 0o777], ["new", 0o600]);
    assert.deepEqual(names(folder), ["a", "link"]);
  });

  test("an output may not be an input, another output or a folder", async (folder) => {
    writeFiles(folder, { a: "film" });
    Deno.linkSync(`${folder}/a`, `${folder}/same`);
    await assert.rejects(writeOutput(`${folder}/same`, [`${folder}/a`], ""), /is also an input/);
    await assert.rejects(withOutputs([`${folder}/b`, `${folder}/./b`], [], () => {}), /Two outputs/);
    await assert.rejects(writeOutput(folder, [], ""), /it is a folder/);
    await assert.rejects(writeOutput(`${folder}/no/b`, [], ""), /Can't write .*no\/b: no such file or folder/);
    assert.equal(Deno.readTextFileSync(`${folder}/a`), "film");
  });

  const full = () => {
    throw Object.assign(new Error(), { code: "ENOSPC" });
  };
  test("a full disk leaves the earlier file whole and no other", async (folder) => {
    writeFiles(folder, { a: "old" });
    const both = withOutputs([`${folder}/a`, `${folder}/b`], [], async ([a]) => await a.write(Uint8Array.of(1)));
    await assert.rejects(both, /the disk is full/);
    assert.deepEqual([names(folder), Deno.readTextFileSync(`${folder}/a`)], [["a"], "old"]);
  }, { open: (...args) => ({ ...open(...args), write: full }) });
}

Deno.test("an interrupt removes the partial output and exits 130", () =>
  withTempDir(async (folder) => {
    const script = `
      import { withOutputs } from "${import.meta.resolve("./output.ts")}";
      await withOutputs(["out"], [], async ([sink]) => {
        await sink.write(new Uint8Array(9));
        Deno.kill(Deno.pid, "SIGINT");
        await new Promise((resolve) => setTimeout(resolve, 60000));
      });`;
    const { code } = await new Deno.Command(Deno.execPath(), { args: ["eval", script], cwd: folder }).output();
    assert.deepEqual([code, names(folder)], [130, []]);
  }));

Deno.test("colour and wrapping are for terminals, and NO_COLOR turns colour off", async () => {
  const style = async (overrides) => (await capture(terminalStyle, { columns: () => 80, ...overrides })).status;
  assert.deepEqual(await style({ noColor: false }), { colour: false });
  assert.deepEqual(await style({ noColor: false, isTerminal: () => true }), { colour: true, width: 80 });
  assert.deepEqual(await style({ noColor: true, isTerminal: () => true }), { colour: false, width: 80 });
});

Deno.test("progress shows only on a terminal, and is wiped before a result", async () => {
  const job = () => {
    let now = 0;
    performance.now = () => now += 1000;
    try {
      progress("a\nb", 200)(50);
    } finally {
      delete performance.now;
    }
    print("done");
  };
  assert.equal((await capture(job)).stderr, "");
  assert.equal((await capture(job, { isTerminal: () => true })).stderr, "\r\x1b[Ka\\x0ab 25%\r\x1b[K");
});

Deno.test("a relative path is the same however it was typed", async () => {
  const from = (current, folder, path) => capture(() => relativePath(folder, path), { currentFolder: () => current });
  for (const path of ["media/a.mkv", "./media//x/../a.mkv", "/repo/media/a.mkv", "media\\a.mkv"]) {
    assert.equal((await from("/repo", "ci/", path)).status, "../media/a.mkv");
  }
  assert.equal((await from("C:\\repo", "", "C:\\repo\\media\\a.mkv")).status, "media/a.mkv");
  assert.deepEqual(["a/b/c", "c", "a\\c"].map(folderOf), ["a/b/", "", "a\\"]);
});

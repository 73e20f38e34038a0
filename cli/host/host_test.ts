import assert from "node:assert/strict";
import { readFully } from "../../lib/media/source.ts";
import { InputError } from "../../lib/rule/input_error.ts";
import { capture, writeFiles } from "../../scripts/capture.ts";
import { withTempDir } from "../../scripts/run_cli.ts";
import { denoRuntime } from "./deno.ts";
import { filesBelow, openInput, readDocument, withInput } from "./input.ts";
import { nodeRuntime } from "./node.ts";
import { inPlace, withOutputs, writeOutput } from "./output.ts";
import { folderOf, relativePath } from "./paths.ts";
import { print, progress, terminalStyle } from "./terminal.ts";

const names = (folder) => [...Deno.readDirSync(folder)].map(({ name }) => name).sort();
const fail = (code) => {
  throw Object.assign(new Error(), { code });
};
const shell = (folder, script) =>
  new Deno.Command("sh", { args: ["-c", script], cwd: folder, env: { DENO: Deno.execPath() } }).output();
const onLinux = { ignore: Deno.build.os !== "linux" };

for (const [name, system] of Object.entries({ Deno: denoRuntime, Node: nodeRuntime })) {
  const { open, stat, readLink, setMode, setOwner, readDir, rename, remove, visible } = system;
  const test = (title, body, overrides) =>
    Deno.test(`${name}: ${title}`, () =>
      withTempDir(async (folder) => {
        await capture(() => body(folder), {
          open,
          stat,
          readLink,
          setMode,
          setOwner,
          readDir,
          rename,
          remove,
          ...overrides,
        });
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

  test("an output goes through a link whose target does not exist yet", async (folder) => {
    Deno.symlinkSync("second", `${folder}/first`);
    Deno.symlinkSync("a", `${folder}/second`);
    await writeOutput(`${folder}/first`, [], "new");
    assert.deepEqual([Deno.readTextFileSync(`${folder}/a`), Deno.readLinkSync(`${folder}/first`)], ["new", "second"]);
  });

  test("a read-only file is not replaced, and a replaced one keeps its owner and mode", async (folder) => {
    const path = `${folder}/a`;
    Deno.writeTextFileSync(path, "old", { mode: 0o444 });
    await assert.rejects(writeOutput(path, [], "new"), /the file is read-only/);
    assert.deepEqual([names(folder), Deno.readTextFileSync(path)], [["a"], "old"]);
    Deno.chmodSync(path, 0o666);
    if (Deno.uid() === 0) Deno.chownSync(path, 1234, 5678);
    const facts = ({ uid, gid, mode }) => [uid, gid, mode];
    const before = facts(Deno.statSync(path));
    await writeOutput(path, [], "new");
    assert.deepEqual(facts(Deno.statSync(path)), before);
  });

  test("a file is replaced in place only if the new one passes its check", async (folder) => {
    writeFiles(folder, { a: "old" });
    const seen = [];
    const replace = (verdict) =>
      inPlace(`${folder}/a`, [], async (sink) => {
        await sink.write(Uint8Array.of(110, 0));
        await sink.writeAt(Uint8Array.of(101), 1);
        await sink.write(Uint8Array.of(119));
      }, {
        async verify(written) {
          const bytes = new Uint8Array(written.size);
          await readFully(written, bytes, 0);
          seen.push(`${new TextDecoder().decode(bytes)} over ${Deno.readTextFileSync(`${folder}/a`)}`);
          return verdict();
        },
      });
    await assert.rejects(replace(() => Promise.reject(new InputError("Wrong."))), /Wrong/);
    await replace(() => false);
    await replace(() => true);
    assert.deepEqual(seen, Array(3).fill("new over old"));
    assert.deepEqual([names(folder), Deno.readTextFileSync(`${folder}/a`)], [["a"], "new"]);
  });

  test("too little free space is refused before the work starts", async (folder) => {
    await assert.rejects(withOutputs([`${folder}/a`], [], assert.fail, { size: 2e9 }), /2000 MB.* has 1000 MB free/);
    assert.deepEqual(names(folder), []);
  }, { freeSpace: () => Promise.resolve(1e9) });

  test("a folder that can't be read is passed over and named", (folder) => {
    writeFiles(folder, { "a/x": "", "shut/y": "", "z": "" });
    const unreadable = [];
    const files = filesBelow(folder, (path, { code }) => unreadable.push([path, code]));
    assert.deepEqual([files, unreadable], [[`${folder}/a/x`, `${folder}/z`], [[`${folder}/shut`, "EACCES"]]]);
  }, { readDir: (path) => path.endsWith("shut") ? fail("EACCES") : readDir(path) });

  test("a full disk leaves the earlier file whole and no other", async (folder) => {
    writeFiles(folder, { a: "old" });
    const both = withOutputs([`${folder}/a`, `${folder}/b`], [], async ([a]) => await a.write(Uint8Array.of(1)));
    await assert.rejects(both, /the disk is full/);
    assert.deepEqual([names(folder), Deno.readTextFileSync(`${folder}/a`)], [["a"], "old"]);
  }, { open: (...args) => ({ ...open(...args), write: () => fail("ENOSPC") }) });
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

Deno.test("a hang-up ends a job, unless it was ignored at the start", onLinux, () =>
  withTempDir(async (folder) => {
    writeFiles(folder, {
      "job.ts": `
      import { withOutputs } from "${import.meta.resolve("./output.ts")}";
      await withOutputs(["out"], [], async () => {
        Deno.kill(Deno.pid, "SIGHUP");
        await new Promise((resolve) => setTimeout(resolve, Number(Deno.args[0])));
      });`,
    });
    // The test runner may itself run under nohup.
    const ended = await shell(folder, 'env --default-signal=HUP "$DENO" run -A job.ts 60000');
    assert.deepEqual([ended.code, names(folder)], [129, ["job.ts"]]);
    const kept = await shell(folder, 'trap "" HUP; "$DENO" run -A job.ts 100');
    assert.deepEqual([kept.code, names(folder)], [0, ["job.ts", "out"]]);
  }));

Deno.test("standard output may not be an input", onLinux, () =>
  withTempDir(async (folder) => {
    const job = `import { writeOutput } from "${import.meta.resolve("./output.ts")}";
      await writeOutput("-", ["film"], "more");`;
    writeFiles(folder, { "film": "film", "job.ts": job });
    const { stderr } = await shell(folder, '"$DENO" run -A job.ts >> film');
    assert.match(new TextDecoder().decode(stderr), /Standard output goes to a file that is also an input/);
    assert.equal(Deno.readTextFileSync(`${folder}/film`), "film");
  }));

Deno.test("a name in Latin-1 is found, unless two such names read alike", onLinux, () =>
  withTempDir(async (folder) => {
    const create = (bytes) => shell(folder, `d=$(printf '\\344'); mkdir -p $d; echo hi > $d/$(printf '${bytes}')`);
    await create("caf\\351");
    const [path] = filesBelow(folder);
    assert.equal(await readDocument(path, (text) => text), "hi\n");
    await assert.rejects(writeOutput(path, [], ""), /not UTF-8/);
    await create("caf\\350");
    assert.throws(() => openInput(path), /not UTF-8.*Rename it/);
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
      [50, 100].forEach(progress("a\nb", 200));
    } finally {
      delete performance.now;
    }
    print("done");
  };
  assert.equal((await capture(job)).stderr, "");
  assert.equal(
    (await capture(job, { isTerminal: () => true })).stderr,
    "\r\x1b[Ka\\x0ab 25%\r\x1b[Ka\\x0ab 50%, 2 s left\r\x1b[K",
  );
});

Deno.test("a relative path is the same however it was typed", async () => {
  const from = (current, folder, path) => capture(() => relativePath(folder, path), { currentFolder: () => current });
  for (const path of ["media/a.mkv", "./media//x/../a.mkv", "/repo/media/a.mkv", "media\\a.mkv"]) {
    assert.equal((await from("/repo", "ci/", path)).status, "../media/a.mkv");
  }
  assert.equal((await from("C:\\repo", "", "C:\\repo\\media\\a.mkv")).status, "media/a.mkv");
  assert.deepEqual(["a/b/c", "c", "a\\c"].map(folderOf), ["a/b/", "", "a\\"]);
});

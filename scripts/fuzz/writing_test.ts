// What each command that writes leaves behind when it can't finish.
import assert from "node:assert/strict";
import { numberedHdr10Plus, numberedRpu } from "../fixtures/metadata.ts";
import { encodeRpu } from "../../lib/dovi/rpus.ts";
import { writeFiles } from "../capture.ts";
import { MAIN, withTempDir } from "../run_cli.ts";
import { hdr10PlusSei } from "../vectors/hdr10plus/build.ts";
import { hevcStream } from "../vectors/hevc/build.ts";
import { FILE_KINDS, runOnDisk, WRITING_COMMANDS } from "./command_line.ts";
import { MemoryDisk } from "./memory_disk.ts";
import { documentSeeds } from "./seeds.ts";

const picture = { sei: [hdr10PlusSei(numberedHdr10Plus(1))], after: [encodeRpu(numberedRpu(0), "nal")] };
const video = hevcStream({ pictures: [picture] });
const earlier = new TextEncoder().encode("an earlier output");
const seeds = await documentSeeds();
const before = new Map([
  ...Object.entries(FILE_KINDS).map(([name, kind]) => [name, seeds.get(kind)?.[0].bytes ?? video]),
  ["out", earlier],
  ["out2", earlier],
]);

function newDisk(room) {
  const disk = new MemoryDisk(room);
  for (const [name, bytes] of before) disk.files.set(name, bytes);
  return disk;
}

const closedPipe = {
  write() {
    throw Object.assign(new Error(), { code: "EPIPE" });
  },
};

for (const command of WRITING_COMMANDS) {
  Deno.test(`${command}: a full disk, a closed pipe and an interrupt leave every file whole`, async () => {
    const argv = command.split(" ");
    const good = newDisk(1e9);
    let writes = 0;
    // A process can be killed after any write, so nothing but temporary files may have changed by then.
    good.onWrite = () => {
      writes++;
      for (const [name, bytes] of before) assert.equal(good.files.get(name), bytes);
    };
    assert.doesNotMatch((await runOnDisk(argv, good)).stderr, /error/i);
    assert.ok(writes > 0);
    assert.notEqual(good.files.get("out"), earlier);
    assert.deepEqual([...good.files.keys()], [...before.keys()]);

    for (const room of [0, 1e9 - good.room - 1]) {
      const disk = newDisk(room);
      const { status, stderr } = await runOnDisk(argv, disk);
      const label = argv[0] === "validate" ? "error" : "Error";
      assert.match(stderr, new RegExp(`${label}: Can't write out2?: the disk is full\\.\\n$`));
      assert.deepEqual([status, disk.files], [argv[0] === "validate" ? 2 : 1, before]);
    }

    const disk = newDisk(1e9);
    const toPipe = command.replace(/\bout\b/, "-").split(" ");
    assert.deepEqual([(await runOnDisk(toPipe, disk, { stdout: closedPipe })).status, disk.files], [141, before]);
  });
}

const contents = (folder) =>
  Object.fromEntries([...Deno.readDirSync(folder)].map(({ name }) => [name, Deno.readFileSync(`${folder}/${name}`)]));
const posix = { ignore: Deno.build.os === "windows" };

Deno.test(
  "a file size limit ends a real process with a message, and leaves no other file",
  posix,
  () =>
    withTempDir(async (folder) => {
      const files = { "a.json": new TextEncoder().encode('{"length":999999}'), out: earlier };
      writeFiles(folder, files);
      const run = [Deno.execPath(), "run", "-q", "-A", "--no-code-cache", MAIN, "dovi", "generate", "-j", "a.json"];
      const args = ["-c", 'ulimit -f 16384; exec "$@"', "sh", ...run, "-o", "out"];
      const { code, stderr } = await new Deno.Command("sh", { args, cwd: folder }).output();
      assert.match(new TextDecoder().decode(stderr), /Can't write out: the file is too large/);
      assert.deepEqual([code, contents(folder)], [1, files]);
    }),
);

Deno.test(
  "a signal ends a real process that waits for input, and leaves no other file",
  posix,
  () =>
    withTempDir(async (folder) => {
      const args = ["run", "-q", "-A", MAIN, "dovi", "editor", "-", "-j", "edits.json", "-o", "out"];
      writeFiles(folder, { "edits.json": "{}", out: earlier });
      const files = contents(folder);
      const child = new Deno.Command(Deno.execPath(), { args, cwd: folder, stdin: "piped", stdout: "null" }).spawn();
      let ended = false;
      child.status.then(() => ended = true);
      while (!ended && [...Deno.readDirSync(folder)].length < 3) {
        await new Promise((resolve) => setTimeout(resolve, 10));
      }
      child.kill("SIGTERM");
      assert.deepEqual([(await child.status).code, contents(folder)], [143, files]);
      await child.stdin.close().catch(() => {});
    }),
);

Deno.test("a report replaces neither a file of another shard nor a baseline that is read", async () => {
  for (const line of ["video plus --shard 1/2 -o plus", "video --baseline baseline.json -o baseline.json"]) {
    const disk = newDisk(1e9);
    assert.match((await runOnDisk(["validate", ...line.split(" ")], disk)).stderr, /is also an input/);
    assert.deepEqual(disk.files, before);
  }
});

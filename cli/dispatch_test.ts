import assert from "node:assert/strict";
import { InputError } from "../lib/rule/input_error.ts";
import { capture } from "../scripts/capture.ts";
import { dispatch } from "./dispatch.ts";
import { print } from "./host/terminal.ts";

const echo = {
  summary: "Print a word.",
  operands: "WORD",
  maxOperands: 1,
  options: { case: { short: "c", value: "CASE", choices: ["upper", "lower"], help: "How to write it. ".repeat(9) } },
  details: "\nExample: tool inner echo hello",
  run({ operands: [word] }, outer) {
    if (word === "bad") throw new InputError("bad\x1b[2J input");
    if (word === "bug") throw new TypeError("oops");
    print(`${word} ${outer.has("loud")}`);
    return Promise.resolve(word === "three" ? 3 : undefined);
  },
};
const group = (commands, more) => ({ summary: "A group.", options: {}, failureStatus: 2, commands, ...more });
const inner = group({ echo: () => Promise.resolve(echo) }, {
  failureStatus: 1,
  failureLabel: "Error",
  options: { loud: { help: "Shout." } },
});
const root = group({ inner: () => Promise.resolve(inner) }, { version: "tool 1.2" });
const run = (line, overrides) => capture(() => dispatch("tool", root, line.split(" ").filter(Boolean)), overrides);

Deno.test("a command gets its operands and its group's options, and gives the status", async () => {
  assert.deepEqual(await run("inner --loud echo hi"), { status: 0, stdout: "hi true", stderr: "" });
  assert.deepEqual(await run("inner echo three"), { status: 3, stdout: "three false", stderr: "" });
  assert.equal((await run("-V")).stdout, "tool 1.2\n");
});

Deno.test("a failure is one safe line, with the status of its kind", async () => {
  for (
    const [line, status, stderr] of [
      ["", 2, 'error: Name a command. The commands are inner.\nSee "tool --help".\n'],
      ["inner eco", 2, 'error: Unknown command "eco". Did you mean "echo"?\nSee "tool inner --help".\n'],
      ["inner echo a b", 2, 'error: Unexpected argument "b".\nSee "tool inner echo --help".\n'],
      ["inner echo bad", 1, "Error: bad\\x1b[2J input\n"],
      ["inner echo bug", 1, "Error: codeclint itself failed, which is a bug: TypeError: oops\n"],
    ]
  ) assert.deepEqual(await run(line), { status, stdout: "", stderr });
});

Deno.test("a module that can't be loaded is not called a bug", async () => {
  const download = (cause) =>
    `Can't download a part of codeclint: ${cause}. Run the command again, or use the single file codeclint.mjs.`;
  for (
    const [message, expected] of [
      ['Module not found "https://h/a.ts".', download('Module not found "https://h/a.ts"')],
      [
        "Import 'http://h/a.ts' failed.\n    0: client error\n    1: connection closed\n    at http://h/b.ts:1:8",
        download("Import 'http://h/a.ts' failed: connection closed"),
      ],
      [
        "Cannot find module '/a.js'",
        "Can't load a part of codeclint: Cannot find module '/a.js'. Install codeclint again.",
      ],
    ]
  ) {
    const lost = () => Promise.reject(Object.assign(new TypeError(message), { code: "ERR_MODULE_NOT_FOUND" }));
    const result = await capture(() => dispatch("tool", group({ lost }), ["lost"]));
    assert.deepEqual(result, { status: 2, stdout: "", stderr: `error: ${expected}\n` });
  }
});

Deno.test("a closed pipe ends the run without a word", async () => {
  const write = () => {
    throw Object.assign(new Error("Broken pipe"), { code: "EPIPE" });
  };
  assert.deepEqual(await run("inner echo hi", { stdout: { write } }), { status: 141, stdout: "", stderr: "" });
});

Deno.test("help has the usage, the options within 100 columns and the details, however it is asked for", async () => {
  const { status, stdout } = await run("inner echo --help");
  assert.equal(status, 0);
  assert.match(stdout, /^Print a word\.\n\nUsage: tool inner echo \[OPTIONS\] WORD\n\nOptions:\n {2}-c, --case CASE /);
  assert.match(stdout, /One of:\s+upper,\s+lower\.\n[^]*\n\nExample: tool inner echo hello\n$/);
  assert.ok(stdout.split("\n").every((line) => line.length <= 100));
  for (const line of ["inner echo -h", "help inner echo", "inner help echo"]) {
    assert.equal((await run(line)).stdout, stdout);
  }
  assert.match((await run("inner help")).stdout, /Commands:\n {2}echo {2}Print a word\./);
});

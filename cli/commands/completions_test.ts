import assert from "node:assert/strict";
import { capture } from "../../scripts/capture.ts";
import { placesOf } from "../completions/places.ts";
import { dispatch } from "../dispatch.ts";
import { codeclint } from "../root.ts";

const run = (...args) => capture(() => dispatch("codeclint", codeclint, ["completions", ...args]));

Deno.test("each shell's script names every command and option", async () => {
  const places = await placesOf(codeclint);
  const words = places.flatMap(({ path, options }) => [...path.split(" "), ...options.map(({ name }) => name)]);
  assert.ok(words.includes("extract-rpu") && words.includes("write-baseline"));
  for (const shell of ["bash", "zsh", "fish", "powershell"]) {
    const { status, stdout } = await run(shell);
    assert.deepEqual([status, words.filter((word) => !stdout.includes(word))], [0, []], shell);
  }
});

Deno.test("a value that a shell is offered has no character that it would expand", async () => {
  const offers = (await placesOf(codeclint)).flatMap((place) => [place.operand, ...place.options.map((o) => o.value)]);
  const words = offers.filter(Array.isArray).flat();
  assert.ok(words.includes("apple-hls") && words.includes("hevc/sei-order"));
  assert.deepEqual(words.filter((word) => !/^[\w./+-]+$/.test(word)), []);
});

Deno.test("an unknown shell is a wrong argument", async () => {
  const { status, stdout, stderr } = await run("powrshell");
  assert.deepEqual([status, stdout], [2, ""]);
  assert.match(stderr, /^error: Name a shell: bash, zsh, fish or powershell\. Did you mean "powershell"\?/);
  assert.equal((await run()).status, 2);
});

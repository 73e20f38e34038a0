import assert from "node:assert/strict";
import { rulesMarkdown } from "../../lib/report/rules.ts";
import { RULES } from "../../lib/validate/catalog.ts";
import { captureCommand } from "../../scripts/capture.ts";
import { rulesCommand } from "./rules.ts";

const run = (...args) => captureCommand(rulesCommand, args);
const ids = async (...args) => JSON.parse((await run("-f", "json", ...args)).stdout).rules.map(({ id }) => id);

Deno.test("an operand picks a rule, a standard or a prefix", async () => {
  const starting = (prefix) => RULES.map(({ id }) => id).filter((id) => id.startsWith(prefix));
  assert.deepEqual(await ids(), starting(""));
  for (const [word, prefix] of [["hdr10", "hdr10/"], ["hdr10/*", "hdr10/"], ["hevc/hrd", "hevc/hrd"]]) {
    assert.ok(starting(prefix).length > 1);
    assert.deepEqual(await ids(word), starting(prefix));
  }
  assert.match(
    (await run("hevc/byte-stream-start")).stdout,
    /severity +error\n +demand +shall\n +clause +ISO\/IEC 23008-2 B\.2\.1\n +fix +safe\n +hint /,
  );
  assert.match((await run("hevc")).stdout, /^hevc\/byte-stream-start {2}error .*\n {2}Only zero bytes/m);
});

Deno.test("a mistyped id exits 2 with a suggestion", async () => {
  const { status, stderr } = await run("hevc/bite-stream-start");
  assert.equal(status, 2);
  assert.match(stderr, /Did you mean "hevc\/byte-stream-start"/);
});

Deno.test("the reference page keeps a rule's text out of the table's syntax", () => {
  const rule = {
    id: "av1/a",
    spec: "6.1",
    demand: "shall",
    severity: "warning",
    errorUnder: "t",
    summary: "a_b[i] | <c>.",
    hint: "*",
  };
  assert.match(rulesMarkdown([rule]), /^## AV1\n/);
  const row = "| `av1/a` | warning; error with --require t | shall | 6.1 | a_b\\[i] \\| \\<c>. _Hint:_ \\* |\n";
  assert.ok(rulesMarkdown([rule]).endsWith(row));
});

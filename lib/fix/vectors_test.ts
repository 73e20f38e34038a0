import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { inputBytes } from "../../conformance/builtin.ts";
import { parseSuite } from "../../conformance/suite.ts";
import { fix, RULES, validate } from "../../mod.ts";
import { filesUnder } from "../../scripts/generated_files.ts";
import { MemorySink } from "../media/memory_sink.ts";

/** The vectors of fixable rules whose files don't show the right value, with what `fix` must say of them. */
const DECLINED: Record<string, RegExp> = {
  "hdr10plus/several-messages/fail": /repeats differ/,
  "hevc/profile-tools/planes/fail": /No profile/,
  "timing/presentation-order/av1/fail": /not simply in decoding order/,
  "timing/presentation-order/negative-offsets/fail": /not simply in decoding order/,
};

const vectors = filesUnder("vectors").filter((path) => path.endsWith(".json")).flatMap((path) =>
  parseSuite(JSON.parse(Deno.readTextFileSync(path))).vectors.map((vector) => ({ ...vector, folder: dirname(path) }))
);

Deno.test("each fix removes the finding of its failing vectors, adds none, and has nothing to do a second time", async () => {
  const untested = [];
  for (const { id: rule } of RULES.filter(({ fixable }) => fixable)) {
    let fixed = 0;
    for (
      const { id, input, expect, folder, options: { deep: _, ...shared } = {} } of vectors.filter((v) =>
        v.rule === rule
      )
    ) {
      if (!expect.findings?.some((finding) => finding.rule === rule) || (input.hex ?? input.file) === undefined) {
        continue;
      }
      const bytes = await inputBytes(input, (file) => Deno.readFile(join(folder, file)));
      const { findings } = await validate(bytes, shared);
      if (!findings.some((finding) => finding.rule === rule && finding.fixable)) continue;
      const options = { ...shared, unsafe: true, only: [rule] };
      const output = new MemorySink();
      const { changes, remaining } = await fix(bytes, output, options);
      const left = remaining.find((finding) => finding.rule === rule);
      if (id in DECLINED) assert.match(left!.why, DECLINED[id], id);
      else {
        assert.equal(left, undefined, id);
        assert.ok(changes.length > 0, id);
        fixed++;
      }
      assert.deepEqual(remaining.filter((now) => !findings.some((old) => old.rule === now.rule)), [], id);
      const again = new MemorySink();
      assert.deepEqual((await fix(output.bytes, again, options)).changes, [], id);
      assert.deepEqual(again.bytes, output.bytes, id);
    }
    if (fixed === 0) untested.push(rule);
  }
  assert.deepEqual(untested, []);
});

Deno.test("the hint of a fixable rule names the command that fixes it", () => {
  for (const { id, fixable, severity, hint } of RULES.filter(({ fixable }) => fixable)) {
    const [, options] = /"codeclint fix([^"]*)" [^"]*$/.exec(hint!)!;
    assert.equal(options.includes("--unsafe"), fixable === "unsafe", id);
    assert.equal(options.includes(`--only ${id}`), severity === "info", id);
  }
});

import assert from "node:assert/strict";
import { BadResult, expectClean } from "./case.ts";
import { runWatched } from "./watchdog.ts";

Deno.test("a case that hangs or throws is named, and the run goes on after it", async () => {
  const script = `onmessage = ({ data: { from, to, current } }) => {
    for (let index = from; index < to; index++) {
      Atomics.store(current, 0, index);
      if (index === 1) throw new Error("The watchdog test throws this on purpose.");
      while (index === 3);
    }
    postMessage({ tally: { last: [to - from, 0] } });
  };`;
  const messages = [];
  const url = `data:text/javascript,${encodeURIComponent(script)}`;
  await runWatched({ seed: 1, from: 0, to: 6 }, (message) => messages.push(message), url, 0.2);
  assert.deepEqual(messages.map(({ failure, tally }) => failure?.index ?? tally), [1, 3, { last: [2, 0] }]);
  assert.match(messages[1].failure.detail, /^Hang/);
});

Deno.test("NaN and undefined are found anywhere in a result", () => {
  for (const result of [{ a: [{ message: "x is undefined." }] }, { actual: NaN }, "M0,NaN", "[object Object]"]) {
    assert.throws(() => expectClean(result), BadResult);
  }
  expectClean({ message: "x is 3.", hint: undefined });
});

import assert from "node:assert/strict";
import { demuxed } from "../../../scripts/vectors/container/demuxed.ts";
import { hevcTrack } from "../../../scripts/vectors/container/track.ts";
import {
  element,
  type ElementNode,
  findElement,
  matroskaFile,
  type MatroskaSpec,
  moveToEnd,
  removeElement,
} from "../../../scripts/vectors/matroska/build.ts";
import { plain } from "../../../scripts/vectors/timing/build.ts";
import { concatBytes } from "../../bits/bytes.ts";
import { validate } from "../../validate/validate.ts";

const track = hevcTrack(plain(3));
const file = (spec: Partial<MatroskaSpec> = {}) => matroskaFile({ track, ...spec });
const timesOf = async (bytes: Uint8Array) => (await demuxed(bytes)).tracks[0].samples.map(({ times }) => times!);
const inTenths = (root: ElementNode) => findElement(root, "TimestampScale").value = 1e5;

Deno.test("a block's timestamp is signed, and counts from that of its cluster", async () => {
  const timestamps = [2 ** 33, 2 ** 33 - 32768, 2 ** 33 + 32767];
  for (const group of [undefined, () => []]) {
    assert.deepEqual((await timesOf(file({ timestamps, group }))).map(({ presentation }) => presentation), timestamps);
  }
});

Deno.test("TimestampScale holds wherever Info is, and only for its own segment", async () => {
  for (const edit of [inTenths, (root: ElementNode) => [inTenths(root), moveToEnd(root, "Info")]]) {
    const [{ timescale, duration }] = await timesOf(file({ edit }));
    assert.deepEqual([timescale, duration], [10000, 400]);
  }
  const joined = concatBytes([file({ edit: inTenths }), file({ edit: (root) => removeElement(root, "Info") })]);
  const [first, , , second] = await timesOf(joined);
  assert.deepEqual([first.timescale, second.timescale, second.timeline! - first.timeline!], [10000, 1000, 1]);
});

Deno.test("the frames of a lace share BlockDuration, or else each has the default duration", async () => {
  const laced = async (spec: Partial<MatroskaSpec>) =>
    (await timesOf(file({ lacing: "xiph", timestamps: [100], ...spec }))).map(({ presentation }) => presentation);
  assert.deepEqual(await laced({}), [100, 140, 180]);
  assert.deepEqual(await laced({ group: () => [element("BlockDuration", 60)] }), [100, 120, 140]);
  assert.deepEqual(await laced({ defaultDuration: 0 }), [100, undefined, undefined]);
});

Deno.test("a WebM init segment needs no frames", async () => {
  const { findings, notChecked } = await validate(file({ track: { ...track, samples: [] }, docType: "webm" }));
  assert.deepEqual([findings, notChecked.map(({ code }) => code)], [[], ["no-samples"]]);
});

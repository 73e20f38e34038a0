import assert from "node:assert/strict";
import { audit } from "../../../../scripts/films/matroska_audit.ts";
import { AUDIO, filmFile, item, LAYER, VIDEO } from "../../../../scripts/films/matroska_film.ts";
import { rewritten } from "../../../../scripts/films/matroska_copy.ts";
import { SparseFile } from "../../../../scripts/films/sparse_file.ts";
import { demuxed } from "../../../../scripts/vectors/container/demuxed.ts";
import { track } from "../../../../scripts/vectors/container/streams.ts";
import { latin1 } from "../../../../scripts/vectors/container/track.ts";
import { concatBytes, fromHex, hasPrefix } from "../../../bits/bytes.ts";

const unit = (size) => new Uint8Array(size).fill(76, 0, 1).fill(1, 1);
const picture = (time, more = {}) => ({ track: VIDEO, time, sync: true, cued: true, frames: [[unit(9)]], ...more });
const sound = (time, more = {}) => ({ track: AUDIO, time, sync: true, frames: [[unit(30)]], ...more });
const clusters = [[picture(0), sound(0), picture(40)], [sound(1000), picture(1000)]];

const adding = (added) => ({ sample: (units) => ({ units: [...units, added] }) });
const withAdded = (film, added) => ({
  ...film,
  clusters: film.clusters.map((blocks) =>
    blocks.map((block) =>
      block.track === VIDEO ? { ...block, frames: block.frames.map((units) => [...units, added]) } : block
    )
  ),
});

/** Asserts that the edit turns one film into the other, and returns the output. */
async function turns(before, edit, after) {
  const output = await rewritten(filmFile(before), { track: VIDEO, ...edit });
  assert.deepEqual(audit(output, after.compression), audit(filmFile(after), after.compression));
  return output;
}

/** The film with the bytes after the first `mark` replaced. */
function spoiled(film, mark, ...replacement) {
  const bytes = filmFile(film).bytes();
  const prefix = fromHex(mark);
  const at = bytes.findIndex((_, at) => hasPrefix(bytes, prefix, at));
  assert.ok(at >= 0);
  bytes.set(replacement, at + prefix.length);
  return new SparseFile([bytes]);
}

const mapping = (type, data) => item(0x41e4, [item(0x41e7, latin1(type)), item(0x41ed, data)]);

Deno.test("the configuration, the Dolby Vision record and hvcE are added, changed and removed", async () => {
  const [first, second] = [new Uint8Array(24).fill(1), new Uint8Array(24).fill(2)];
  const configuration = concatBytes([track.configuration, new Uint8Array(200)]);
  const plain = { clusters, crc: "children", cuesFirst: true };
  const dual = { ...plain, entry: [mapping("dvcC", first), mapping("hvcE", second)] };
  const single = { ...plain, configuration, entry: [mapping("dvvC", second)] };
  const entry = { dovi: { type: "dvcC", bytes: first }, enhancementConfiguration: second };
  await turns({ ...plain, version: 2 }, { entry }, dual);
  await turns(dual, {
    entry: { configuration, dovi: { type: "dvvC", bytes: second }, enhancementConfiguration: null },
  }, single);
  await turns(dual, { entry: { dovi: null, enhancementConfiguration: null } }, plain);
  assert.deepEqual((await turns(dual, { entry }, dual)).bytes(), filmFile(dual).bytes());
});

Deno.test("colour and HDR10 values are set and removed, and others beside them stay", async () => {
  const point = (x, y) => ({ x, y });
  const masteringDisplay = {
    ...{ red: point(0.708, 0.292), green: point(0.17, 0.797), blue: point(0.131, 0.046), white: point(0.3127, 0.329) },
    ...{ maxLuminance: 4000, minLuminance: 0.005 },
  };
  const contentLight = { maxCll: 3000, maxFall: 300 };
  const colour = { primaries: 9, transfer: 16, matrix: 0, fullRange: true };
  const described = (transfer) => ({ clusters, video: [item(0x55b0, [item(0x55b2, 10), item(0x55ba, transfer)])] });
  for (const film of [{ clusters }, described(1)]) {
    const output = await rewritten(filmFile(film), { entry: { colour, masteringDisplay, contentLight } });
    const [entry] = (await demuxed(output)).tracks[0].entries;
    assert.deepEqual(
      [entry.colour, entry.masteringDisplay, entry.contentLight],
      [{ ...colour, offset: entry.colour.offset }, masteringDisplay, contentLight],
    );
  }
  const set = await rewritten(filmFile(described(1)), { entry: { masteringDisplay, contentLight } });
  const removed = await rewritten(set, {
    entry: { colour: { transfer: 18 }, masteringDisplay: null, contentLight: null },
  });
  assert.deepEqual(audit(removed), audit(filmFile(described(18))));
});

Deno.test("T.35 additions go with their mapping, and MaxBlockAdditionID follows", async () => {
  const [alpha, message] = [[1, unit(5)], [7, unit(6)]];
  const film = (additions, ...entry) => ({ clusters: [[picture(0, { group: [], additions })]], entry, crc: "all" });
  await turns(
    film([alpha, message], item(0x55ee, 7), item(0x41e4, [item(0x41f0, 7), item(0x41e7, 4)])),
    { entry: { dropsT35Mapping: true }, sample: () => ({ dropsAddition: (_, type) => type === 4 }) },
    film([alpha], item(0x55ee, 1)),
  );
});

Deno.test("cues stay in order when blocks swap their times", async () => {
  await turns(
    { clusters: [[picture(0), picture(40), picture(80)]] },
    { changesTimes: true, sample: (_, index) => ({ presentation: [0, 80, 40][index] }) },
    { clusters: [[picture(0), picture(80), picture(40)]] },
  );
});

Deno.test("a warning says that no cue is left, or that WebM has no Dolby Vision record", async () => {
  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  const uncued = picture(0, { cued: false });
  const before = { layer: true, clusters: [[picture(0, { track: LAYER }), uncued]] };
  await turns(before, { dropTrack: LAYER, onWarning }, { clusters: [[uncued]] });
  const dovi = { type: "dvvC", bytes: new Uint8Array(24) };
  await rewritten(filmFile({ clusters, docType: "webm" }), { entry: { dovi }, onWarning });
  assert.deepEqual(warnings.map((message) => message.slice(0, 14)), ["No cue is left", "WebM defines n"]);
});

Deno.test("each of several segments is edited, and what follows the last is kept", async () => {
  const films = [{ clusters, live: true }, { clusters, crc: "all", cuesFirst: true }];
  const joined = (films, ...rest) => new SparseFile([...films.map((film) => filmFile(film).bytes()), ...rest]);
  const output = await rewritten(joined(films, 5), adding(unit(300)));
  assert.deepEqual(output.bytes(output.size - 5), new Uint8Array(5));
  output.size -= 5;
  assert.deepEqual(audit(output), audit(joined(films.map((film) => withAdded(film, unit(300))))));
});

Deno.test("positions grow past 4 GiB, and an index in front makes room without a second pass", async () => {
  const film = (padding) => ({
    clusters: [[picture(0)], [sound(1000, { padding })], [picture(2000)], [sound(3000), picture(3000)]],
    cuesFirst: true,
    positions: true,
  });
  // The last clusters start just below 2^32 in the input, and above it in the output.
  const before = film(2 ** 32 - 3000);
  const output = await turns(before, adding(unit(5000)), withAdded(before, unit(5000)));
  assert.ok(filmFile(before).size < 2 ** 32 && output.size > 2 ** 32);
  assert.ok(output.overwritten < 1000);
  assert.equal((await demuxed(output)).tracks[0].samples.length, 3);
});

Deno.test("clusters are moved for an index that outgrows its room, and one too large to hold keeps its CRC-32", async () => {
  const near = { clusters: [[picture(0), sound(0, { padding: 63_000 })], [picture(1000)]], cuesFirst: true };
  const moved = await turns(near, adding(unit(400_000)), withAdded(near, unit(400_000)));
  assert.ok(moved.overwritten > 800_000);
  const large = { clusters: [[picture(0), sound(0, { padding: 33 << 20 }), picture(40)]], crc: "children" };
  await turns(large, adding(unit(50)), withAdded(large, unit(50)));
});

Deno.test("what can't be kept is refused by name, with a code", async () => {
  const encoded = (...encodings) => ({ clusters, entry: [item(0x6d80, encodings.map((own) => item(0x6240, own)))] });
  const whole = filmFile({ clusters }).bytes();
  const lace = { clusters: [[picture(0, { lacing: "xiph", frames: [[unit(9)], [unit(9)]] })]] };
  const later = (delay) => ({ changesTimes: true, sample: (_, __, time) => ({ presentation: time + delay }) });
  const cases = [
    ["encrypted", /Track 1 is encrypted/, encoded([item(0x5033, 1), item(0x5035, [item(0x47e1, 5)])])],
    ["unsupported", /ContentCompAlgo 1/, encoded([item(0x5034, [item(0x4254, 1)])])],
    ["unsupported", /more than once/, encoded([item(0x5034, [])], [item(0x5034, [])])],
    ["unsupported", /header that is stripped/, { clusters, compression: "stripped" }, {
      sample: () => ({ units: [unit(70_000)] }),
    }],
    ["unsupported", /in a lace/, lace, later(5)],
    ["unsupported", /too far from the time of its cluster/, { clusters }, later(40_000)],
    ["unsupported", /TrackTimestampScale/, { clusters, entry: [item(0x23314f, fromHex("40000000"))] }, later(5)],
    ["unsupported", /CodecState/, { clusters: [[picture(0, { group: [item(0xa4, unit(30))] })]] }, {
      entry: { configuration: track.configuration },
    }],
    ["unsupported", /TrackOperation/, { clusters, layer: true, entry: [item(0xe2, [])] }, { dropTrack: LAYER }],
    ["damaged", /past the end of the file/, new SparseFile([whole.subarray(0, -9)])],
    ["damaged", /CRC-32/, spoiled({ clusters, crc: "children" }, "0000001e4c01", 2)],
    ["damaged", /lace/, spoiled(lace, "8100008201", 200)],
    ["damaged", /can't be read/, spoiled({ clusters, compression: "zlib" }, "81000080", 0)],
  ];
  for (const [code, message, film, edit = adding(unit(5))] of cases) {
    const file = film instanceof SparseFile ? film : filmFile(film);
    await assert.rejects(rewritten(file, { track: VIDEO, ...edit }), { name: "InputError", code, message });
  }
});

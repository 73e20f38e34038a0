import assert from "node:assert/strict";
import { demuxed, piped } from "../../../scripts/vectors/container/demuxed.ts";
import { track, TWO_SEQUENCES } from "../../../scripts/vectors/container/streams.ts";
import { hevcTrack, integers, latin1 } from "../../../scripts/vectors/container/track.ts";
import {
  box,
  boxBytes,
  type BoxNode,
  find,
  mp4Boxes,
  mp4File,
  remove,
  sampleGroup,
  words,
} from "../../../scripts/vectors/mp4/build.ts";
import { concatBytes } from "../../bits/bytes.ts";
import { type ByteSource, toSource } from "../../media/source.ts";
import { validate } from "../../validate/validate.ts";
import { joinSources, segmentKind } from "./segments.ts";

const zeros = (size: number): ByteSource => ({ size, seekable: true, read: (into) => into.fill(0).length });
const reason = async (input: Parameters<typeof validate>[0]) => (await validate(input)).reason ?? "";
const encryption = { subsamples: ({ length }: Uint8Array): [number, number][] => [[length - 2, 2]] };

Deno.test("offsets past 4 GiB are right", async () => {
  const gap = 5 * 2 ** 30;
  const [ftyp, mdat, moov] = mp4Boxes({
    track,
    layout: "moov-last",
    edit: (file) => Object.assign(find(file, "stco"), box("co64", integers(4, 0, 1), integers(8, 20 + gap + 8))),
  });
  const free = boxBytes({ ...box("free"), large: true, size: gap });
  const source = joinSources([toSource(ftyp), toSource(free), zeros(gap - 16), toSource(mdat), toSource(moov)]);
  const { tracks: [{ units }], rules } = await demuxed(source);
  assert.deepEqual([rules, units[0].offset, units.length], [[], ftyp.length + gap + 8 + 4, 2]);
});

Deno.test("a size that lies gets a finding without a large read", async () => {
  const head = mp4File({
    track,
    edit: (file) =>
      ["moov", "trak", "mdia", "minf", "stbl", "stss"].forEach((type, i) => find(file, type).size = 2 ** 31 - 1000 * i),
  });
  const source = joinSources([toSource(head), zeros(2 ** 31)]);
  const read: ByteSource["read"] = (into, position) => (assert.ok(into.length <= 1 << 20), source.read(into, position));
  assert.ok((await demuxed({ ...source, read })).rules.includes("container/size-limit"));
});

Deno.test("billions of samples in one place end at a limit", async () => {
  const file = mp4File({
    track,
    edit(file) {
      Object.assign(find(file, "stsz"), words("stsz", 0, 600, 2 ** 32 - 1));
      Object.assign(find(file, "stsc"), words("stsc", 0, 1, 1, 1, 1));
      Object.assign(find(file, "stco"), words("stco", 0, 3000, ...new Array(3000).fill(0)));
    },
  });
  assert.ok((await demuxed(file)).rules.includes("container/size-limit"));
});

Deno.test("what can't be checked says what it is", async () => {
  assert.match(await reason(piped(mp4File({ track, layout: "moov-last" }))), /pipe.*moov.*faststart/);
  assert.match(
    await reason(concatBytes(mp4Boxes({ track, layout: "fragmented" }).slice(2))),
    /media segment without its init segment/,
  );
  assert.match(
    await reason(mp4File({ track, type: "mp4a", edit: (file) => find(file, "hdlr").body.set(latin1("soun"), 8) })),
    /audio only/,
  );
  assert.match(await reason(concatBytes([[0, 0, 0, 32], latin1("sidx"), new Uint8Array(24)])), /DASH index segment/);
  assert.match(await reason(mp4File({ track, type: "avc1" })), /track 1 is H\.264 \(avc1\)/);
  const image = (brand: string) =>
    mp4File({ track, brands: [brand, "mif1"], edit: (file) => file.children[1] = box("meta") });
  assert.match(await reason(image("avif")), /AVIF image/);
  assert.match(await reason(piped(image("heic"))), /HEIF image/);
});

Deno.test("segments are told apart, and joined they are checked as one", async () => {
  const [ftyp, moov, ...rest] = mp4Boxes({ track: hevcTrack(TWO_SEQUENCES), layout: "fragmented" });
  const styp = boxBytes(box("styp", latin1("msdh\0\0\0\0")));
  const parts = [[ftyp, moov], [], [styp, ...rest.slice(0, 2)], rest.slice(2)].map(concatBytes);
  assert.deepEqual([...parts, concatBytes(parts), mp4File({ track })].map(segmentKind), [
    "init",
    undefined,
    "media",
    "media",
    undefined,
    undefined,
  ]);
  const joined = await validate(joinSources(parts.map(toSource)));
  assert.deepEqual([joined.findings, joined.streams[0].pictures], [[], 4]);
  const alone = await validate(parts[0]);
  assert.deepEqual([alone.findings, alone.streams[0].codecString], [[], "hvc1.2.4.L60.90"]);
  assert.ok(alone.notChecked.some(({ why }) => /init segment/.test(why)));
  assert.throws(() => joinSources([toSource(piped(parts[0])), toSource(parts[2])]), /Only the last/);
});

Deno.test("checking resumes at the next fragment after damage", async () => {
  const boxes = mp4Boxes({ track: hevcTrack(TWO_SEQUENCES), layout: "fragmented" });
  const file = concatBytes(boxes.toSpliced(4, 0, integers(4, 3, 3, 3)));
  for (const input of [file, piped(file)]) {
    const { tracks: [{ samples }], rules } = await demuxed(input);
    assert.deepEqual([rules, samples.length], [["mp4/box-size"], 4]);
  }
});

Deno.test("encrypted bytes are held back, wherever the file says which they are", async () => {
  const elsewhere = (file: BoxNode) => {
    const data = find(file, "senc").body.subarray(8);
    remove(file, "senc");
    file.children.splice(1, 0, box("free", data));
    find(file, "stbl").children.push(
      box("saiz", integers(4, 0), [16], integers(4, 2)),
      words("saio", 0, 1, boxBytes(file.children[0]).length + 8),
    );
  };
  for (const more of [{}, { layout: "fragmented" as const }, { edit: elsewhere }]) {
    const { tracks: [{ units }], rules } = await demuxed(mp4File({ track, encryption, ...more }));
    assert.deepEqual([rules, units.map(({ encrypted, size, bytes }) => [encrypted, size - bytes.length])], [[], [[
      true,
      2,
    ], [true, 2]]]);
  }
  const clearGroup = sampleGroup("seig", [0, 1], new Array(20).fill(0));
  const { tracks: [{ units }] } = await demuxed(mp4File({ track, encryption, tableBoxes: clearGroup }));
  assert.deepEqual(units.map(({ encrypted }) => encrypted), [true, false]);
  const whole = await validate(mp4File({ track, encryption: {} }));
  assert.deepEqual([whole.findings.map(({ rule }) => rule), whole.streams[0].pictures], [
    ["stream/no-picture-checked"],
    0,
  ]);
  assert.ok(whole.notChecked.some(({ what }) => /encrypted/.test(what)));
});

Deno.test("the codec string has the type of the sample entry", async () => {
  const dvcC = box("dvcC", [1, 0, 5 << 1, 6 << 3 | 5], new Uint8Array(20));
  const codecString = async (type: string, entryBoxes: BoxNode[] = []) =>
    (await validate(mp4File({ track, type, entryBoxes, encryption }))).streams[0].codecString;
  assert.equal(await codecString("hev1"), "hev1.2.4.L60.90");
  assert.equal(await codecString("dvh1", [dvcC]), "dvh1.05.06");
  const [{ dovi }] = (await demuxed(mp4File({ track, entryBoxes: [dvcC] }))).tracks[0].entries;
  assert.deepEqual([dovi?.type, dovi?.bytes], ["dvcC", dvcC.body]);
});

Deno.test("inspect shows each box with its path", async () => {
  const paths: string[] = [];
  await validate(mp4File({ track }), {
    inspector: ({ name, value }) => name === "Box" && paths.push((value as { path: string }).path),
  });
  assert.deepEqual([paths[0], paths.at(-1)], ["ftyp", "mdat"]);
  assert.ok(paths.includes("moov/trak/mdia/minf/stbl/stsd/hvc1/hvcC"));
});

Deno.test("the sample tables of a sound track are not read, and those of the video track after it are", async () => {
  const edit = (file) => {
    const [sound] = find(file, "moov").children.filter(({ type }) => type === "trak");
    find(sound, "hdlr").body.set(latin1("soun"), 8);
    find(sound, "hvc1").type = "mp4a";
    find(sound, "stbl").children.push(box("sdtp", new Uint8Array(4_000_000)));
  };
  const source = toSource(mp4File({ track, otherTracks: [{ track }], edit }));
  let bytesRead = 0;
  const read = (into, position) => (bytesRead += into.length, source.read(into, position));
  const { tracks } = await demuxed({ ...source, read });
  assert.equal(tracks.at(-1).units.length, 2);
  assert.ok(bytesRead < 2_000_000, `${bytesRead} bytes were read`);
});

Deno.test("the units of hvcC have their offsets in the file", async () => {
  const file = mp4File({ track });
  const inspected = [];
  await validate(file, { inspector: ({ name, byte }) => void (name === "nal_unit_header" && inspected.push(byte)) });
  assert.deepEqual(inspected.slice(0, 3).map((byte) => file[byte] >> 1), [32, 33, 34]);
});

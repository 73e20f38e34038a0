import assert from "node:assert/strict";
import { demuxed, piped } from "../../../scripts/vectors/container/demuxed.ts";
import { track } from "../../../scripts/vectors/container/streams.ts";
import { hevcTrack, integers } from "../../../scripts/vectors/container/track.ts";
import { rpuUnit } from "../../../scripts/vectors/dovi/build.ts";
import { displaySei } from "../../../scripts/vectors/hdr10/build.ts";
import { messageOf } from "../../../scripts/vectors/hdr10plus/build.ts";
import { colour } from "../../../scripts/vectors/hevc/build.ts";
import {
  blockAddition,
  childrenOf,
  contentEncoding,
  doviMapping,
  element,
  type ElementNode,
  elements,
  findElement,
  matroskaFile,
  moveToEnd,
} from "../../../scripts/vectors/matroska/build.ts";
import { concatBytes } from "../../bits/bytes.ts";
import { encodeHdr10Plus } from "../../hdr10plus/syntax/t35.ts";
import { validate } from "../../validate/validate.ts";
import { SEEK_HEAD } from "./elements.ts";

const reason = async (input: Parameters<typeof validate>[0]) => (await validate(input)).reason ?? "";
const changed = (name: string, value: ElementNode["value"]) => (file: ElementNode) =>
  findElement(file, name).value = value;

Deno.test("each kind of lace gives its frames back", async () => {
  for (
    const [lacing, sizes] of [["xiph", [255, 600, 9]], ["ebml", [300, 20, 700, 9]], ["fixed", [40, 40, 40]]] as const
  ) {
    const samples = sizes.map((size, i) => ({
      data: concatBytes([integers(4, size - 4), new Uint8Array(size - 4).fill(2 + i)]),
      sync: i === 0,
    }));
    const { tracks: [{ units }], rules } = await demuxed(matroskaFile({ track: { ...track, samples }, lacing }));
    assert.deepEqual([rules, units.map(({ bytes }) => bytes)], [[], samples.map(({ data }) => data.subarray(4))]);
  }
});

Deno.test("units keep their true offsets under header stripping and encryption", async () => {
  const stripped = matroskaFile({
    track: { ...track, samples: track.samples.map(({ data, sync }) => ({ data: data.subarray(3), sync })) },
    entry: [
      contentEncoding({ ContentCompression: elements({ ContentCompAlgo: 3, ContentCompSettings: new Uint8Array(3) }) }),
    ],
  });
  const encrypted = matroskaFile({
    track: {
      ...track,
      samples: track.samples.map(({ data, sync }) => ({
        data: concatBytes([[3], new Uint8Array(8), [1], integers(4, 7), data]),
        sync,
      })),
    },
    entry: [contentEncoding({ ContentEncodingType: 1, ContentEncryption: elements({ ContentEncAlgo: 5 }) })],
  });
  for (const [file, kept] of [[stripped, undefined], [encrypted, 7]] as const) {
    const { tracks: [{ units }] } = await demuxed(file);
    const expected = track.samples.map(({ data }) => data.subarray(4, kept));
    assert.deepEqual(units.map(({ bytes }) => bytes), expected);
    assert.deepEqual(units.map(({ offset, bytes }) => file.subarray(offset, offset + bytes.length)), expected);
  }
});

Deno.test("HDR10+ in block additions meets the rules for HDR10+", async () => {
  const hdr = hevcTrack({ sps: colour(9, 16, 9), pictures: [{ sei: [displaySei()] }, { refs: [0] }] });
  const file = (maxscl: number, id?: number, entry: ElementNode[] = []) =>
    matroskaFile({
      track: hdr,
      entry,
      group: (i) => [blockAddition(encodeHdr10Plus(messageOf([{ maxscl: [i ? maxscl : 9000, 8000, 7000] }])), id)],
    });
  const good = await validate(piped(file(9000)));
  assert.deepEqual(good.findings, []);
  assert.equal(good.streams[0].profiles.find(({ standard }) => standard === "hdr10plus")?.profile, "B");
  assert.equal((await validate(file(9000), { require: ["hdr10plus"] })).verdict, "pass");
  const mapping = element("BlockAdditionMapping", elements({ BlockAddIDValue: 2, BlockAddIDType: 4 }));
  for (const bad of [file(100001), file(100001, 2, [mapping])]) {
    assert.equal((await validate(bad)).findings.find(({ rule }) => rule === "hdr10plus/maxscl-range")?.at.picture, 1);
  }
  assert.deepEqual((await validate(file(100001, 2))).findings, []);
});

Deno.test("HDR10+ in block additions is seen beside Dolby Vision", async () => {
  const dolby = hevcTrack({ sps: colour(9, 16, 9), pictures: [{ after: [rpuUnit()] }] });
  const { findings } = await validate(
    matroskaFile({ track: dolby, group: () => [blockAddition(encodeHdr10Plus(messageOf()))] }),
  );
  assert.ok(findings.some(({ rule }) => rule === "dovi/with-hdr10plus"));
});

Deno.test("the Dolby Vision record is handed over", async () => {
  const record = new Uint8Array(24).fill(7);
  const file = matroskaFile({ track, entry: [doviMapping("dvvC", record)] });
  const { type, bytes, offset } = (await demuxed(file)).tracks[0].entries[0].dovi!;
  assert.deepEqual([type, bytes, file.subarray(offset, offset + 24)], ["dvvC", record, record]);
});

Deno.test("what can't be checked says what it is", async () => {
  const lateTracks = matroskaFile({ track, edit: (file) => childrenOf(findElement(file, "Segment")).reverse() });
  assert.match(await reason(piped(lateTracks)), /pipe.*Tracks/);
  assert.match(await reason(matroskaFile({ track, docType: "other" })), /EBML document of the type "other"/);
  assert.match(await reason(matroskaFile({ track, edit: changed("CodecID", "V_VP9") })), /track 1 is VP9/);
  const audio = matroskaFile({
    track,
    edit: (file) => [changed("CodecID", "A_OPUS")(file), changed("TrackType", 2)(file)],
  });
  assert.match(await reason(audio), /audio only/);
});

Deno.test("a size of petabytes gets a finding at once", async () => {
  for (const name of ["Tracks", "CodecPrivate", "Cluster", "SimpleBlock"]) {
    const file = matroskaFile({ track, live: true, edit: (file) => findElement(file, name).size = () => 2 ** 50 });
    for (const input of [file, piped(file)]) assert.equal((await validate(input)).verdict, "fail", name);
  }
});

Deno.test("late Tracks may be listed in a further SeekHead", async () => {
  const chained = (file: ElementNode) => [moveToEnd(file, "Tracks"), changed("SeekID", SEEK_HEAD)(file)];
  assert.deepEqual((await demuxed(matroskaFile({ track, edit: chained }))).rules, []);
});

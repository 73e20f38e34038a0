import assert from "node:assert/strict";
import {
  hdrColour,
  ivfFile,
  obuFile,
  setFrameRate,
  setSize,
  temporalUnits,
} from "../../../scripts/vectors/av1/build.ts";
import { DISPLAY, hdrUnits } from "../../../scripts/vectors/container/av1_streams.ts";
import { piped } from "../../../scripts/vectors/container/demuxed.ts";
import { av1Track } from "../../../scripts/vectors/container/track.ts";
import { matroskaFile } from "../../../scripts/vectors/matroska/build.ts";
import { box, colr, mp4File } from "../../../scripts/vectors/mp4/build.ts";
import { validate } from "../validate.ts";

Deno.test("one AV1 stream gives the same bitstream findings raw, in IVF, in MP4 and in Matroska", async () => {
  const units = temporalUnits({
    frames: 4,
    sequence: (header) => [hdrColour(header), setFrameRate(header, 25)],
    metadata: (i) => i === 0 ? [DISPLAY, { type: 1, payload: [0, 100, 1, 144] }] : [{ type: 0, payload: [1] }],
    tileBytes: (i) => i === 2 ? 90_000 : 5000,
  });
  const outcome = async (input: Parameters<typeof validate>[0]) => {
    const { findings, streams: [{ pictures, profiles }] } = await validate(input);
    const own = findings.filter(({ rule }) => !/^(container|mp4|matroska)\//.test(rule));
    return {
      findings: own.map(({ rule, count, at, message }) => `${rule} ${count} ${at.picture} ${message}`).sort(),
      pictures,
      profiles,
    };
  };
  const raw = await outcome(obuFile(units));
  assert.ok(raw.findings.length >= 3, raw.findings.join("\n"));
  const track = av1Track(units);
  for (
    const file of [
      ivfFile(units),
      mp4File({ track }),
      mp4File({ track, layout: "fragmented" }),
      matroskaFile({ track }),
    ]
  ) {
    assert.deepEqual(await outcome(file), raw);
    assert.deepEqual(await outcome(piped(file, 5000)), raw);
  }
});

Deno.test("the codec string takes its colour from the colr box, and its type from the sample entry", async () => {
  const codecString = async (spec: Parameters<typeof mp4File>[0]) =>
    (await validate(mp4File(spec))).streams[0].codecString;
  const [plain, hdr] = [av1Track(), av1Track(hdrUnits())];
  assert.equal(await codecString({ track: plain }), "av01.0.00M.08");
  assert.equal(await codecString({ track: plain, entryBoxes: [colr(1, 1, 1)] }), "av01.0.00M.08");
  assert.equal(await codecString({ track: plain, entryBoxes: [colr(9, 18, 9)] }), "av01.0.00M.08.0.110.09.18.09.0");
  assert.equal(await codecString({ track: hdr }), "av01.0.00M.10.0.112.09.16.09.0");
  assert.equal(
    await codecString({
      track: hdr,
      type: "dav1",
      entryBoxes: [box("dvvC", [1, 0, 10 << 1, 4 << 3 | 5], new Uint8Array(20))],
    }),
    "dav1.10.04",
  );
});

Deno.test("each of several tiles needs its own encrypted range", async () => {
  // Two tiles of 40 bytes: the first after a size of one byte, the second up to the end of the OBU.
  const track = av1Track(temporalUnits({
    frames: 1,
    sequence: (header) => setSize(header, 128, 64),
    frame: ({ tile_info }) => tile_info.columns.log2 = 1,
    tileBytes: () => 40,
  }));
  const errors = async (scheme: string, first: [number, number], ...rest: [number, number][]) => {
    const subsamples = ({ length }: Uint8Array): [number, number][] => [[length - 80 + first[0], first[1]], ...rest];
    const { findings } = await validate(
      mp4File({ track, encryption: { scheme, pattern: scheme === "cbcs" ? [1, 9] : undefined, subsamples } }),
    );
    return findings.filter(({ severity }) => severity === "error").map(({ rule }) => rule);
  };
  assert.deepEqual(await errors("cbcs", [0, 40], [0, 40]), []);
  assert.deepEqual(await errors("cenc", [8, 32], [8, 32]), []);
  assert.deepEqual(await errors("cbcs", [0, 80]), ["mp4/av1-encrypted-tiles"]);
  assert.deepEqual(await errors("cbcs", [0, 40], [40, 0]), ["mp4/av1-encrypted-tiles"]);
  assert.deepEqual(await errors("cenc", [8, 32], [0, 40]), ["mp4/av1-encrypted-tiles"]);
});

Deno.test("a sample that can't be split gives that finding alone, and none for the frames that it hides", async () => {
  const track = av1Track(temporalUnits({ frames: 4, sequence: (header) => setFrameRate(header, 25) }));
  // The size of the second frame's OBU now runs past its sample.
  track.samples[1].data[1] = 0x7f;
  const { findings, notChecked } = await validate(mp4File({ track }));
  assert.deepEqual(findings.filter(({ severity }) => severity === "error").map(({ rule }) => rule.split("/")[0]), [
    "container",
  ]);
  assert.ok(notChecked.some(({ what }) => what.includes("references are missing")));
});

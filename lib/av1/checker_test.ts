import assert from "node:assert/strict";
import {
  av1Stream,
  hdrColour,
  metadataObu,
  setOperatingPoints,
  StreamWriter,
  temporalUnits,
} from "../../scripts/vectors/av1/build.ts";
import {
  afterKey,
  colour,
  fields,
  HIDDEN,
  KEY,
  layers,
  opening,
  point,
  rate,
  rewrap,
  size,
  TD,
} from "../../scripts/vectors/av1/parts.ts";
import { StructReader } from "../media/struct_reader.ts";
import { Unit } from "../media/unit.ts";
import { Findings } from "../rule/findings.ts";
import { validateStruct } from "../validate/struct.ts";
import { validate } from "../validate/validate.ts";
import { Av1Checker } from "./checker.ts";
import { Av1Parser } from "./parser.ts";
import { INTRA_ONLY_FRAME, SWITCH_FRAME } from "./syntax/frame.ts";

const unitOf = (bytes, more) => Object.assign(new Unit(), { bytes, end: bytes.length, size: bytes.length }, more);

/** Feeds samples without delimiters to a checker, as MP4 does. */
function check(samples, configuration = []) {
  const findings = new Findings();
  const [pictures, outputs, units] = [[], [], []];
  const listener = { picture: (p) => pictures.push(p), output: (p) => outputs.push(p.index) };
  const checker = new Av1Checker({ codec: "av1", findings, structs: new StructReader(), series: false }, listener);
  for (const obu of configuration) checker.unit(unitOf(obu, { outOfBand: true }));
  for (const obus of samples) {
    for (const obu of obus) checker.unit(obu instanceof Unit ? obu : unitOf(obu));
    checker.endSample();
    units.push(checker.temporalUnit);
  }
  const summary = checker.end();
  const errors = findings.list.filter(({ severity }) => severity !== "info").map(({ rule }) => rule);
  return { pictures, outputs, units, summary, errors, findings };
}

const payloads = (list) => list.map(({ bytes }) => [...bytes]);

Deno.test("each temporal unit is one picture, with its metadata payloads and no trailing bits", () => {
  const mastering = [...new Array(23).fill(1), 0x80];
  const t35 = [0xb5, 0, 0x31, 0x80, 0];
  const metadata = (i) =>
    i === 0 ? [{ type: 1, payload: [0, 0x80, 0, 0] }, { type: 2, payload: mastering }] : [{ type: 4, payload: t35 }];
  const { pictures, outputs, errors } = check(temporalUnits({ metadata }).map((unit) => unit.slice(1)));
  assert.deepEqual([errors, outputs], [[], [0, 1]]);
  assert.deepEqual(pictures.map((p) => [p.randomAccess, p.startsSequence, p.format.width]), [[true, true, 64], [
    false,
    false,
    64,
  ]]);
  assert.deepEqual(payloads(pictures[0].contentLightPayloads), [[0, 0x80, 0, 0]]);
  assert.deepEqual(payloads(pictures[0].masteringPayloads), [mastering]);
  assert.deepEqual(pictures.map((p) => payloads(p.t35)), [[], [t35]]);
});

Deno.test("a payload without trailing bits is reported, and still passed on whole", () => {
  const w = new StreamWriter();
  const bare = rewrap(metadataObu(4, [0xb5, 0, 0x31, 7]), (payload) => payload.slice(0, -1));
  const { pictures, errors } = check([[w.sequenceHeader(), bare, w.frame(KEY)]]);
  assert.deepEqual([errors, payloads(pictures[0].t35)], [["av1/metadata-trailing-bits"], [[0xb5, 0, 0x31, 7]]]);
});

Deno.test("the decoder configuration gives a sequence header, and static metadata at every key frame", () => {
  const w = new StreamWriter();
  const configuration = [w.sequenceHeader(), metadataObu(1, [1, 2, 0, 3])];
  const { pictures, errors, summary } = check([[w.frame(KEY)], [w.frame()], [w.frame(KEY)]], configuration);
  assert.deepEqual([errors, summary.pictures], [[], 3]);
  assert.deepEqual(pictures.map((p) => p.contentLightPayloads.length), [1, 0, 1]);
});

Deno.test("the stream's own sequence header replaces another of the decoder configuration", () => {
  const stale = new StreamWriter(size(128, 128, 4));
  const { errors, summary } = check(temporalUnits(), [stale.sequenceHeader()]);
  assert.deepEqual([errors, summary.format.width, summary.profiles.map((p) => p.level)], [[], 64, ["2.0"]]);
});

Deno.test("the checker says what kind of sample each temporal unit is", () => {
  const w = new StreamWriter();
  const { units, errors } = check([
    [w.sequenceHeader(), w.frame(KEY)],
    [w.frame({ frame_type: INTRA_ONLY_FRAME })],
    [w.frame({ frame_type: SWITCH_FRAME, frame_width_minus_1: 63, frame_height_minus_1: 63 })],
    [w.sequenceHeader(), w.frame({ ...KEY, ...HIDDEN, refresh_frame_flags: 2 }), w.frame()],
    [w.showExisting(1)],
    [w.frame(KEY)],
  ]);
  assert.deepEqual(errors, []);
  assert.deepEqual(units.map((u) => [u.firstFrame, u.isKeyFrameRandomAccessPoint, u.isDelayedRandomAccessPoint]), [
    ["shown-key", true, false],
    ["intra-only", false, false],
    ["switch", false, false],
    ["hidden-key", false, true],
    ["show-existing", false, false],
    ["shown-key", false, false],
  ]);
});

Deno.test("what is encrypted is not checked, and is no fault", () => {
  const w = new StreamWriter();
  const hide = (obu, clear) => unitOf(obu, { end: clear, encrypted: true });
  const { errors, pictures, findings } = check([
    [w.sequenceHeader(), hide(metadataObu(4, [0xb5, 0, 0x3c, 0, 1, 4]), 3), w.frame(KEY)],
    [hide(w.frame({ tileBytes: 50 }), 4)],
  ]);
  assert.deepEqual([errors, pictures[0].metadataHidden], [[], true]);
  assert.match(findings.notChecked[0].what, /encrypted/);
});

Deno.test("a stream that starts between key frames gets one error, and is checked from the next key frame", async () => {
  const report = await validate(opening((w) => {
    w.frame(KEY);
    const faulty = { frame_type: INTRA_ONLY_FRAME, refresh_frame_flags: 0xff };
    return [w.frame(), TD, w.showExisting(5), TD, w.frame(KEY), TD, w.frame(faulty)];
  }, rate(25)));
  assert.deepEqual(report.findings.map(({ rule, at }) => [rule, at.picture]), [["av1/first-frame-key", 0], [
    "av1/intra-only-refresh",
    3,
  ]]);
  assert.match(report.notChecked[0].what, /references are missing/);
});

Deno.test("each operating point has its own lowest level, and a fault in shared frames counts once", async () => {
  const stream = (extra) =>
    opening(
      (w) => {
        const half = { frame_size_override_flag: 1, frame_width_minus_1: 319, frame_height_minus_1: 179 };
        return [
          w.frame({ ...KEY, ...half, ...extra, layer: [0, 0] }),
          w.frame({ layer: [0, 1], refresh_frame_flags: 2 }),
        ];
      },
      size(640, 360),
      layers(0x301, 0x101),
    );
  const { streams, findings } = await validate(stream({}));
  assert.deepEqual(findings.map(({ rule, field }) => [rule, field]), [["av1/level-picture-size", "seq_level_idx[0]"]]);
  assert.deepEqual(streams[0].profiles.map((p) => [p.operatingPoint, p.conforms, p.lowestLevel]), [[0, false, "2.1"], [
    1,
    false,
    "2.0",
  ]]);
  assert.equal(streams[0].pictures, 1);
  const damaged = await validate(stream({ tileBytes: 0 }));
  assert.equal(damaged.findings.find(({ rule }) => rule === "av1/tile-size").count, 1);
  assert.deepEqual(damaged.streams[0].profiles.map((p) => p.conforms), [false, false]);
});

Deno.test("operating points that share no layer keep their references apart", async () => {
  const points = (s) => setOperatingPoints(s, [{ operating_point_idc: 0x201 }, { operating_point_idc: 0x101 }]);
  const small = { frame_size_override_flag: 1, frame_width_minus_1: 15, frame_height_minus_1: 15, layer: [0, 0] };
  const report = await validate(
    opening(
      (
        w,
      ) => [
        w.frame({ ...KEY, ...small }),
        w.frame({ ...KEY, layer: [0, 1] }),
        TD,
        w.frame(small),
        w.frame({ layer: [0, 1] }),
      ],
      points,
      rate(25),
    ),
  );
  assert.deepEqual(report.findings, []);
});

Deno.test("a repeated faulty sequence header counts each time", async () => {
  const report = await validate(av1Stream({ frames: 3, keyInterval: 1, sequence: point({ seq_level_idx: 2 }) }));
  assert.equal(report.findings.find(({ rule }) => rule === "av1/level-defined").count, 3);
});

Deno.test("the codec string is that of AV1-ISOBMFF's examples", async () => {
  const codec = async (...edits) => (await validate(afterKey((w) => [w.frame()], ...edits))).streams[0].codecString;
  assert.equal(await codec(size(64, 64, 4), hdrColour), "av01.0.04M.10.0.112.09.16.09.0");
  assert.equal(await codec(size(64, 64, 1)), "av01.0.01M.08");
  const twelveBit = colour({ high_bitdepth: 1, twelve_bit: 1, subsampling_x: 0, color_range: 1 });
  assert.equal(
    await codec(fields({ seq_profile: 2 }), point({ seq_level_idx: 13, seq_tier: 1 }), twelveBit),
    "av01.2.13H.12.0.000.01.01.01.1",
  );
});

Deno.test("the parser tells which OBUs start a shown frame", () => {
  const w = new StreamWriter();
  const obus = [
    TD,
    w.sequenceHeader(),
    metadataObu(4, [0xb5]),
    w.frame(KEY),
    w.frameHeader(HIDDEN),
    w.tileGroup(),
    w.showExisting(0),
  ];
  const parser = new Av1Parser();
  assert.deepEqual(obus.map((obu) => Number(parser.parse(unitOf(obu)).startsShownFrame)), [0, 0, 0, 1, 0, 0, 1]);
  assert.deepEqual([parser.parse(unitOf(obus[2])).metadataType, parser.payloadStart], [4, 3]);
});

Deno.test("an OperatingPoint struct names a mistyped field, and says what needs context", () => {
  const validated = (value) => validateStruct({ type: "OperatingPoint", value });
  assert.throws(() => validated([{ seq_level_idx: 8, idc: "1" }]), /value\[0\]\.idc/);
  const report = validated([{
    seq_level_idx: 8,
    idc: 0,
    decoder_model_present_for_this_op: true,
    decoder_buffer_delay: 9,
  }]);
  assert.deepEqual([report.verdict, report.notChecked.length], ["pass", 1]);
  assert.equal(validated([]).verdict, "fail");
});

Deno.test("a level's finding doesn't give the stream's demand as the value of seq_level_idx", async () => {
  const { findings } = await validate(av1Stream({ frames: 4 }), { frameRate: 3000 });
  const { field, actual } = findings.find(({ rule }) => rule === "av1/level-at-frame-rate");
  assert.deepEqual([field, actual], ["seq_level_idx[0]", undefined]);
});

// Worst cases of raw HEVC, raw AV1 and RPU files.
import { concatBytes } from "../../../lib/bits/bytes.ts";
import { metadataObu } from "../../../lib/av1/syntax/metadata.ts";
import { encodeLeb128 } from "../../../lib/av1/syntax/descriptors.ts";
import { defaultRpu } from "../../../lib/dovi/defaults.ts";
import { withBlock } from "../../../lib/dovi/edit/blocks.ts";
import { RpuEncoder } from "../../../lib/dovi/syntax/encode.ts";
import { newBlock } from "../../../lib/dovi/syntax/levels.ts";
import { Nal } from "../../../lib/hevc/syntax/nal.ts";
import { nalUnitOf } from "../../../lib/hevc/syntax/rbsp.ts";
import { Sei, writeSeiUnit } from "../../../lib/hevc/syntax/sei.ts";
import { numberedFrames, numberedHdr10Plus, numberedRpuFile } from "../../fixtures/metadata.ts";
import * as api from "../../../mod.ts";
import * as av1 from "../../vectors/av1/build.ts";
import { integers } from "../../vectors/container/track.ts";
import { accessUnits, annexB, hevcStream, parameterSetUnits, type StreamSpec } from "../../vectors/hevc/build.ts";
import { level, ordering, size as pictureSize } from "../../vectors/hevc/parts.ts";
import { cpb, timed, withHrd } from "../../vectors/hevc/timing.ts";
import { checking, generated, GIB, NOWHERE, numbered, type Part, repeated, type WorstCase } from "./case.ts";

type Maker = (size: number) => Part[];

const START = [0, 0, 0, 1];
const hevc = hevcStream();
const idr = annexB(accessUnits({ hash: false })[0].slice(-1));
const seiUnit = (payloadType: number, payload: Uint8Array): Uint8Array =>
  annexB([writeSeiUnit([{ payloadType, payload }], Nal.PREFIX_SEI)]);
const afterHevc = (pattern: () => ArrayLike<number>): Maker => (size) => [hevc, repeated(pattern(), size)];
const hugeUnit = (type: number, ...fill: number[]): Maker => () => [hevc, START, [type << 1, 1], repeated(fill, GIB)];
const inTurn = (...specs: StreamSpec[]): Maker => (size) => [repeated(concatBytes(specs.map(hevcStream)), size)];

const [rpu, encoder] = [defaultRpu(), new RpuEncoder()];

/** An RPU whose levels 2, 5 and 6 and mastering display differ from those of every other. */
function distinctRpu(k: number, carriage: api.RpuCarriage): Uint8Array {
  const [low, high] = [k % 4000, Math.floor(k / 4000) % 4000];
  const dm = [
    newBlock(2, { target_max_pq: low }),
    newBlock(5, { active_area_top_offset: low, active_area_left_offset: high }),
    newBlock(6, { max_content_light_level: low, max_frame_average_light_level: high }),
  ].reduce(withBlock, { ...rpu.dm, signal: { ...rpu.dm.signal, source_min_pq: high, source_max_pq: low } });
  return concatBytes([START, encoder[carriage]({ ...rpu, dm })]);
}

function manyCpbs(size: number): Part[] {
  const cpbs = Array.from({ length: 32 }, (_, i) => cpb(64_000 * (i + 1), 1 << 30));
  const sps = [ordering(new Array(7).fill(4)), withHrd("nal", cpbs), withHrd("vcl", cpbs)];
  sps.push((made) => made.vui.hrd_parameters.sub_layers.forEach((layer) => layer.nal = cpbs));
  const [first, next] = accessUnits(timed(sps, [{ period: [9e6, 0] }, { type: Nal.IDR_N_LP, removal: 1 }]));
  return [annexB(first), repeated(annexB(next), size)];
}

function manyTiles(size: number): Part[] {
  const spec = (id: number): StreamSpec => ({
    sps: [pictureSize(131072, 131072), level(255)],
    pps: {
      pps_pic_parameter_set_id: id,
      tiles_enabled_flag: 1,
      num_tile_columns_minus1: 4e3,
      num_tile_rows_minus1: 4e3,
    },
  });
  const slices = [0, 1].map((id) => accessUnits({ ...spec(id), hash: false })[0].at(-1)!);
  return [hevcStream(spec(0)), hevcStream(spec(1)), repeated(annexB(slices), size)];
}

const HEVC: Record<string, Maker> = {
  "zeros": () => [hevc, repeated([0], GIB)],
  "start codes": afterHevc(() => [0, 0, 1]),
  "empty units": afterHevc(() => [0, 0, 1, Nal.SPS << 1, 1, 0, 0, 1, 2, 1, 0, 0, 1, 0x4e, 1, 0, 0, 1, 0x7c, 1]),
  "delimiters": afterHevc(() => [0, 0, 1, 0x46, 1, 0x50]),
  "HDR10+ and no picture": afterHevc(() => seiUnit(Sei.T35, numberedHdr10Plus(1))),
  "RPUs and no picture": afterHevc(() => distinctRpu(0, "nal")),
  "empty SEI messages": afterHevc(() =>
    annexB([nalUnitOf(Nal.PREFIX_SEI, Uint8Array.from({ length: 2001 }, (_, i) => i % 2 ? 0 : 1))])
  ),
  "slices of one picture": afterHevc(() =>
    annexB(accessUnits({ pictures: [{ slices: [{}, {}], hash: false }] })[0].slice(-1))
  ),
  "tiny pictures": afterHevc(() => idr),
  "one slice": hugeUnit(Nal.TRAIL_R, 0xaa),
  "one SEI unit": hugeUnit(Nal.PREFIX_SEI, 0xff),
  "one SPS": hugeUnit(Nal.SPS, 0x55),
  "one RPU": hugeUnit(62, 0x19),
  "distinct RPUs": (size) => [hevc, numbered((k) => concatBytes([idr, distinctRpu(k, "nal")]), size)],
};

const HEVC_CHECKS: Record<string, Maker> = {
  "32 CPBs on 7 sub-layers": manyCpbs,
  "16 million tiles": manyTiles,
  "parameter sets in turn": inTurn({}, { sps: pictureSize(128, 64) }),
  "every parameter set id": (size) => [repeated(
    annexB(
      Array.from({ length: 256 }, (_, k) =>
        parameterSetUnits({
          sps: { sps_seq_parameter_set_id: k % 17, pic_width_in_luma_samples: 64 + 8 * k },
          pps: { pps_pic_parameter_set_id: k % 65, pps_seq_parameter_set_id: k % 17 },
        })).flat(),
    ),
    size,
  )],
  "distinct sequences": (size) => [numbered(
    (k) =>
      hevcStream({
        sps: [pictureSize(8 + k % 999 * 8, 64), level(k % 251), { vui: { vui_time_scale: k + 1 } }],
        pictures: [{ dataSize: 1, hash: false }],
      }),
    size / 4,
  )],
  "distinct static metadata": (size) => [
    hevc,
    numbered(
      (k) => concatBytes([seiUnit(137, integers(4, k, 1, 2, 3, k, 5)), seiUnit(144, integers(4, k)), idr]),
      size,
    ),
  ],
};

const obus = av1.av1Stream();
const afterAv1 = (pattern: () => ArrayLike<number>): Maker => (size) => [obus, repeated(pattern(), size)];
const hugeObu = (type: number): Maker => () => [obus, [type << 3 | 2], encodeLeb128(GIB), repeated([4], GIB)];
const ivf = av1.ivfFile(av1.temporalUnits());

function manyPoints(width: number): av1.TemporalUnit[] {
  return av1.temporalUnits({
    sequence(header): void {
      av1.setSize(header, width, 64);
      av1.setFrameRate(header, 25);
      av1.setOperatingPoints(header, Array.from({ length: 32 }, (_, i) => ({ operating_point_idc: 0x101 + 2 * i })));
    },
  });
}

const AV1: Record<string, Maker> = {
  "zeros": afterAv1(() => [0]),
  "delimiters": afterAv1(() => av1.TEMPORAL_DELIMITER),
  "empty OBUs": afterAv1(() => [0x7a, 0, 0x2a, 0, 0x32, 0, 0x22, 0, 0x0a, 0]),
  "HDR10+ and no frame": afterAv1(() => metadataObu(4, numberedHdr10Plus(1))),
  "frames of one temporal unit": afterAv1(() => av1.temporalUnits()[1].at(-1)!),
  "one frame OBU": hugeObu(6),
  "one metadata OBU": hugeObu(5),
  "IVF zeros": (size) => [ivf, repeated([0], size)],
  "one IVF frame": (size) => [ivf, integers(4, 0xffffffff, 0, 0), repeated([0x7a, 0], size)],
  "Annex B zeros": (size) => [av1.annexBFile(av1.temporalUnits()), repeated([0], size)],
};

/** Each frame is checked 32 times, so these get less input. */
const AV1_CHECKS: Record<string, Maker> = {
  "32 operating points": (size) => [av1.obuFile(manyPoints(64)), repeated(concatBytes(manyPoints(64)[1]), size / 16)],
  "sequence headers in turn": (size) => [repeated(av1.obuFile([...manyPoints(64), ...manyPoints(128)]), size / 16)],
};

const rpus = numberedRpuFile(1);
const RPU_FILES: Record<string, Maker> = {
  "zeros": () => [rpus, repeated([0], GIB)],
  "start codes": (size) => [numberedRpuFile(16), repeated(START, size)],
  "one RPU": () => [rpus, repeated([0x55], GIB)],
  "distinct RPUs": (size) => [numbered((k) => distinctRpu(k, "escaped"), size)],
};

type Job = (input: () => api.ByteSource) => Promise<unknown>;

const VIDEO_JOBS: Record<string, Job> = {
  convert: (input) => api.convertDovi(input(), NOWHERE, { mode: 2, dropHdr10Plus: true }),
  extract: (input) => api.extractRpus(input(), NOWHERE).finally(() => api.extractHdr10Plus(input())),
  inject: (input) =>
    api.injectRpus(input(), rpus, NOWHERE).finally(() => api.injectHdr10Plus(input(), numberedFrames(1), NOWHERE)),
};

const RPU_JOBS: Record<string, Job> = {
  info: async (input) => api.formatRpuSummary(await api.summarizeRpus(input())),
  export: (input) => api.exportRpus(input(), { all: NOWHERE, scenes: NOWHERE, level5: NOWHERE }),
  plot: (input) => api.plotDovi(input()),
};

function crossed(kind: string, inputs: Record<string, Maker>, jobs: Record<string, Job>): [string, WorstCase][] {
  return Object.entries(inputs).flatMap(([name, parts]) => [
    [`validate ${kind}: ${name}`, checking(parts, { require: ["apple-hls", "uhd-bluray"] })],
    ...Object.entries(jobs).map(([verb, job]): [string, WorstCase] => [
      `${verb} ${kind}: ${name}`,
      { run: (size) => job(() => generated(...parts(size))) },
    ]),
  ]);
}

export const STREAM_CASES: Record<string, WorstCase> = Object.fromEntries([
  ["validate: zeros", checking(() => [repeated([0], GIB)], { limit: /nothing but zeros/ })],
  ...crossed("HEVC", HEVC, { ...VIDEO_JOBS, mux: (input) => api.muxDovi(input(), input(), NOWHERE) }),
  ...crossed("HEVC", HEVC_CHECKS, {}),
  ...crossed("AV1", AV1, VIDEO_JOBS),
  ...crossed("AV1", AV1_CHECKS, {}),
  ...crossed("RPU file", RPU_FILES, RPU_JOBS),
]);

import { OBU_PADDING, obuOf } from "../../../lib/av1/syntax/obu.ts";
import { concatBytes } from "../../../lib/bits/bytes.ts";
import { example, type SuiteRecipe } from "../recipe.ts";
import {
  annexBFile,
  hdrColour,
  ivfFile,
  obuFile,
  StreamWriter,
  type TemporalUnit,
  temporalUnits,
  withLength,
} from "./build.ts";
import { either, HIDDEN, KEY, layers, pair, rewrap, TD } from "./parts.ts";

const FORMATS = { obu: obuFile, ivf: ivfFile, annexb: annexBFile };
const units = (): TemporalUnit[] => temporalUnits({ frames: 3, sequence: hdrColour });
const withoutSize = (obu: Uint8Array): Uint8Array => rewrap(obu, undefined, { obu_has_size_field: 0 });

function spatialLayers(): TemporalUnit[] {
  const w = new StreamWriter(layers(0x301, 0x101));
  const first = [TD, w.sequenceHeader(), w.frame({ ...KEY, layer: [0, 0] })];
  const upper = (): Uint8Array => w.frame({ layer: [0, 1], refresh_frame_flags: 2 });
  return [first, [upper()], [TD, w.frame({ layer: [0, 0] })], [upper()]];
}

export const suite: SuiteRecipe = {
  description: "AV1: the low-overhead, IVF and Annex B formats.",
  vectors: [
    ...Object.entries(FORMATS).map(([format, pack]) => [
      example({
        id: `av1/ordinary/${format}`,
        description: "three pictures of 10-bit BT.2020 PQ",
        standard: "av1",
        clause: "AV1 5.5",
        profile: "Main",
        input: pack(units()),
        expect: {
          verdict: "pass",
          pictures: 3,
          fields: {
            seq_profile: 0,
            max_frame_width_minus_1: 63,
            high_bitdepth: 1,
            transfer_characteristics: 16,
            frame_type: [0, 1, 1],
            order_hint: [0, 1, 2],
          },
          profiles: [{
            standard: "av1",
            profile: "Main",
            tier: "Main",
            level: "2.0",
            lowestLevel: "2.0",
            conforms: true,
          }],
        },
      }),
      ...pair("av1/file-truncated", [0, 1], (cut) => `a file that lacks its last ${cut} bytes`, (cut) => {
        const whole = units();
        whole[2].push(obuOf(OBU_PADDING, [0x80]));
        const file = pack(whole);
        return file.slice(0, file.length - cut);
      }, { variant: format }),
      ...either(
        "av1/temporal-delimiter",
        "temporal units with their delimiters",
        "one of them without",
        (faulty) => pack(units().map((unit, i) => faulty && i === (format === "obu" ? 0 : 1) ? unit.slice(1) : unit)),
        { variant: format },
      ),
    ]),
    example({
      id: "av1/ordinary/ivf-frame-for-each-layer",
      description: "two temporal units of two spatial layers, in four IVF frames",
      standard: "av1",
      clause: "AV1 7.5",
      input: ivfFile(spatialLayers()),
      expect: {
        verdict: "pass",
        pictures: 2,
        profiles: [{ operatingPoint: 0, conforms: true }, { operatingPoint: 1, conforms: true }],
      },
    }),
    example({
      id: "av1/ordinary/annexb-without-size-fields",
      description: "Annex B whose OBUs have no obu_size",
      standard: "av1",
      clause: "AV1 B.2",
      input: annexBFile(units().map((unit) => unit.map(withoutSize))),
      expect: { verdict: "pass", pictures: 3, fields: { obu_has_size_field: 0 } },
    }),
    either(
      "av1/obu-size",
      "OBUs with obu_size",
      "padding without it",
      (faulty) =>
        obuFile(
          units().map((unit, i) =>
            i === 1 ? [...unit, obuOf(OBU_PADDING, [], { obu_has_size_field: Number(!faulty) })] : unit
          ),
        ),
      { field: "obu_has_size_field", picture: 1 },
    ),
    pair(
      "av1/obu-size",
      [1, 2],
      (size) => `obu_size ${size} with one byte left in the IVF frame`,
      (obu_size) =>
        ivfFile(units().map((unit, i) => i === 1 ? [...unit, obuOf(OBU_PADDING, [0x80], { obu_size })] : unit)),
      { variant: "ivf", field: "obu_size", picture: 1 },
    ),
    pair(
      "av1/ivf-header",
      [0, 1],
      (version) => `IVF version ${version}`,
      (version) => ivfFile(units()).fill(version, 4, 5),
      { field: "version" },
    ),
    pair(
      "av1/annexb-size",
      [1, 0],
      (size) => `obu_size ${size} where obu_length leaves 1`,
      (obu_size) =>
        annexBFile(units().map((unit, i) => i === 1 ? [...unit, obuOf(OBU_PADDING, [0x80], { obu_size })] : unit)),
      { field: "obu_size", picture: 1 },
    ),
    pair(
      "av1/annexb-size",
      [1, 2],
      (length) => `obu_length ${length} with one byte left in the frame unit`,
      (length) => {
        const [first, ...rest] = units();
        const frameUnit = withLength(...first.map((obu) => withLength(obu)), [length, OBU_PADDING << 3]);
        return concatBytes([withLength(frameUnit), annexBFile(rest)]);
      },
      { variant: "nesting", field: "obu_length", picture: 0 },
    ),
    either("av1/annexb-frame-unit", "two frames in two frame units", "two frames in one", (faulty) => {
      const w = new StreamWriter();
      const first = annexBFile([[TD, w.sequenceHeader(), w.frame(KEY)]]);
      const second = [TD, w.frame(HIDDEN), w.frame()];
      return concatBytes([
        first,
        faulty ? withLength(withLength(...second.map((obu) => withLength(obu)))) : annexBFile([second]),
      ]);
    }, { picture: 1 }),
  ],
};

// What a sample entry says, as named fields, so that its changes can be listed.
import { splitObu } from "../av1/fixes.ts";
import { obuName } from "../av1/syntax/obu.ts";
import { describeNalType } from "../hevc/syntax/nal.ts";
import { crc32Mpeg2 } from "../bits/crc.ts";
import type { ContentLight, MasteringDisplay } from "../media/static_hdr.ts";
import type { Av1Entry, EntryDraft, HevcEntry } from "../validate/carriage/fixes.ts";
import type { Fields } from "./steps.ts";
import { recordIn } from "../rewrite/edits/dovi_entry.ts";

type Field = [name: string, value: number | string];

export function entryFields({ type, colour, display, light, hevc, av1 }: EntryDraft): Fields {
  const { primaries, transfer, matrix, fullRange } = colour ?? {};
  const described = {
    // As text, since 0 is a matrix and not the lack of one.
    "colour primaries": primaries?.toString(),
    "transfer": transfer?.toString(),
    "matrix": matrix?.toString(),
    "range": fullRange === undefined ? undefined : fullRange ? "full" : "limited",
    "mastering display": displayText(display),
    "MaxCLL and MaxFALL": lightText(light),
  };
  return new Map([
    ["sample entry type", type],
    ...named(described, "in the container"),
    ...hevc ? hevcFields(hevc) : [],
    ...av1 ? av1Fields(av1) : [],
  ]);
}

export function doviFields(dovi: { type: string; bytes: Uint8Array } | null | undefined): Fields {
  if (!dovi) return new Map();
  return new Map([["Dolby Vision record", dovi.type], ...named(recordIn(dovi) ?? {}, "in the Dolby Vision record")]);
}

/** In the spelling of x265. */
export function displayText(display: MasteringDisplay | undefined): string | undefined {
  if (!display) return undefined;
  const { red, green, blue, white, maxLuminance, minLuminance } = display;
  const points = Object.entries({ G: green, B: blue, R: red, WP: white })
    .map(([name, { x, y }]) => `${name}(${Math.round(x * 50000)},${Math.round(y * 50000)})`);
  return `${points.join("")}L(${Math.round(maxLuminance * 10000)},${Math.round(minLuminance * 10000)})`;
}

export function lightText(light: ContentLight | undefined): string | undefined {
  return light && `${light.maxCll},${light.maxFall}`;
}

function hevcFields({ record, inBand }: HevcEntry): Field[] {
  const flags = {
    general_profile_compatibility_flags: hex(record.general_profile_compatibility_flags, 8),
    general_constraint_indicator_flags: hex(record.general_constraint_indicator_flags, 12),
  };
  return [
    ...named({ ...record, ...flags }, "in hvcC"),
    ...record.arrays.flatMap(({ NAL_unit_type, array_completeness, nalUnit }): Field[] => {
      const array = `the hvcC array of type ${describeNalType(NAL_unit_type)}`;
      return [[`array_completeness of ${array}`, array_completeness], [array, nalUnit.map(unitText).join(", ")]];
    }),
    ["parameter sets in the samples", inBand ? "present" : "none"],
  ];
}

function av1Fields({ record, obus }: Av1Entry): Field[] {
  const texts = obus.map((obu) => `${obuName(splitObu(obu).header.obu_type)} of ${unitText(obu)}`);
  return [...named(record, "in av1C"), ["configOBUs", texts.join(", ") || "none"]];
}

function unitText(unit: Uint8Array): string {
  return `${unit.length} bytes (CRC ${hex(crc32Mpeg2(unit), 8)})`;
}

function hex(value: number, digits: number): string {
  return `0x${value.toString(16).padStart(digits, "0")}`;
}

function named(values: object, place: string): Field[] {
  return Object.entries(values).filter(([, value]) => typeof value === "number" || typeof value === "string")
    .map(([name, value]) => [`${name} ${place}`, value]);
}

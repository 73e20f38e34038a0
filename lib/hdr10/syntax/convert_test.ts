import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { fromHex } from "../../bits/bytes.ts";
import { BitstreamError } from "../../bits/coder.ts";
import { BitReader } from "../../bits/reader.ts";
import { BitWriter } from "../../bits/writer.ts";
import { contentLightLevelInfo, metadataHdrCll } from "./content_light.ts";
import {
  decodeContentLight,
  decodeMasteringDisplay,
  encodeContentLight,
  encodeMasteringDisplay,
  readDisplayStruct,
  readLightStruct,
} from "./convert.ts";
import { masteringDisplayColourVolume, metadataHdrMdcv } from "./mastering_display.ts";

const u16 = fc.integer({ min: 0, max: 0xffff });
const u32 = fc.integer({ min: 0, max: 0xffff_ffff });
const three = fc.array(u16, { minLength: 3, maxLength: 3 });

function roundTrips(fields, write, read) {
  return fc.assert(
    fc.property(fc.record(fields), (struct) => {
      const writer = new BitWriter();
      write(writer, struct);
      assert.deepEqual(read(new BitReader(writer.toBytes())), { ...struct });
    }),
    { seed: 2086 },
  );
}

Deno.test("each static message reads back as it was written", async () => {
  await roundTrips(
    {
      display_primaries_x: three,
      display_primaries_y: three,
      white_point_x: u16,
      white_point_y: u16,
      max_display_mastering_luminance: u32,
      min_display_mastering_luminance: u32,
    },
    masteringDisplayColourVolume,
    (io) => readDisplayStruct(io, "hevc"),
  );
  await roundTrips(
    {
      primary_chromaticity_x: three,
      primary_chromaticity_y: three,
      white_point_chromaticity_x: u16,
      white_point_chromaticity_y: u16,
      luminance_max: u32,
      luminance_min: u32,
    },
    metadataHdrMdcv,
    (io) => readDisplayStruct(io, "av1"),
  );
  await roundTrips(
    { max_content_light_level: u16, max_pic_average_light_level: u16 },
    contentLightLevelInfo,
    (io) => readLightStruct(io, "hevc"),
  );
  await roundTrips({ max_cll: u16, max_fall: u16 }, metadataHdrCll, (io) => readLightStruct(io, "av1"));
});

Deno.test("each codec codes one display in its own order and units", () => {
  const display = {
    red: { x: 0.75, y: 0.25 },
    green: { x: 0.125, y: 0.75 },
    blue: { x: 0.125, y: 0.0625 },
    white: { x: 0.3125, y: 0.375 },
    maxLuminance: 1000,
    minLuminance: 0.0625,
  };
  const coded = {
    hevc: fromHex("186a 927c 186a 0c35 927c 30d4 3d09 493e 00989680 00000271"),
    av1: fromHex("c000 4000 2000 c000 2000 1000 5000 6000 0003e800 00000400"),
  };
  for (const codec of ["hevc", "av1"] as const) {
    assert.deepEqual(encodeMasteringDisplay(display, codec), coded[codec]);
    assert.deepEqual(decodeMasteringDisplay(coded[codec], codec), display);
    assert.throws(() => decodeMasteringDisplay(coded[codec].subarray(1), codec), BitstreamError);
  }
  assert.deepEqual(encodeContentLight({ maxCll: 1000, maxFall: 400 }), fromHex("03e8 0190"));
  assert.deepEqual(decodeContentLight(fromHex("03e8 0190")), { maxCll: 1000, maxFall: 400 });
});

import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { BitstreamError } from "../../bits/coder.ts";
import { BitReader } from "../../bits/reader.ts";
import { BitWriter } from "../../bits/writer.ts";
import { HrdParameters, hrdParameters, subLayerHrdParameters } from "./hrd.ts";
import { NalHeader, nalUnitHeader } from "./nal.ts";
import { pictureParameterSet, Pps } from "./pps.ts";
import { ProfileTierLevel, profileTierLevel } from "./profile_tier_level.ts";
import { ShortTermRefPicSet, shortTermRefPicSet } from "./ref_pic_set.ts";
import { scalingListData } from "./scaling_list.ts";
import { seiMessages } from "./sei.ts";
import * as payloads from "./sei_payloads.ts";
import * as timing from "./sei_timing.ts";
import { sliceSegmentHeader } from "./slice.ts";
import { SliceHeader } from "./slice_header.ts";
import { sequenceParameterSet, Sps } from "./sps.ts";
import { videoParameterSet, Vps } from "./vps.ts";
import { Vui, vuiParameters } from "./vui.ts";

/** A reader that makes its values up, so that one syntax function also generates its structure. */
class Inventor {
  reading = true;
  position = 0;
  bitsLeft = 8;
  constructor(private state) {}
  below(n) {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor(this.state / 2 ** 32 * n);
  }
  u(_name, bits) {
    this.position += bits;
    return this.below(2 ** bits);
  }
  flag() {
    return this.u("", 1);
  }
  ue(name) {
    // Small values keep counts readable; the others reach the end of the 32-bit range.
    const value = /value|latency|ticks|cycle|delta_poc/.test(name)
      ? this.below(2 ** this.below(33))
      : this.below(this.below(6));
    this.position += 2 * Math.floor(Math.log2(value + 1)) + 1;
    return value;
  }
  se() {
    const code = this.ue("value");
    return code % 2 ? (code + 1) / 2 : 0 - code / 2;
  }
  bytes(_name, count) {
    return Uint8Array.from({ length: count }, () => this.u("", 8));
  }
  composite(name) {
    return name === "payloadSize" ? this.below(2) : this.below(600);
  }
  invent(struct, syntax) {
    syntax(this, struct);
    this.position = 0;
    return struct;
  }
}

/** `setUp` gives an empty struct's maker and its syntax, which may depend on other invented structures. */
function roundTrips(name, setUp) {
  Deno.test(`read(write(x)) = x for ${name}`, async () => {
    await fc.assert(
      fc.property(fc.nat(), (seed) => {
        const inventor = new Inventor(seed);
        let make, syntax, struct;
        try {
          [make, syntax] = setUp(inventor);
          struct = inventor.invent(make(), syntax);
        } catch (error) {
          fc.pre(!(error instanceof BitstreamError));
          throw error;
        }
        const before = structuredClone(struct);
        const writer = new BitWriter();
        syntax(writer, struct);
        assert.deepEqual(structuredClone(struct), before, "writing changed the struct");
        const end = writer.position;
        writer.flag("rbsp_stop_one_bit", 1);
        const [reader, read] = [new BitReader(writer.toBytes()), make()];
        syntax(reader, read);
        assert.deepEqual(read, struct);
        assert.equal(reader.position, end);
      }),
      { seed: 265, numRuns: 150 },
    );
  });
}

const of = (Struct, syntax) => [() => new Struct(), syntax];
const inventHrd = (inventor, highest) =>
  inventor.invent(new HrdParameters(), (io, hrd) => hrdParameters(io, hrd, 1, highest));

roundTrips("nal_unit_header", () => of(NalHeader, nalUnitHeader));
roundTrips("the VPS", () => of(Vps, videoParameterSet));
roundTrips("the SPS and its extensions", () => of(Sps, sequenceParameterSet));
roundTrips("the PPS and its extensions", () => of(Pps, pictureParameterSet));
roundTrips("scaling_list_data", () => of(Array, scalingListData));
roundTrips("recovery_point", () => of(payloads.RecoveryPoint, payloads.recoveryPoint));
roundTrips("active_parameter_sets", () => of(payloads.ActiveParameterSets, payloads.activeParameterSets));
roundTrips(
  "alternative_transfer_characteristics",
  () => of(payloads.AlternativeTransfer, payloads.alternativeTransfer),
);
roundTrips("scalable_nesting", () => of(payloads.ScalableNesting, payloads.scalableNesting));
roundTrips("sei_message", () => of(Array, seiMessages));

for (
  const [name, Struct, syntax] of [
    ["profile_tier_level", ProfileTierLevel, profileTierLevel],
    ["vui_parameters", Vui, vuiParameters],
    ["hrd_parameters", HrdParameters, (io, hrd, highest) => hrdParameters(io, hrd, 1, highest)],
    ["sub_layer_hrd_parameters", Array, (io, cpbs, n) => subLayerHrdParameters(io, cpbs, n + 1, n % 2 === 0)],
  ]
) {
  roundTrips(name, (inventor) => {
    const highest = inventor.below(7);
    return of(Struct, (io, struct) => syntax(io, struct, highest));
  });
}

roundTrips("st_ref_pic_set", (inventor) => {
  const { st_ref_pic_sets: sets } = inventor.invent(new Sps(), sequenceParameterSet);
  return of(ShortTermRefPicSet, (io, set) => shortTermRefPicSet(io, set, sets.length, sets, sets.length));
});

roundTrips("slice_segment_header", (inventor) => {
  const sps = Object.assign(inventor.invent(new Sps(), sequenceParameterSet), {
    pic_width_in_luma_samples: 1920,
    pic_height_in_luma_samples: 1080,
  });
  const pps = inventor.invent(new Pps(), pictureParameterSet);
  const type = [1, 1, 19, 21][inventor.below(4)];
  return of(SliceHeader, (io, header) => sliceSegmentHeader(io, header, type, sps, pps));
});

roundTrips("buffering_period", (inventor) => {
  const hrd = inventHrd(inventor, 1);
  return of(timing.BufferingPeriod, (io, bp) => timing.bufferingPeriod(io, bp, hrd, 1));
});

roundTrips("pic_timing", (inventor) => {
  const [hrd, frameFieldInfo] = [inventHrd(inventor, 0), inventor.below(2)];
  return of(timing.PicTiming, (io, pt) => timing.picTiming(io, pt, frameFieldInfo, hrd));
});

roundTrips("decoding_unit_info", (inventor) => {
  const hrd = inventHrd(inventor, 0);
  return of(timing.DecodingUnitInfo, (io, du) => timing.decodingUnitInfo(io, du, hrd));
});

Deno.test("a predicted reference picture set is its reference, shifted (7.4.8)", () => {
  const reference = Object.assign(new ShortTermRefPicSet(), { DeltaPoc: [-1, -3, 2, 4], UsedByCurrPic: [1, 1, 1, 1] });
  // deltaRps is -2. The third entry lands on the current picture, the second is left out, the fourth is only kept.
  const set = Object.assign(new ShortTermRefPicSet(), {
    inter_ref_pic_set_prediction_flag: 1,
    delta_rps_sign: 1,
    abs_delta_rps_minus1: 1,
    used_by_curr_pic_flag: [1, 0, 1, 0, 1],
    use_delta_flag: [1, 0, 1, 1, 1],
  });
  shortTermRefPicSet(new BitWriter(), set, 1, [reference], 1);
  assert.deepEqual([set.DeltaPoc, set.UsedByCurrPic], [[-2, -3, 2], [1, 1, 0]]);
});

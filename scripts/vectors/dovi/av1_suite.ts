import type { Vector } from "../../../conformance/suite.ts";
import type { SequenceHeader } from "../../../lib/av1/syntax/sequence_header.ts";
import { RpuEncoder } from "../../../lib/dovi/syntax/encode.ts";
import type { Rpu } from "../../../lib/dovi/syntax/rpu.ts";
import { type DoviT35, doviT35, newDoviT35 } from "../../../lib/dovi/syntax/t35.ts";
import { hdrColour, ivfFile, temporalUnits } from "../av1/build.ts";
import { written } from "../container/track.ts";
import { boundary, example, fieldBoundary, type SuiteRecipe } from "../recipe.ts";
import { fromHlg, opaqueBlock, profile5, profile7, rpu } from "./build.ts";

const T35 = 4;

function message(value: Rpu = rpu(), container: Partial<DoviT35> = {}): Uint8Array {
  return written(doviT35, { ...newDoviT35(new RpuEncoder().payload(value).subarray(1)), ...container });
}

/** The T.35 messages of each temporal unit. */
function stream(messages: Uint8Array[][], colour: Partial<SequenceHeader["color_config"]> = {}): Uint8Array {
  return ivfFile(temporalUnits({
    frames: messages.length,
    sequence(header): void {
      hdrColour(header);
      Object.assign(header.color_config, colour);
    },
    metadata: (index) => messages[index].map((payload) => ({ type: T35, payload })),
  }));
}

/** An RPU of `size` bytes, filled up by a block of an unknown level. */
function ofSize(size: number): Uint8Array {
  const padded = (length: number): Rpu => rpu((r) => r.dm.cmv29.blocks.push(opaqueBlock(7, length)));
  const first = new RpuEncoder().payload(padded(300)).length - 1;
  return stream([[message(padded(300 + size - first))]]);
}

function reported(profile: string, value: Rpu, colour?: Partial<SequenceHeader["color_config"]>): Vector {
  return example({
    id: `dovi/reported/${profile}`,
    description: `an ordinary stream of profile ${profile}`,
    standard: "dovi",
    clause: "Dolby Vision profiles and levels",
    profile,
    input: stream([[message(value)], [message(value)]], colour),
    expect: {
      verdict: "pass",
      absent: ["dovi/base-layer-signalling", "dovi/base-layer-mapping"],
      profiles: [{ standard: "dovi", profile, level: "1", conforms: true }],
    },
  });
}

const M = message();

export const suite: SuiteRecipe = {
  description: "Dolby Vision profile 10: RPUs in the metadata OBUs of AV1.",
  vectors: [
    reported("10.0", rpu(profile5), { color_description_present_flag: 0, color_range: 1 }),
    reported("10.1", rpu()),
    reported("10.2", rpu(), { color_primaries: 1, transfer_characteristics: 1, matrix_coefficients: 1 }),
    reported("10.4", rpu(fromHlg), { transfer_characteristics: 18 }),
    fieldBoundary("dovi/emdf-header", "key_id", [6, 7], (key_id) => stream([[message(rpu(), { key_id })]])),
    fieldBoundary("dovi/emdf-payload-size", "emdf_payload_size", [512, 513], ofSize),
    fieldBoundary(
      "dovi/emdf-protection",
      "protection_bits_primary",
      [0, 1],
      (protection_bits_primary) => stream([[message(rpu(), { protection_bits_primary })]]),
    ),
    boundary("dovi/profile-codec", {
      pass: { about: "RPUs of profile 8", input: stream([[M]]) },
      fail: { about: "RPUs of profile 7", input: stream([[message(rpu(profile7))]]) },
    }),
    boundary("dovi/rpu-syntax", {
      variant: "av1",
      pass: { about: "a whole container", input: stream([[M]]) },
      fail: { about: "a container that ends inside its payload", input: stream([[M.subarray(0, 60)]]) },
    }),
    boundary("dovi/rpu-missing", {
      variant: "av1",
      pass: { about: "two frames, two RPUs", input: stream([[M], [M]]) },
      fail: { about: "the second frame has none", input: stream([[M], []]), picture: 1 },
    }),
    boundary("dovi/rpu-repeated", {
      variant: "av1",
      pass: { about: "an RPU and another provider's message", input: stream([[M, Uint8Array.of(0xb5, 0, 0x99, 1)]]) },
      fail: { about: "two RPUs for one frame", input: stream([[M, M]]) },
    }),
  ],
};

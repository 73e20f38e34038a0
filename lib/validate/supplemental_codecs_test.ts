import assert from "node:assert/strict";
import type { ProfileVerdict } from "../rule/profile.ts";
import { hevcTrack } from "../../scripts/vectors/container/track.ts";
import { doviSpec, recordBytes, rpuUnit } from "../../scripts/vectors/dovi/build.ts";
import { box, mp4File } from "../../scripts/vectors/mp4/build.ts";
import { supplementalCodecs } from "./supplemental_codecs.ts";
import { validate } from "./validate.ts";

const dovi = (profile: string, level?: string): ProfileVerdict => ({
  standard: "dovi",
  profile,
  level,
  conforms: true,
});
const plus: ProfileVerdict = { standard: "hdr10plus", profile: "B", conforms: true };
const of = (codecString: string, ...profiles: ProfileVerdict[]) =>
  supplementalCodecs({ codec: "hevc", pictures: 1, hdr: [], codecString, profiles });

Deno.test("the supplemental codec string has the entry type, profile, level and brand", () => {
  assert.equal(of("hvc1.2.4.L153.B0", dovi("8.4", "7")), "dvh1.08.07/db4h");
  assert.equal(of("hev1.2.4.L153.B0", dovi("8.2", "6")), "dvhe.08.06/db2g");
  assert.equal(of("av01.0.13M.10", dovi("10.1", "9")), "dav1.10.09/db1p");
  assert.equal(of("av01.0.13M.10", plus), "av01.0.13M.10/cdm4");
  assert.equal(of("hvc1.2.4.L153.B0", plus, dovi("8.1", "10")), "dvh1.08.10/db1p,hvc1.2.4.L153.B0/cdm4");
});

Deno.test("there is none without a compatible base layer or a level, nor under Dolby's own entry type", () => {
  assert.equal(of("hvc1.2.4.L153.B0"), undefined);
  assert.equal(of("hvc1.2.4.L153.B0", dovi("5", "6")), undefined);
  assert.equal(of("av01.0.13M.10", dovi("10.0", "6")), undefined);
  assert.equal(of("hvc1.2.4.L153.B0", dovi("8.1")), undefined);
  assert.equal(of("dvh1.08.06", dovi("8.1", "6")), undefined);
});

Deno.test("validate reports it", async () => {
  const file = mp4File({ track: hevcTrack(doviSpec([[rpuUnit()]])), entryBoxes: [box("dvvC", recordBytes())] });
  assert.equal((await validate(file)).streams[0].supplementalCodecString, "dvh1.08.01/db1p");
});

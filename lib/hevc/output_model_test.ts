import assert from "node:assert/strict";
import { parameterSets } from "../../scripts/vectors/hevc/build.ts";
import { ordering } from "../../scripts/vectors/hevc/parts.ts";
import { OutputModel } from "./output_model.ts";
import { DecodedPicture } from "./reference_pictures.ts";
import { Nal } from "./syntax/nal.ts";

Deno.test("a reference takes no buffer if it is missing, or in a sub-layer that is not decoded (C.1, C.5.2.2)", () => {
  const { sps } = parameterSets({ sps: ordering([4, 4]) });
  const picture = (poc, type, temporalId) => new DecodedPicture(poc, type, temporalId, poc);
  const references = [picture(0, Nal.IDR_N_LP, 0), picture(1, Nal.TRAIL_R, 1), picture(2, -1, 0)];
  const buffers = [0, 1].map((subLayer) => {
    const model = new OutputModel(sps, subLayer);
    model.store(picture(3, Nal.TRAIL_R, 0), true, references);
    return model.demand.buffers;
  });
  assert.deepEqual(buffers, [2, 3]);
});

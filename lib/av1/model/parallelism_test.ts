import assert from "node:assert/strict";
import { Scalability } from "../syntax/metadata.ts";
import { serialShare } from "./parallelism.ts";

/** The modes by scalability_mode_idc (6.7.5). The digit after the T is the number of temporal layers. */
const MODES = `L1T2 L1T3 L2T1 L2T2 L2T3 S2T1 S2T2 S2T3 L2T1h L2T2h L2T3h S2T1h S2T2h S2T3h SS L3T1 L3T2 L3T3 S3T1 S3T2
  S3T3 L3T2_KEY L3T3_KEY L4T5_KEY L4T7_KEY L3T2_KEY_SHIFT L3T3_KEY_SHIFT L4T5_KEY_SHIFT L4T7_KEY_SHIFT`.split(/\s+/);

Deno.test("TemporalParallelNum is 1 << (TemporalLayers - 1) in each predefined mode (A.3)", () => {
  for (const [scalability_mode_idc, name] of MODES.entries()) {
    if (name === "SS") continue;
    const share = serialShare(Object.assign(new Scalability(), { scalability_mode_idc }));
    assert.equal(1 / share, 1 << (Number(name[3]) - 1), name);
  }
});

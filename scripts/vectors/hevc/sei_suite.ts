import { fromHex } from "../../../lib/bits/bytes.ts";
import { Nal } from "../../../lib/hevc/syntax/nal.ts";
import { Sei, type SeiMessage, writeSeiUnit } from "../../../lib/hevc/syntax/sei.ts";
import {
  ActiveParameterSets,
  activeParameterSets,
  RecoveryPoint,
  recoveryPoint,
} from "../../../lib/hevc/syntax/sei_payloads.ts";
import type { SuiteRecipe } from "../recipe.ts";
import { patched, type StreamSpec } from "./build.ts";
import { edge, pair, range, sei } from "./parts.ts";

const carrying = (...messages: SeiMessage[]): StreamSpec => ({ pictures: [{ sei: messages }] });
const recovery = (recovery_poc_cnt: number): SeiMessage =>
  sei(Sei.RECOVERY_POINT, (io) => recoveryPoint(io, patched(new RecoveryPoint(), { recovery_poc_cnt })));
const active = (ids: number[]): SeiMessage =>
  sei(
    Sei.ACTIVE_PARAMETER_SETS,
    (io) =>
      activeParameterSets(
        io,
        patched(new ActiveParameterSets(), { num_sps_ids_minus1: ids.length - 1, active_seq_parameter_set_id: ids }),
      ),
  );
const transfer = (...bytes: number[]): SeiMessage => ({
  payloadType: Sei.ALTERNATIVE_TRANSFER,
  payload: new Uint8Array(bytes),
});

export const suite: SuiteRecipe = {
  description: "The SEI messages that HEVC itself defines.",
  vectors: [
    pair("sei-order", ["active parameter sets, then a recovery point", carrying(active([0]), recovery(0))], [
      "the other way round",
      carrying(recovery(0), active([0])),
    ]),
    pair("sei-prefix-or-suffix", ["a recovery point in a prefix unit", carrying(recovery(0))], ["in a suffix unit", {
      pictures: [{ after: [writeSeiUnit([recovery(0)], Nal.SUFFIX_SEI)] }],
    }]),
    pair("sei-payload-end", ["a payload extension that ends with a 1 bit", carrying(transfer(18, 0x80))], [
      "a zero byte after the fields",
      carrying(transfer(18, 0)),
    ]),
    pair("unreadable", ["a message that fills its unit", { pictures: [{ before: [fromHex("4e01 9301 12 80")] }] }], [
      "a message longer than its unit",
      { pictures: [{ before: [fromHex("4e01 9303 12 80")] }] },
    ], { variant: "sei-size", field: "payloadSize" }),
    edge("recovery-poc-cnt-range", "recovery_poc_cnt", [127, 128], (count) => carrying(recovery(count))),
    edge(
      "preferred-transfer-reserved",
      "preferred_transfer_characteristics",
      [18, 19],
      (value) => carrying(transfer(value)),
    ),
    range("num_sps_ids_minus1", 0, 15, (last) => carrying(active(new Array(last + 1).fill(0)))),
    edge("active-parameter-sets-match", "active_seq_parameter_set_id[0]", [0, 1], (id) => carrying(active([id]))),
  ],
};

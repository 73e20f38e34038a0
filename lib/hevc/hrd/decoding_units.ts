import { type AccessUnit, MAX_SIZED_UNITS, type Timing } from "../access_unit.ts";
import { decodingUnitHasSlice, decodingUnitKeepsCompanions, decodingUnitsCover } from "../rules/hrd_units.ts";
import type { HrdParameters } from "../syntax/hrd.ts";
import type { PicTiming } from "../syntax/sei_timing.ts";
import type { Reporter } from "./held_findings.ts";
import type { DecodingUnit } from "./simulation.ts";

type Starts = NonNullable<Timing["decodingUnits"]>;

/** Divides an access unit into its decoding units, where its messages say how (D.3.3, D.3.22). */
export function decodingUnitsOf(
  au: AccessUnit,
  timing: Timing,
  hrd: HrdParameters,
  findings: Reporter,
): DecodingUnit[] | undefined {
  if (au.units > MAX_SIZED_UNITS || au.unitSizes.length < au.units) return undefined;
  const starts = hrd.sub_pic_cpb_params_in_pic_timing_sei_flag
    ? listedStarts(au, timing.picture!, findings)
    // A decoding unit may repeat its message.
    : timing.decodingUnits?.filter(({ info }, i, all) =>
      info?.decoding_unit_idx !== all[i - 1]?.info?.decoding_unit_idx
    );
  const units = starts?.map(({ unit, early }, i) => {
    if (i > 0 && unit > 0 && unit < au.units) {
      const [before, first] = [au.unitSizes[unit - 1].type, au.unitSizes[unit].type];
      findings.check(decodingUnitKeepsCompanions, { index: i, before, first });
    }
    const sizes = au.unitSizes.slice(i === 0 ? 0 : unit, starts[i + 1]?.unit);
    return {
      early,
      vcl: sizes.reduce((sum, { vcl }) => sum + vcl, 0),
      nal: sizes.reduce((sum, { nal }) => sum + nal, 0),
    };
  });
  if (units) findings.check(decodingUnitHasSlice, units);
  return units;
}

function listedStarts(au: AccessUnit, pt: PicTiming, findings: Reporter): Starts | undefined {
  const listed = pt.num_nalus_in_du_minus1.reduce((sum, minus1) => sum + minus1 + 1, 0);
  // A container adds and drops units, so its samples need not match the count.
  if (au.inByteStream) findings.check(decodingUnitsCover, { listed, units: au.units });
  if (listed !== au.units) return undefined;
  const starts: Starts = [];
  for (let i = pt.num_decoding_units_minus1, unit = listed, early = 0; i >= 0; i--) {
    const step = pt.du_common_cpb_removal_delay_flag
      ? pt.du_common_cpb_removal_delay_increment_minus1
      : pt.du_cpb_removal_delay_increment_minus1[i];
    if (i < pt.num_decoding_units_minus1) early += step + 1;
    starts[i] = { unit: unit -= pt.num_nalus_in_du_minus1[i] + 1, early };
  }
  return starts;
}

import assert from "node:assert/strict";
import { distribution, matrices, messageOf, ramp } from "../../scripts/vectors/hdr10plus/build.ts";
import { hdr10PlusPeak, PEAK_SOURCES } from "./peak.ts";
import { hdr10PlusProfile } from "./profile.ts";
import { whyHdr10PlusToolRefuses } from "./tool_refusal.ts";

const target = (nits) => ({ targeted_system_display_maximum_luminance: nits });

Deno.test("the profile, and what hdr10plus_tool accepts", () => {
  const cases = [
    [messageOf(), "B", undefined],
    [messageOf([{ tone_mapping_flag: 0 }], target(0)), "A", undefined],
    [messageOf([{ bezier_curve_anchors: [], knee_point_x: 0 }]), "N/A", undefined],
    [messageOf([{}], { application_version: 0 }), "B", "application_version"],
    [messageOf([{}], target(0)), "N/A", "targeted_system_display_maximum_luminance"],
    [messageOf([{}], target(10001)), "B", "targeted_system_display_maximum_luminance"],
    [messageOf([{ tone_mapping_flag: 0 }]), "N/A", "targeted_system_display_maximum_luminance"],
    [messageOf([{}, {}], { application_version: 1 }), "N/A", "num_windows"],
    [messageOf([{}], matrices(2, 2)), "N/A", "targeted_system_display_actual_peak_luminance_flag"],
    [messageOf([{ color_saturation_mapping_flag: 1 }]), "N/A", "color_saturation_mapping_flag"],
    [messageOf([distribution(9)]), "N/A", "distribution_maxrgb_percentages"],
    [messageOf([{ bezier_curve_anchors: ramp(10, 1) }]), "N/A", "num_bezier_curve_anchors"],
    [messageOf([{ maxscl: [0, 0, 100001] }]), "B", "maxscl"],
    [messageOf([{ average_maxrgb: 100001 }]), "B", "average_maxrgb"],
  ];
  for (const [message, profile, field] of cases) {
    assert.deepEqual([hdr10PlusProfile(message), whyHdr10PlusToolRefuses(message)?.split(" ")[0]], [profile, field]);
  }
  assert.equal(whyHdr10PlusToolRefuses(messageOf([{}], { application_version: 0 }), "json"), undefined);
});

Deno.test("the four peak sources, in cd/m²", () => {
  const peaks = (window) => PEAK_SOURCES.map((source) => hdr10PlusPeak(messageOf([window]), source)?.toFixed(2));
  const maxscl = [10000, 20000, 30000];
  assert.deepEqual(peaks({ maxscl, distribution_maxrgb_percentiles: [1, 900, 55] }), [
    "90.00",
    "5.50",
    "3000.00",
    "1796.60",
  ]);
  assert.deepEqual(peaks({ maxscl, distribution_maxrgb_percentiles: [] }).slice(0, 2), [undefined, undefined]);
});

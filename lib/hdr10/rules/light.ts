import type { ContentLight, MasteringDisplay } from "../../media/static_hdr.ts";
import { citations } from "../../rule/citation.ts";
import { expectAtMost, expectRange } from "../../rule/expect.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import type { StaticLayout } from "../syntax/layout.ts";
import { LEAST_PEAK, nits, PQ_PEAK } from "./display.ts";

export interface LightSubject {
  layout: StaticLayout;
  light: ContentLight;
  display?: Pick<MasteringDisplay, "maxLuminance">;
}

const SOURCE = citations("CTA-861.3 Annex A");

export const lightLevelRange: Rule<LightSubject> = rule({
  id: "hdr10/light-level-range",
  ...citations("CTA-861.3 Annex A; SMPTE ST 2084").practice(),
  errorUnder: "hdr10",
  summary: "MaxCLL and MaxFALL are at most 10000 cd/m², the peak of PQ.",
  hint: "Both are in whole cd/m². Give 0 for a level that is unknown.",
  check({ layout: { names }, light }, report): void {
    expectRange(report, names.maxCll, light.maxCll, 0, PQ_PEAK);
    expectRange(report, names.maxFall, light.maxFall, 0, PQ_PEAK);
  },
});

export const maxFallAtMostMaxCll: Rule<LightSubject> = rule({
  id: "hdr10/max-fall-above-max-cll",
  ...SOURCE.practice(),
  summary: "MaxFALL, an average, is at most MaxCLL, unless MaxCLL is 0 (unknown).",
  hint: "The two are probably swapped: MaxCLL comes first.",
  check({ layout: { names }, light }, report): void {
    if (light.maxCll > 0) expectAtMost(report, names.maxFall, light.maxFall, light.maxCll, names.maxCll);
  },
});

export const maxCllWithinDisplay: Rule<LightSubject> = rule({
  id: "hdr10/max-cll-above-display",
  ...citations("CTA-861.3 Annex A; SMPTE ST 2086").practice(),
  severity: "info",
  summary: "MaxCLL is at most the peak of the mastering display.",
  hint: "Many masters have such highlights. If this one does not, measure MaxCLL again.",
  check({ layout: { names }, light, display }, report): void {
    if (!display || display.maxLuminance < LEAST_PEAK || light.maxCll <= Math.ceil(display.maxLuminance)) return;
    const message = `${names.maxCll} is ${light.maxCll}, above the mastering display's ${nits(display.maxLuminance)}.`;
    report({ field: names.maxCll, actual: light.maxCll, message });
  },
});

export const LIGHT_RULES: readonly Rule<LightSubject>[] = [lightLevelRange, maxFallAtMostMaxCll, maxCllWithinDisplay];

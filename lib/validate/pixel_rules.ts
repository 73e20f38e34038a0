// The rules that need decoded pictures. lib/pixels decides them; they are here so that the catalog can list them.
import { citations } from "../rule/citation.ts";
import { detectedRule, type Rule, type RuleInfo, type Violation } from "../rule/rule.ts";

function warning(info: Omit<RuleInfo, "demand" | "severity">): Rule<Violation> {
  return detectedRule({ ...info, demand: "practice", severity: "warning" });
}

export const pictureDecodes: Rule<Violation> = detectedRule({
  id: "pixels/picture-decodes",
  ...citations("ISO/IEC 23008-2 7.3.8; AV1 5.11").shall(),
  summary: "With --decode: every picture decodes.",
  hint: "The picture data is damaged, and no edit can restore it. Get another copy of the file, or encode it again.",
});

export const pictureHash: Rule<Violation> = detectedRule({
  id: "pixels/picture-hash",
  ...citations("ISO/IEC 23008-2 D.3.20").shall(),
  summary: "With --decode: every decoded picture matches its picture hash SEI message.",
  hint: "The picture is not the one that the encoder made. Get another copy of the file, or encode it again.",
});

export const maxCllTooLow: Rule<Violation> = warning({
  id: "pixels/max-cll-too-low",
  spec: "CTA-861.3",
  summary: "With --decode: MaxCLL is at least half of the measured value, without outliers.",
  hint: 'A display may clip the highlights. "codeclint fix --max-cll measured" writes the measured values.',
});

export const maxFallTooLow: Rule<Violation> = warning({
  id: "pixels/max-fall-too-low",
  spec: "CTA-861.3",
  summary: "With --decode: MaxFALL is at least half of the measured value, without outliers.",
  hint: '"codeclint fix --max-cll measured" writes the measured values.',
});

export const doviPeak: Rule<Violation> = warning({
  id: "pixels/dovi-level1",
  spec: "Dolby Vision level 1 metadata",
  summary: "With --decode: the level 1 maximum of each scene is near the peak of its pictures.",
  hint: "The RPUs may be those of another grade or another cut. Analyse these pictures again, or remove the RPUs.",
});

export const hdr10PlusPeak: Rule<Violation> = warning({
  id: "pixels/hdr10plus-peak",
  spec: "SMPTE ST 2094-40",
  summary: "With --decode: the HDR10+ peak of each scene is near the peak of its pictures.",
  hint: "The metadata may be that of another grade or another cut. Analyse these pictures again, or remove it.",
});

export const doviShift: Rule<Violation> = warning({
  id: "pixels/dovi-shift",
  spec: "Dolby Vision scene_refresh_flag",
  summary: "With --decode: Dolby Vision scenes start at the scene cuts of the pictures, not early or late.",
  hint: 'Run "codeclint dovi extract-rpu", "dovi editor" with that config, and "dovi inject-rpu".',
});

export const hdr10PlusShift: Rule<Violation> = warning({
  id: "pixels/hdr10plus-shift",
  spec: "SMPTE ST 2094-40",
  summary: "With --decode: HDR10+ scenes start at the scene cuts of the pictures, not early or late.",
  hint: 'Run "codeclint hdr10plus extract", "hdr10plus editor" with that config, and "hdr10plus inject".',
});

export const areaHidesPicture: Rule<Violation> = warning({
  id: "pixels/active-area-hides-picture",
  spec: "Dolby Vision level 5 metadata",
  summary: "With --decode: the level 5 offsets cover no part of the picture.",
  hint: 'A display may black out that part. After a crop, clear the offsets with "codeclint dovi --crop convert ' +
    'IN -o OUT". If the picture has bars, set their size with "active_area" in "codeclint dovi editor".',
});

export const areaMissesBars: Rule<Violation> = warning({
  id: "pixels/active-area-misses-bars",
  spec: "Dolby Vision level 5 metadata",
  summary: "With --decode: the level 5 offsets cover the black bars.",
  hint: 'A display may show the bars as grey. "codeclint measure" gives their size. Set it with "active_area" in ' +
    '"codeclint dovi editor".',
});

export const sdrTaggedAsPq: Rule<Violation> = warning({
  id: "pixels/sdr-tagged-as-pq",
  spec: "ITU-R BT.2408",
  summary: "With --decode: pictures that are tagged as PQ are not SDR pictures.",
  hint: "They will be shown far too bright. Tag the stream as SDR, or convert the pictures to PQ before encoding.",
});

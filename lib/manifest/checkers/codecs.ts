// CODECS and @codecs against the video, field by field.
import type { Rule } from "../../rule/rule.ts";
import { packageRule, type ReportFault } from "../findings.ts";
import { excerpt } from "../location.ts";
import type { Video } from "../segments/measured.ts";
import { APPLE_HLS, inBoth } from "../sources.ts";
import { type CodecString, parseCodecString } from "./codec_string.ts";
import type { Offered } from "./subject.ts";

/**
 * "understated": a player that can't decode the video takes it. "inexact": a player that could may refuse it, or be
 * set up wrongly. "flags": no player is known to mind.
 */
type Harm = "understated" | "inexact" | "flags";

interface Difference {
  harm: Harm;
  field: string;
  /** Completes "but ...". */
  what: string;
  /** It claims more than this video needs, which is right if it stands for other video too. */
  overstated?: boolean;
}

const CODEC_NAMES = { hevc: "HEVC", av1: "AV1" };
const MAX_LISTED = 64;
const AV1_COLOUR = { "colour primaries": "primaries", transfer: "transfer", matrix: "matrix" } as const;
/** What an AV1 string means where it ends after the bit depth. */
const AV1_DEFAULTS = parseCodecString("av01.0.00M.08.0.110.01.01.01.0")!.fields;

function listed({ offer }: Offered): CodecString[] {
  return offer.codecs?.value.slice(0, MAX_LISTED).flatMap((text) => parseCodecString(text) ?? []) ?? [];
}

/** The strings that fit the video. */
function toWrite({ videos }: Offered): string {
  return [...new Set(videos.flatMap(({ stream }) => stream.codecString ?? []))].join(",");
}

function advice(strings: string): string {
  return strings && ` Write "${strings}".`;
}

/** The profile and level of a video's Dolby Vision, as a codec string has them. */
export function dolbyOf({ stream }: Video): { profile: number; level: number; name: string } | undefined {
  const verdict = stream.profiles.find(({ standard }) => standard === "dovi");
  return verdict && { profile: parseInt(verdict.profile), level: Number(verdict.level), name: verdict.profile };
}

function differences(declared: CodecString, actual: CodecString, video: Video): Difference[] {
  const found: Difference[] = [];
  const add = (harm: Harm, field: string, what: string, overstated?: boolean): void =>
    void found.push({ harm, field, what, overstated });
  const dolby = dolbyOf(video);
  if (declared.isDolby && !dolby) {
    if (video.complete) add("understated", "type", "the video has no Dolby Vision");
    return found;
  }
  if (declared.type !== actual.type && video.container === "mp4") {
    const needsDolby = actual.isDolby && !declared.isDolby && (dolby?.name === "5" || dolby?.name === "10.0");
    if (needsDolby) add("understated", "type", "only a Dolby Vision player can show the video");
    else add("inexact", "type", `the sample entry is ${actual.type}`);
  }
  if (actual.isDolby && !declared.isDolby) return found;
  const own: CodecString["fields"] = declared.isDolby
    ? { profile: dolby!.profile, level: dolby!.level }
    : { ...actual.codec === "av1" && AV1_DEFAULTS, ...actual.fields };
  for (const [field, stated = NaN] of Object.entries(declared.fields)) {
    const value = own[field] ?? 0;
    if (stated === value || Number.isNaN(value)) continue;
    const shown = field === "tier"
      ? (value ? "High" : "Main")
      : /flags|byte/.test(field)
      ? value.toString(16).toUpperCase()
      : value;
    const what = `the video's ${field} ${field.endsWith("flags") ? "are" : "is"} ${shown}`;
    if (field === "profile") {
      // An HEVC stream names the other profiles that it conforms to, and Main 10 holds all of Main.
      const fits = !declared.isDolby &&
        (actual.codec === "av1"
          ? stated > value
          : (stated < 32 && own["compatibility flags"]! >>> stated & 1) || (stated === 2 && value === 1));
      add(fits ? "inexact" : "understated", field, what, !!fits);
    } else if (field === "level" || field === "tier" || field === "bit depth") {
      add(stated > value ? "inexact" : "understated", field, what, stated > value);
    } else if (field in AV1_COLOUR) {
      const coded = video.stream.video?.colour[AV1_COLOUR[field as keyof typeof AV1_COLOUR]];
      if (coded !== 2) add("inexact", field, what);
    } else add(actual.codec === "av1" && field !== "chroma position" ? "inexact" : "flags", field, what);
  }
  return found;
}

/** Compares each video with the string in the list that fits it best. */
function reportDifferences(subject: Offered, harm: Harm, report: ReportFault): void {
  const { offer: { codecs }, videos, isWhole } = subject;
  const strings = listed(subject);
  if (!codecs?.value.length) return;
  const cost = (found: Difference[]): number =>
    found.reduce((sum, { harm }) => sum + { understated: 1000, inexact: 30, flags: 1 }[harm], 0);
  const matches = videos.flatMap((video) => {
    const actual = parseCodecString(video.stream.codecString ?? "");
    if (!actual) return [];
    const candidates = strings.filter(({ codec }) => codec === actual.codec)
      .map((declared) => ({ declared, actual, found: differences(declared, actual, video) }));
    if (candidates.length === 0 && harm === "understated") {
      const message = `${codecs.name} is "${excerpt(codecs.value.join(","))}", but the video is ${
        CODEC_NAMES[actual.codec]
      }.`;
      report({ at: codecs.at, field: codecs.name, expected: actual.text, message: message + advice(actual.text) });
    }
    return candidates.sort((a, b) => cost(a.found) - cost(b.found)).slice(0, 1);
  });
  for (const { declared, actual, found } of matches) {
    const isNeeded = ({ field }: Difference): boolean =>
      !isWhole || !!codecs.shared ||
      matches.some((other) =>
        other.declared === declared && !other.found.some((difference) => difference.field === field)
      );
    const faults = found.filter((difference) =>
      difference.harm === harm && !(difference.overstated && isNeeded(difference))
    );
    // The flags follow from the profile.
    if (faults.length === 0 || (harm === "flags" && (codecs.shared || found.length > faults.length))) continue;
    const message = `${codecs.name} has "${excerpt(declared.text)}", but ${
      faults.map(({ what }) => what).join(", and ")
    }.`;
    report({
      at: codecs.at,
      field: codecs.name,
      actual: excerpt(declared.text),
      expected: actual.text,
      message: message + advice(actual.text),
    });
  }
}

export const CODECS_RULES: readonly Rule<Offered>[] = [
  packageRule({
    id: "manifest/codecs-missing",
    ...inBoth("4.3.4.2").should(),
    errorUnder: APPLE_HLS,
    summary: "A variant stream, and a Representation of audio or video, names its codecs.",
    hint: "A player can't tell whether it can play this without trying. Some assume H.264.",
    check(subject, report): void {
      const { offer: { codecs, format, at, renditions: [{ kind }] } } = subject;
      if (codecs?.value.length || kind === "text" || kind === "images") return;
      const field = format === "hls" ? "CODECS" : "@codecs";
      const strings = toWrite(subject);
      const message = `${field} is ${codecs ? "empty" : "missing"}.${strings && ` The video is "${strings}".`}`;
      report({ at: codecs?.at ?? at, field, message });
    },
  }),
  packageRule({
    id: "manifest/codecs-syntax",
    ...inBoth("4.3.4.2").tolerated(),
    errorUnder: APPLE_HLS,
    summary: "A codec string of HEVC, AV1 or Dolby Vision is well formed.",
    hint: "Browsers refuse a string that they can't read. Some versions of FFmpeg write such strings.",
    check(subject, report): void {
      const { codecs } = subject.offer;
      for (const { text, fault } of listed(subject).filter(({ fault }) => fault)) {
        const message = `${codecs!.name} has "${excerpt(text)}", but ${fault}.${advice(toWrite(subject))}`;
        report({ at: codecs!.at, field: codecs!.name, actual: excerpt(text), message });
      }
    },
  }),
  packageRule({
    id: "manifest/codecs",
    ...inBoth("6.2.4").shall(),
    summary: "The codec strings name the video's codec, and cover its profile, tier, level and bit depth.",
    hint: "A device that can't decode this video will choose it.",
    check(subject, report): void {
      reportDifferences(subject, "understated", report);
      const { offer: { codecs }, measured, videos } = subject;
      const [claimed] = listed(subject);
      const isOther = videos.length === 0 &&
        measured.every(({ hasOtherMedia, hasUnread }) => hasOtherMedia && !hasUnread);
      if (!claimed || !isOther) return;
      const message = `${codecs!.name} has "${excerpt(claimed.text)}", but the segments have no ${
        CODEC_NAMES[claimed.codec]
      }.`;
      report({ at: codecs!.at, field: codecs!.name, actual: excerpt(claimed.text), message });
    },
  }),
  packageRule({
    id: "manifest/codecs-inexact",
    ...inBoth("4.3.4.2").practice(),
    summary: "A codec string has the video's sample entry type and colour, and asks for no more than the video needs.",
    hint: "A device that could play this video may skip it.",
    check: (subject, report) => reportDifferences(subject, "inexact", report),
  }),
  packageRule({
    id: "manifest/codecs-flags",
    ...inBoth("4.3.4.2").practice(),
    severity: "info",
    summary: "The compatibility flags, constraint flags and chroma position of a codec string are those of the video.",
    check: (subject, report) => reportDifferences(subject, "flags", report),
  }),
];

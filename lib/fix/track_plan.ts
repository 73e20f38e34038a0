// Chooses the fixes of one track.
import { DISPLAY } from "../hdr10/fixes.ts";
import { LEVEL } from "../media/level_fixes.ts";
import type { Colour } from "../media/video_format.ts";
import type { Finding } from "../rule/findings.ts";
import type { Description } from "../validate/carriage/fixes.ts";
import type { Candidate, Choice } from "./choice.ts";
import type { ChosenFix } from "./steps.ts";
import type { TrackSurvey } from "./survey.ts";
import { having, type TrackFacts } from "./track_facts.ts";
import { valueFixes } from "./value_fixes.ts";
import type { GivenValues } from "./values.ts";

/** More buffers can show that yet more are needed, but not for long. */
const MAX_TRIALS = 4;
const FROM_OTHER = "--hdr10-from";
/** Level 6 repeats the HDR10 metadata, so it follows when that changes. */
const LEVEL6: Candidate = { rule: "dovi/level6-mastering-display", severity: "warning" };
/** The record names the kind of base layer, so it follows when the colour changes. */
const COMPATIBILITY: Candidate = { rule: "dovi/record-compatibility", severity: "warning" };

/** What the user asks for. */
export interface Request {
  choice: Choice;
  values: GivenValues;
  /** The values of another file. */
  borrowed: Description;
  hasTargets: boolean;
}

export interface TrackPlan {
  facts: TrackFacts;
  /** In the order in which they run. */
  fixes: ChosenFix[];
}

export async function planTrack(facts: TrackFacts, findings: readonly Finding[], request: Request): Promise<TrackPlan> {
  const { survey } = facts;
  const { choice } = request;
  const values = survey.track.auxiliary ? { colours: [] } : valuesFor(survey, request);
  const given = valueFixes(values, survey);
  const candidates: Candidate[] = [...findings];
  for (let trials = 0, tried = ""; trials < MAX_TRIALS; trials++) {
    const fixes = choice.fixes(candidates);
    const state = JSON.stringify([fixes.length, [...survey.spsUses.values()].map(({ needs }) => [...needs])]);
    if (state === tried) break;
    tried = state;
    // The container still describes the old headers in a trial, so only the codec's own findings count.
    const found = await facts.tryHeaders(fixes);
    candidates.push(...found.filter(({ rule }) => rule.startsWith(`${survey.codec}/`) || rule.startsWith("target/")));
  }
  const ruled = choice.fixes(candidates);
  await facts.tryOtherTier([...ruled, ...given], values.level !== undefined || request.hasTargets);

  if (survey.hasDovi && (values.display || values.light || (await having(ruled, DISPLAY)).length > 0)) {
    candidates.push(LEVEL6);
  }
  if (survey.hasRecord && survey.hasDovi && values.colours.length > 0) candidates.push(COMPATIBILITY);
  const overruled = await having(ruled, ...values.level ? [LEVEL] : [], ...values.display ? [DISPLAY] : []);
  const fixes = choice.fixes(candidates).filter(({ fix }) => !overruled.some((other) => other.fix === fix));
  const isLate = ({ cause }: ChosenFix): boolean => cause.startsWith("dovi/level6-");
  return { facts, fixes: [...fixes.filter((fix) => !isLate(fix)), ...given, ...fixes.filter(isLate)] };
}

/** The user's own values, and then those of the other file. */
function valuesFor({ stream }: TrackSurvey, { values, borrowed }: Request): GivenValues {
  const { display, light, colour = {} } = borrowed;
  const own: Partial<Colour> = Object.assign({}, stream.video?.colour, ...values.colours.map(({ value }) => value));
  const lacking = Object.entries(colour).filter(([key]) => own[key as keyof Colour] === 2);
  return {
    ...values,
    display: values.display ?? (display && { option: FROM_OTHER, value: display }),
    light: values.light ?? (light && { option: FROM_OTHER, value: light }),
    colours: [
      ...lacking.length > 0 ? [{ option: FROM_OTHER, value: Object.fromEntries(lacking) }] : [],
      ...values.colours,
    ],
  };
}

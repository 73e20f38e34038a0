// The changes that meet a target without touching the pictures.
import { profileSteps } from "../../hevc/fixes/profile.ts";
import { isBaseLayer, isParameterSet, parameterSetKey, typeOf } from "../../hevc/fixes/units.ts";
import { PROFILES } from "../../hevc/profiles.ts";
import { Nal } from "../../hevc/syntax/nal.ts";
import { type CodedUnit, FRAME } from "../../media/fix_points.ts";
import { isAllowed, LEVEL, lowerTo, lowestOf, sameLevel } from "../../media/level_fixes.ts";
import { type Fix, safeFix } from "../../rule/fix.ts";

/** pic_type 2, which allows every slice type, and the trailing bits. */
const ANY_SLICES = 0x50;

export const meetLevel: Fix = safeFix("declares a level of the target, if the stream fits one", () => [
  LEVEL.step((draft, log) => {
    const { level: declared, ceilings } = draft;
    const allowed = draft.fitting.filter((level) => isAllowed(level, ceilings));
    const exact = allowed.find((level) => ceilings.some((ceiling) => ceiling.exact && sameLevel(ceiling.level, level)));
    if (isAllowed(declared, ceilings)) return void (draft.level = exact ?? declared);
    const level = exact ?? lowestOf(allowed, declared);
    if (level) lowerTo(draft, level, log);
    else log.decline("The stream fits no level that the target allows. Encode it again.");
  }),
]);

export const meetProfile: Fix = safeFix(
  "declares the lowest profile that fits",
  () => profileSteps(({ wanted }, fits) => [PROFILES[0], wanted].find((profile) => profile && fits(profile))),
);

export const addDelimiters: Fix = safeFix("adds them", () => [
  FRAME.step(({ frame, newUnit }, log) => {
    if (frame.units.some(({ type }) => type === Nal.AUD)) return;
    frame.units.unshift(newUnit(Nal.AUD, Uint8Array.of(Nal.AUD << 1, frame.temporalId + 1, ANY_SLICES)));
    log.changed("access unit delimiter", "none", "added");
  }),
]);

export const repeatParameterSets: Fix = safeFix("repeats them", () => {
  const latest = new Map<number, Uint8Array>();
  const isSet = (unit: CodedUnit): boolean => isParameterSet(unit.type) && isBaseLayer(unit.bytes, unit.start);
  return [FRAME.step(({ frame, isKeyFrame, newUnit }, log) => {
    const own = frame.units.filter(isSet).map(({ bytes, start, end }) => bytes.slice(start, end));
    for (const set of own) latest.set(parameterSetKey(set), set);
    if (!isKeyFrame || new Set(own.map(typeOf)).size === 3 || latest.size === own.length) return;
    const sets = [...latest].sort(([a], [b]) => a - b).map(([, set]) => newUnit(typeOf(set), set));
    frame.units = frame.units.filter((unit) => !isSet(unit));
    frame.units.splice(frame.units[0].type === Nal.AUD ? 1 : 0, 0, ...sets);
    log.changed("parameter sets of a key frame", own.length, sets.length);
  })];
});

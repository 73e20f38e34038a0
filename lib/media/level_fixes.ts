// Choosing a level works alike in HEVC and AV1.
import { type Fix, type FixLog, FixPoint, safeFix, unsafeFix } from "../rule/fix.ts";

/** A level by its name, such as "5.1", with its tier. */
export interface NamedLevel {
  readonly name: string;
  readonly tier: "Main" | "High";
}

/** A level that a header declares. A step may set another. */
export interface LevelDraft {
  level: NamedLevel;
  /** The levels whose limits the stream meets, from the lowest up. */
  readonly fitting: readonly NamedLevel[];
  /** The declared level has no limits that are known, so the stream can't break them. */
  readonly unlimited: boolean;
  /** The rate limits could be checked too. */
  readonly timed: boolean;
  /** What the required targets allow. With `exact`, they want just this level declared. */
  readonly ceilings: readonly { level: NamedLevel; exact: boolean }[];
}

export const LEVEL: FixPoint<LevelDraft> = new FixPoint();

export function sameLevel(a: NamedLevel, b: NamedLevel): boolean {
  return Number(a.name) === Number(b.name) && a.tier === b.tier;
}

/** Whether every required target allows a level. */
export function isAllowed({ name, tier }: NamedLevel, ceilings: LevelDraft["ceilings"]): boolean {
  return ceilings.every(({ level }) =>
    Number(name) <= Number(level.name) && (tier === "Main" || level.tier === "High")
  );
}

/** The lowest of `levels` in the declared tier, or else in the other. Below level 4 there is only one tier. */
export function lowestOf(levels: readonly NamedLevel[], { tier }: NamedLevel): NamedLevel | undefined {
  return levels.find((level) => level.tier === tier || Number(level.name) < 4) ?? levels[0];
}

/** Sets a level that the stream fits, but only if its rates were checked too. */
export function lowerTo(draft: LevelDraft, level: NamedLevel, log: FixLog): void {
  if (draft.timed) draft.level = level;
  else log.decline("The stream has no frame rate, so a lower level may be too low. Give one with --frame-rate.");
}

export const fitLevel: Fix = safeFix("declares the lowest level that fits", () => [
  LEVEL.step((draft, log) => {
    const { level: declared, fitting, ceilings } = draft;
    if (draft.unlimited || fitting.some((level) => sameLevel(level, declared))) return;
    const allowed = fitting.filter((level) => isAllowed(level, ceilings));
    const withoutTier = fitting.find((level) => Number(level.name) < 4 && level.name === declared.name);
    const level = withoutTier ?? lowestOf(allowed.length > 0 ? allowed : fitting, declared);
    if (level) draft.level = level;
    else log.decline("The stream fits no level. Encode it again.");
  }),
]);

export const lowerLevel: Fix = unsafeFix("declares the lowest level that fits", () => [
  LEVEL.step((draft, log) => {
    const level = lowestOf(draft.fitting, draft.level);
    if (level && Number(level.name) < Number(draft.level.name)) lowerTo(draft, level, log);
  }),
]);

// Tells whether the scenes of dynamic metadata start early or late, from two lists of cuts.
import type { Hdr10PlusEdits } from "../../hdr10plus/edit.ts";

/** A stretch of a film in which the metadata keeps one distance from its pictures. */
export interface Stretch {
  /** By how many frames the metadata is late; negative if it is early. */
  shift: number;
  /** The first and the last cut of the pictures that show it. */
  first: number;
  last: number;
  /** How many cuts do. */
  matches: number;
}

/** The frames that were seen: `first` up to, but without, `end`. */
export interface Span {
  first: number;
  end: number;
}

export const MAX_SHIFT = 1000;
/** The share of the cuts in pictures at which honest metadata starts a scene. */
const MATCH_RATE = 0.8;
/** What it costs to assume a change, in natural logarithms of the odds. */
const CHANGE_COST = 4;

const [SMALL_SHIFT, MAX_CHANCE] = [5, 0.03];

interface Path extends Stretch {
  score: number;
  /** The part of `score` that this stretch has earned. */
  evidence: number;
  /** How many of its matches would also fit with no shift. */
  ambiguous: number;
  before: Path | undefined;
}

/**
 * Explains the cuts of the pictures by stretches of equal shift, with the Viterbi algorithm. A match counts for as much
 * as it is unlikely by chance, and a stretch that is shifted is given only if chance can't account for it.
 */
export function findStretches(pictureCuts: readonly number[], metadataCuts: readonly number[], span: Span): Stretch[] {
  const starts = new Set(metadataCuts);
  const reach = Math.min(MAX_SHIFT, span.end - span.first);
  // NaN stands for metadata that doesn't follow the cuts at all.
  const shifts = [0, NaN, ...Array.from({ length: 2 * reach }, (_, k) => (k % 2 ? -1 : 1) * (1 + (k >> 1)))];
  const paths = shifts.map((shift) => pathFrom(undefined, shift));
  let [low, high] = [0, 0];
  for (const cut of pictureCuts) {
    while (metadataCuts[low] < cut - reach) low++;
    while (metadataCuts[high] <= cut + reach) high++;
    const frames = Math.min(span.end, cut + reach + 1) - Math.max(span.first, cut - reach);
    const chance = Math.min(MATCH_RATE, Math.max(1, high - low) / frames);
    const [hit, miss] = [Math.log(MATCH_RATE / chance), Math.log((1 - MATCH_RATE) / (1 - chance))];
    const best = { ...bestOf(paths) };
    shifts.forEach((shift, k) => {
      const matches = starts.has(cut + shift);
      const mayStart = matches || Number.isNaN(shift);
      if (mayStart && best.score - costOf(shift) > paths[k].score) paths[k] = pathFrom(best, shift);
      if (!(cut + shift > span.first && cut + shift < span.end)) return;
      const path = paths[k];
      path.score += matches ? hit : miss;
      path.evidence += matches ? hit : miss;
      if (!matches) return;
      if (path.matches++ === 0) path.first = cut;
      if (starts.has(cut)) path.ambiguous++;
      path.last = cut;
    });
  }

  // The more cuts there are, the more places chance has to fit a few of them.
  const doubt = 2 * Math.log(Math.max(1, pictureCuts.length / 2));
  const stretches: Stretch[] = [];
  for (let path: Path | undefined = bestOf(paths); path; path = path.before) {
    const { shift, first, last, matches, ambiguous, evidence } = path;
    const isSure = matches >= 2 && ambiguous < matches / 2 && evidence >= costOf(shift) + doubt;
    if (shift === 0 ? matches === 0 : !isSure) continue;
    const later = stretches[0];
    if (later?.shift === shift) Object.assign(later, { first, matches: later.matches + matches });
    else stretches.unshift({ shift, first, last, matches });
  }
  return stretches.length > 0 ? stretches : fitEveryCut(pictureCuts, starts, span);
}

/** A clip with one cut or two says too little for the above. But a small shift that fits them all is still unlikely. */
function fitEveryCut(cuts: readonly number[], starts: ReadonlySet<number>, { first, end }: Span): Stretch[] {
  const chanceWithin = (distance: number): number => ((2 * distance + 1) * starts.size / (end - first)) ** cuts.length;
  for (let distance = 0; distance <= SMALL_SHIFT && chanceWithin(distance) <= MAX_CHANCE; distance++) {
    const shift = [distance, -distance].find((shift) => cuts.every((cut) => starts.has(cut + shift)));
    if (shift !== undefined) return [{ shift, first: cuts[0], last: cuts.at(-1)!, matches: cuts.length }];
  }
  return [];
}

/** Small shifts are the usual ones. */
function costOf(shift: number): number {
  return CHANGE_COST + 2 * Math.log(1 + Math.abs(shift || 0));
}

function pathFrom(before: Path | undefined, shift: number): Path {
  const score = before ? before.score - costOf(shift) : shift === 0 ? 0 : -costOf(shift);
  return { shift, first: 0, last: 0, matches: 0, ambiguous: 0, evidence: 0, score, before };
}

function bestOf(paths: readonly Path[]): Path {
  return paths.reduce((best, path) => path.score > best.score ? path : best);
}

/**
 * The config with which the editors of HDR10+ and Dolby Vision undo the shifts, in a list of `count` entries that keeps
 * its length. Undefined if the stretches overlap in that list.
 */
export function correction(stretches: readonly Stretch[], count: number): Hdr10PlusEdits | undefined {
  const remove: string[] = [];
  const duplicate: NonNullable<Hdr10PlusEdits["duplicate"]> = [];
  let [shift, removed, used] = [0, 0, 0];
  // The first stretch is taken to start with the film. A last one with no shift restores the length.
  const ends = [...stretches.map((stretch, k) => ({ ...stretch, first: k === 0 ? 0 : stretch.first })), undefined];
  for (const stretch of ends) {
    const surplus = (stretch?.shift ?? 0) - shift;
    // The entry that belongs to the first frame of the stretch; or to the first that has one.
    const at = stretch ? Math.max(0, stretch.first + stretch.shift) : count;
    if (at - Math.max(0, surplus) < used) return undefined;
    // HDR10+ counts each range in the list as those before it left it. From the end, both editors agree.
    if (surplus > 0) remove.unshift(`${at - surplus}-${at - 1}`);
    if (surplus < 0) duplicate.push({ source: Math.max(0, at - removed - 1), offset: at - removed, length: -surplus });
    removed += Math.max(0, surplus);
    [shift, used] = [stretch?.shift ?? 0, at];
  }
  return { ...remove.length > 0 && { remove }, ...duplicate.length > 0 && { duplicate } };
}

import type { RpuSummary } from "../dovi/export/summary.ts";
import { pqCodeToNits } from "../media/pq.ts";
import { COLOUR_SPACES } from "../dovi/primaries.ts";
import { grouped } from "./axis.ts";
import { nominalNits, type TrimTargets } from "./dovi_targets.ts";
import type { Note } from "./figure.ts";

const MAX_VARIANTS = 2;

/** What a run of RPUs has in common, for above a plot. */
export function doviNotes(summary: RpuSummary, targets: TrimTargets): Note[] {
  const { profiles, enhancementLayers, cmV29Frames, cmV40Frames, level5 } = summary;
  const named = profiles.map((profile) => profile === 7 ? `7 ${enhancementLayers.join(" and ")}` : profile || "none");
  const onSome = (words: string, frames: number, all: number): string[] =>
    frames === 0 ? [] : [frames === all ? words : `${words} (${grouped(frames)} of ${grouped(all)} frames)`];
  const versions = [
    ...onSome("2.9", cmV29Frames - cmV40Frames, cmV29Frames),
    ...onSome("4.0", cmV40Frames, cmV29Frames),
  ];
  const displays = few(
    summary.masteringDisplays.filter(({ max }) => max > 0),
    ({ min, max }) => `${pqCodeToNits(min).toFixed(4)} to ${nominalNits(max)} nits`,
  );
  const primaries = summary.level9
    .flatMap(({ index, frames }) => onSome(COLOUR_SPACES[index]?.name ?? "custom", frames, cmV40Frames));
  const bars = Object.entries(level5 ?? {}).map(([side, range]) => `${side} ${[...new Set(range)].join(" to ")}`);
  const level6 = few(summary.level6, (block) => {
    const display = `${block.min_display_mastering_luminance / 10000} to ${block.max_display_mastering_luminance} nits`;
    return `${display}, MaxCLL ${block.max_content_light_level}, MaxFALL ${block.max_frame_average_light_level}`;
  });
  const notes: Note[] = [
    ["Scene starts", grouped(summary.scenes)],
    ["Profile", named.join(", ")],
    ["CM version", versions.join(", ")],
    ["Mastering display", displays],
    ["L9 primaries", few(primaries, String)],
    ["L2 trims", targets.listed(2)],
    ["L8 trims", targets.listed(8)],
    ["L5 offsets", bars.join(", ") || "none"],
    ["L6", level6 || "none"],
  ];
  return notes.filter(([, value]) => value !== "");
}

function few<T>(variants: readonly T[], describe: (variant: T) => string): string {
  const more = variants.length > MAX_VARIANTS ? [`${grouped(variants.length - MAX_VARIANTS)} more`] : [];
  return [...variants.slice(0, MAX_VARIANTS).map(describe), ...more].join("; ");
}

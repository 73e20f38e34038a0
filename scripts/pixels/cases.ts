// Films that each `pixels/` rule must pass and must fail. The expected values follow from how each film is painted.
import { blocks, fromHlg, rpu, type RpuPatch } from "../vectors/dovi/build.ts";
import { type Film, hdr10PlusOf, looksOf, rpusOf, type Scene, SCENES, shifted } from "./film.ts";

export interface PixelCase {
  rule: string;
  name: string;
  film: Film;
  /** What the finding must say. Without it the film has no `pixels/` finding at all. */
  says?: RegExp;
  /** The code of something that must be listed as not checked. */
  notChecked?: string;
}

const looks = looksOf(SCENES);
const changed = (change: (scene: Scene, k: number) => Partial<Scene>): Scene[] =>
  SCENES.map((scene, k) => ({ ...scene, ...change(scene, k) }));
const withPeak = (scene: number, nits: number): Scene[] => changed((_, k) => k === scene ? { nits } : {});
const withBars = (bars: number): Scene[] => changed(() => ({ bars }));
const TWICE = [...SCENES, ...SCENES.toReversed().slice(1)];
const noCut: RpuPatch = ({ dm }) => dm.scene_refresh_flag = 0;
const flash = Array.from({ length: 400 }, (_, k) => ({ nits: k === 200 ? 4000 : 100 }));

function casesOf(
  rule: string,
  ...cases: [name: string, film: Film, says?: RegExp, notChecked?: string][]
): PixelCase[] {
  return cases.map(([name, film, says, notChecked]) => ({ rule: `pixels/${rule}`, name, film, says, notChecked }));
}

export const PIXEL_CASES: readonly PixelCase[] = [
  ...casesOf(
    "picture-decodes",
    ["sound pictures", { looks }],
    ["a damaged picture", { looks, damaged: 11 }, /^Picture 11 does not decode/, "after-damage"],
  ),
  ...casesOf(
    "picture-hash",
    ["true hashes", { looks, wrongHash: -1 }],
    ["a wrong hash", { looks, wrongHash: 28 }, /luma of picture 28 does not match/],
  ),
  ...casesOf(
    "max-cll-too-low",
    ["just over half", { looks, contentLight: [460, 460] }],
    ["unknown", { looks, contentLight: [0, 0] }],
    ["one flash in 400 frames", { looks: flash, contentLight: [100, 100] }],
    ["just under half", { looks, contentLight: [440, 0] }, /MaxCLL is 440 .* reach (89|90)\d cd/],
  ),
  ...casesOf(
    "max-fall-too-low",
    ["just over half", { looks, contentLight: [900, 460] }],
    [
      "just under half of the mean between the bars",
      { looks: looksOf(withBars(8)), contentLight: [900, 440] },
      /is 440 /,
    ],
  ),
  ...casesOf(
    "dovi-level1",
    ["half of the peak", { looks, rpus: rpusOf(withPeak(3, 450)) }],
    ["four times the peak", { looks, rpus: rpusOf(withPeak(1, 1600)) }],
    ["the floor of CM v4.0", { looks: looksOf(withPeak(0, 2)), rpus: rpusOf(withPeak(0, 100)) }],
    ["a reshaped base layer", { looks, rpus: rpusOf(withPeak(3, 150), fromHlg) }, undefined, "not-comparable"],
    ["a quarter of the peak", { looks, rpus: rpusOf(withPeak(3, 225)) }, /frames 37 to 50 is 225 cd.* 1 of 6 scenes/],
    ["eight times the peak", { looks, rpus: rpusOf(withPeak(1, 3200)) }, /frames 11 to 27 .* reach only/],
  ),
  ...casesOf(
    "hdr10plus-peak",
    ["half of the peak", { looks, hdr10Plus: hdr10PlusOf(withPeak(3, 450)) }],
    ["a quarter of the peak", { looks, hdr10Plus: hdr10PlusOf(withPeak(3, 225)) }, /frames 37 to 50 is 225 cd/],
    ["eight times the peak", { looks, hdr10Plus: hdr10PlusOf(withPeak(1, 3200)) }, /frames 11 to 27 .* reach only/],
  ),
  ...casesOf(
    "dovi-shift",
    ["in step", { looks, rpus: rpusOf(SCENES) }],
    [
      "a scene on every frame",
      { looks, rpus: shifted(rpusOf(SCENES, ({ dm }) => dm.scene_refresh_flag = 1), 2) },
      undefined,
      "no-scenes",
    ],
    [
      "late, with level 1 on only every other frame",
      {
        looks,
        rpus: shifted(rpusOf(SCENES), 2).map((own, k) =>
          k % 2 && !own.dm!.scene_refresh_flag ? rpu(blocks(1), noCut) : own
        ),
      },
      /2 frames late from the start/,
    ],
    ["one frame late", { looks, rpus: shifted(rpusOf(SCENES), 1) }, /1 frame late from the start/],
    ["eight frames early", { looks, rpus: shifted(rpusOf(SCENES), -8) }, /8 frames early from the start/],
    [
      "late from the middle",
      { looks: looksOf(TWICE), rpus: shifted(rpusOf(TWICE), 2, 60) },
      /2 frames late from frame 72 /,
    ],
  ),
  ...casesOf(
    "hdr10plus-shift",
    ["in step", { looks, hdr10Plus: hdr10PlusOf(SCENES) }],
    ["three frames late", { looks, hdr10Plus: shifted(hdr10PlusOf(SCENES), 3) }, /3 frames late from the start/],
    ["two frames early", { looks, hdr10Plus: shifted(hdr10PlusOf(SCENES), -2) }, /2 frames early from the start/],
  ),
  ...casesOf(
    "active-area-hides-picture",
    ["two rows more than the bars", { looks: looksOf(withBars(8)), rpus: rpusOf(withBars(10)) }],
    ["subtitles in the bar", {
      looks: looksOf(changed(() => ({ bars: 10, subtitle: true }))),
      rpus: rpusOf(withBars(10)),
    }],
    ["offsets that outlived a crop", { looks, rpus: rpusOf(withBars(8)) }, /top 8, bottom 8, hides .* it has no bars/],
    [
      "a scene that opens up",
      { looks: looksOf(changed((_, k) => ({ bars: k === 4 ? 0 : 8 }))), rpus: rpusOf(withBars(8)) },
      /21 frames from frame 51/,
    ],
  ),
  ...casesOf(
    "active-area-misses-bars",
    ["two rows less than the bars", { looks: looksOf(withBars(8)), rpus: rpusOf(withBars(6)) }],
    ["one scene with bars", { looks: looksOf(changed((_, k) => ({ bars: k === 4 ? 8 : 0 }))), rpus: rpusOf(SCENES) }],
    ["no offsets", { looks: looksOf(withBars(8)), rpus: rpusOf(SCENES) }, /whole picture, but 84 .* top 8, bottom 8/],
  ),
  ...casesOf(
    "sdr-tagged-as-pq",
    ["one glaring scene", { looks: looksOf(changed((_, k) => k === 4 ? { nits: 9000, left: 300 } : {})) }],
    ["a flat test signal", { looks: looksOf([{ frames: 12, nits: 10000 }]) }],
    [
      "white at the top of the range",
      { looks: looksOf(changed(({ nits }) => ({ nits: 9000, left: nits }))) },
      /look like SDR/,
    ],
  ),
];

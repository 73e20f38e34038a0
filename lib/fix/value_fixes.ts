// The values that the user gives are fixes too, with an option in place of a rule.
import { SEQUENCE_HEADER } from "../av1/fixes.ts";
import { type ColorConfig, MC_IDENTITY } from "../av1/syntax/color_config.ts";
import { DISPLAY, LIGHT } from "../hdr10/fixes.ts";
import { encodeContentLight, encodeMasteringDisplay, fromMasteringDisplay } from "../hdr10/syntax/convert.ts";
import { LAYOUTS } from "../hdr10/syntax/layout.ts";
import { SPS } from "../hevc/fixes/points.ts";
import { FRAME } from "../media/fix_points.ts";
import { LEVEL, lowestOf } from "../media/level_fixes.ts";
import type { ContentLight, MasteringDisplay } from "../media/static_hdr.ts";
import type { Codec } from "../media/unit.ts";
import type { Colour } from "../media/video_format.ts";
import { type FixStep, safeFix } from "../rule/fix.ts";
import { InputError } from "../rule/input_error.ts";
import { ENTRY, SETS_CHANGE } from "../validate/carriage/fixes.ts";
import { gatherSets } from "../validate/carriage/rebuild.ts";
import { holdsAllSets } from "../validate/carriage/rules/hevc.ts";
import type { ChosenFix } from "./steps.ts";
import type { TrackSurvey } from "./survey.ts";
import type { Given, GivenValues } from "./values.ts";

export function valueFixes(values: GivenValues, { codec, track }: TrackSurvey): ChosenFix[] {
  if (values.tag && (track.container !== "mp4" || codec !== "hevc")) {
    throw refusal("--tag sets the sample entry of HEVC in MP4 or MOV, and this video has none.");
  }
  const chosen = <T>(given: Given<T> | undefined, steps: (value: T) => FixStep[]): ChosenFix[] =>
    given ? [{ cause: given.option, fix: safeFix("writes the value", () => steps(given.value)) }] : [];
  return [
    ...chosen(values.display, (display) => displaySteps(display, codec)),
    ...chosen(values.light, lightSteps),
    ...values.colours.flatMap((colour) => chosen(colour, colourSteps)),
    ...chosen(values.level, levelSteps),
    ...chosen(values.tag, tagSteps),
  ];
}

function refusal(message: string): InputError {
  return new InputError(message, { code: "value-refused" });
}

function displaySteps(display: MasteringDisplay, codec: Codec): FixStep[] {
  return [
    DISPLAY.step((coded) => Object.assign(coded, fromMasteringDisplay(display, codec))),
    addToKeyFrames("display", encodeMasteringDisplay(display, codec)),
    ENTRY.step((draft) => draft.display = display),
  ];
}

function lightSteps(light: ContentLight): FixStep[] {
  return [
    LIGHT.step((coded) => Object.assign(coded, light)),
    addToKeyFrames("light", encodeContentLight(light)),
    ENTRY.step((draft) => draft.light = light),
  ];
}

/** A player that seeks finds the values at once. */
function addToKeyFrames(kind: "display" | "light", payload: Uint8Array): FixStep {
  return FRAME.step((draft, log) => {
    if (!draft.isKeyFrame || draft.metadata(kind).length > 0) return;
    draft.addMetadata(kind, payload);
    log.changed(`${LAYOUTS[draft.codec].names[kind]} of a key frame`, "none", "added");
  });
}

function colourSteps(colour: Partial<Colour>): FixStep[] {
  const { primaries, transfer, matrix, fullRange } = colour;
  const describes = Number((primaries ?? transfer ?? matrix) !== undefined);
  return [
    SPS.step(({ sps, sps: { vui } }) => {
      sps.vui_parameters_present_flag = vui.video_signal_type_present_flag = 1;
      vui.colour_description_present_flag |= describes;
      vui.colour_primaries = primaries ?? vui.colour_primaries;
      vui.transfer_characteristics = transfer ?? vui.transfer_characteristics;
      vui.matrix_coeffs = matrix ?? vui.matrix_coeffs;
      vui.video_full_range_flag = Number(fullRange ?? vui.video_full_range_flag);
    }),
    SEQUENCE_HEADER.step(({ color_config: c }) => {
      c.color_description_present_flag |= describes;
      c.color_primaries = primaries ?? c.color_primaries;
      c.transfer_characteristics = transfer ?? c.transfer_characteristics;
      c.matrix_coefficients = matrix ?? c.matrix_coefficients;
      c.color_range = Number(fullRange ?? c.color_range);
      if (isSrgb(c) && (c.subsampling_x || !c.color_range)) {
        throw refusal("In AV1, bt709 with iec61966-2-1 and gbr always means 4:4:4 in the full range.");
      }
    }),
    ENTRY.step((draft) => draft.colour = { ...draft.colour ?? draft.coded.colour, ...colour }),
  ];
}

/** The sequence header then codes no subsampling, so a decoder would read other pictures. */
function isSrgb(c: ColorConfig): boolean {
  return !c.mono_chrome && c.color_primaries === 1 && c.transfer_characteristics === 13 &&
    c.matrix_coefficients === MC_IDENTITY;
}

function levelSteps(name: string): FixStep[] {
  return [LEVEL.step((draft) => {
    const { fitting, level: declared } = draft;
    const level = lowestOf(fitting.filter((level) => Number(level.name) === Number(name)), declared);
    if (!level) {
      const names = [...new Set(fitting.map((level) => level.name))].join(", ");
      throw refusal(`The stream does not fit level ${name}. It fits ${names ? `these levels: ${names}` : "no level"}.`);
    }
    if (!draft.timed && Number(name) < Number(declared.name)) {
      throw refusal(`The stream has no frame rate, so level ${name} may be too low. Give one with --frame-rate.`);
    }
    draft.level = level;
  })];
}

function tagSteps(tag: string): FixStep[] {
  return [ENTRY.step((draft) => {
    if (!draft.hevc) throw refusal("--tag needs an hvcC record that can be read.");
    if (tag.startsWith("dv") && !draft.hasDovi) {
      throw refusal(`${tag} is for Dolby Vision, and the track has no RPUs. Use hvc1 or hev1.`);
    }
    if (holdsAllSets(tag) && !gatherSets(draft.hevc)) throw refusal(`The type can't be ${tag}. ${SETS_CHANGE}`);
    draft.type = tag;
    draft.typeIsGiven = true;
  })];
}

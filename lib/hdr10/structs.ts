import type { Findings } from "../rule/findings.ts";
import { integer, list, number, object, optional, type Shape } from "../text/shape.ts";
import type { StructChecker, StructTypes } from "../text/struct_type.ts";
import { DISPLAY_RULES } from "./rules/display.ts";
import { LIGHT_RULES } from "./rules/light.ts";
import { codedDisplay, type DisplayStruct, type LightStruct, toContentLight } from "./syntax/convert.ts";
import { LAYOUTS, type StaticLayout } from "./syntax/layout.ts";

const u16 = integer(0, 0xffff);
const u32 = integer(0, 0xffff_ffff);
const primaries = list(u16, 3, 3);
const lightContext = object({ mastering_peak: optional(number) });

function displayCheck(shape: Shape<DisplayStruct>): StructChecker {
  return (value, _context, findings) => findings.checkAll(DISPLAY_RULES, codedDisplay(shape(value, "value")));
}

function lightCheck(layout: StaticLayout, shape: Shape<LightStruct>): StructChecker {
  return (value: unknown, context: unknown, findings: Findings): void => {
    const light = toContentLight(shape(value, "value"));
    const maxLuminance = lightContext(context, "context").mastering_peak;
    if (maxLuminance === undefined) {
      findings.skip(
        "context-missing",
        "MaxCLL against the mastering display",
        "Give its peak in cd/m² as context.mastering_peak.",
      );
    }
    findings.checkAll(LIGHT_RULES, {
      layout,
      light,
      display: maxLuminance === undefined ? undefined : { maxLuminance },
    });
  };
}

export const HDR10_STRUCTS: StructTypes = {
  MasteringDisplayColourVolume: displayCheck(object({
    display_primaries_x: primaries,
    display_primaries_y: primaries,
    white_point_x: u16,
    white_point_y: u16,
    max_display_mastering_luminance: u32,
    min_display_mastering_luminance: u32,
  })),
  MetadataHdrMdcv: displayCheck(object({
    primary_chromaticity_x: primaries,
    primary_chromaticity_y: primaries,
    white_point_chromaticity_x: u16,
    white_point_chromaticity_y: u16,
    luminance_max: u32,
    luminance_min: u32,
  })),
  ContentLightLevelInfo: lightCheck(
    LAYOUTS.hevc,
    object({ max_content_light_level: u16, max_pic_average_light_level: u16 }),
  ),
  MetadataHdrCll: lightCheck(LAYOUTS.av1, object({ max_cll: u16, max_fall: u16 })),
};

// Random HDR10+ messages for property tests: any values that fit their bits, with nothing set that is not coded.
import * as fc from "npm:fast-check@5.0.1";
import {
  type Hdr10PlusMetadata,
  type Hdr10PlusWindow,
  newHdr10PlusMetadata,
  newHdr10PlusWindow,
} from "../../../lib/hdr10plus/syntax/metadata.ts";

const bits = (count: number): fc.Arbitrary<number> => fc.integer({ min: 0, max: 2 ** count - 1 });
const listOf = <T>(item: fc.Arbitrary<T>, length: number): fc.Arbitrary<T[]> =>
  fc.array(item, { minLength: length, maxLength: length });

const geometry = fc.record({
  window_upper_left_corner_x: bits(16),
  window_upper_left_corner_y: bits(16),
  window_lower_right_corner_x: bits(16),
  window_lower_right_corner_y: bits(16),
  center_of_ellipse_x: bits(16),
  center_of_ellipse_y: bits(16),
  rotation_angle: bits(8),
  semimajor_axis_internal_ellipse: bits(16),
  semimajor_axis_external_ellipse: bits(16),
  semiminor_axis_external_ellipse: bits(16),
  overlap_process_option: bits(1),
});

const statistics = bits(4).chain((count) =>
  fc.record({
    maxscl: listOf(bits(17), 3),
    average_maxrgb: bits(17),
    num_distribution_maxrgb_percentiles: fc.constant(count),
    distribution_maxrgb_percentages: listOf(bits(7), count),
    distribution_maxrgb_percentiles: listOf(bits(17), count),
    fraction_bright_pixels: bits(10),
  })
);

const curve = bits(4).chain((count) =>
  fc.record({
    tone_mapping_flag: fc.constant(1),
    knee_point_x: bits(12),
    knee_point_y: bits(12),
    num_bezier_curve_anchors: fc.constant(count),
    bezier_curve_anchors: listOf(bits(10), count),
  })
);

const saturation = fc.record({ color_saturation_mapping_flag: fc.constant(1), color_saturation_weight: bits(6) });

function matrix(name: string): fc.Arbitrary<object> {
  return fc.tuple(bits(5), bits(3)).chain(([rows, columns]) =>
    listOf(listOf(bits(4), columns), rows).map((values) => ({
      [`${name}_flag`]: 1,
      [`num_rows_${name}`]: rows,
      [`num_cols_${name}`]: columns,
      [name]: values,
    }))
  );
}

const maybe = (part: fc.Arbitrary<object>): fc.Arbitrary<object | null> => fc.option(part, { freq: 2 });

export const anyMessage: fc.Arbitrary<Hdr10PlusMetadata> = fc.tuple(
  fc.array(fc.tuple(geometry, statistics, maybe(curve), maybe(saturation)), { maxLength: 3 }),
  fc.record({ application_version: bits(8), targeted_system_display_maximum_luminance: bits(27) }),
  maybe(matrix("targeted_system_display_actual_peak_luminance")),
  maybe(matrix("mastering_display_actual_peak_luminance")),
).map(([parts, ...fields]) => {
  const windows = parts.map((part, w): Hdr10PlusWindow =>
    Object.assign(newHdr10PlusWindow(), ...part.slice(w === 0 ? 1 : 0))
  );
  return Object.assign(newHdr10PlusMetadata(), ...fields, { num_windows: windows.length, windows });
});

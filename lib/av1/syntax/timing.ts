import type { Coder } from "../../bits/coder.ts";
import { uvlc } from "./descriptors.ts";

export class TimingInfo {
  num_units_in_display_tick = 0;
  time_scale = 0;
  equal_picture_interval = 0;
  num_ticks_per_picture_minus_1 = 0;
}

/** 5.5.3 */
export function timingInfo(io: Coder, t: TimingInfo): void {
  t.num_units_in_display_tick = io.u("num_units_in_display_tick", 32, t.num_units_in_display_tick);
  t.time_scale = io.u("time_scale", 32, t.time_scale);
  t.equal_picture_interval = io.flag("equal_picture_interval", t.equal_picture_interval);
  if (t.equal_picture_interval) {
    t.num_ticks_per_picture_minus_1 = uvlc(io, "num_ticks_per_picture_minus_1", t.num_ticks_per_picture_minus_1);
  }
}

export class DecoderModelInfo {
  buffer_delay_length_minus_1 = 0;
  num_units_in_decoding_tick = 0;
  buffer_removal_time_length_minus_1 = 0;
  frame_presentation_time_length_minus_1 = 0;
}

/** 5.5.4 */
export function decoderModelInfo(io: Coder, m: DecoderModelInfo): void {
  m.buffer_delay_length_minus_1 = io.u("buffer_delay_length_minus_1", 5, m.buffer_delay_length_minus_1);
  m.num_units_in_decoding_tick = io.u("num_units_in_decoding_tick", 32, m.num_units_in_decoding_tick);
  m.buffer_removal_time_length_minus_1 = io.u(
    "buffer_removal_time_length_minus_1",
    5,
    m.buffer_removal_time_length_minus_1,
  );
  m.frame_presentation_time_length_minus_1 = io.u(
    "frame_presentation_time_length_minus_1",
    5,
    m.frame_presentation_time_length_minus_1,
  );
}

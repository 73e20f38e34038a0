// The time code message. A timestamp leaves out what it shares with the one before it in decoding order, and is judged
// against the one before it in output order.
import { fieldName } from "../../bits/coder.ts";
import type { Findings } from "../../rule/findings.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import { OutputQueue } from "../output_queue.ts";
import { tolerated } from "../rules/define.ts";
import { Sei } from "../syntax/sei.ts";
import type { FieldCoder } from "./fields.ts";
import { type MessageKind, messageKind, type MessageSubject, picStructOf } from "./kind.ts";

/** DeltaToDivisor of Table E.7, by pic_struct. */
const TIMESTAMPS = [1, 1, 1, 2, 2, 3, 3, 2, 3, 1, 1, 1, 1];
const CLOCK_PARTS = ["hours_value", "minutes_value", "seconds_value"];

/** D.2.27 */
function timeCode(io: FieldCoder): void {
  for (let i = 0, count = io.u("num_clock_ts", 2); i < count; i++) {
    if (!io.flag("clock_timestamp_flag", i)) continue;
    io.flag("units_field_based_flag", i);
    io.u("counting_type", 5, i);
    const full = io.flag("full_timestamp_flag", i);
    io.flag("discontinuity_flag", i);
    io.flag("cnt_dropped_flag", i);
    io.u("n_frames", 9, i);
    if (full || io.flag("seconds_flag", i)) {
      io.u("seconds_value", 6, i);
      if (full || io.flag("minutes_flag", i)) {
        io.u("minutes_value", 6, i);
        if (full || io.flag("hours_flag", i)) io.u("hours_value", 5, i);
      }
    }
    const length = io.u("time_offset_length", 5, i);
    if (length > 0) io.signed("time_offset_value", length, i);
  }
}

export const TIME_CODE: MessageKind = messageKind(Sei.TIME_CODE, timeCode, {
  id: "hevc/sei-time-code",
  clause: "D.3.27",
  summary: "A time code message has one timestamp for each field or frame that is shown. " +
    "Hours are 0 to 23, minutes and seconds are 0 to 59, and n_frames is below the frame rate.",
  check(must, fields, subject): void {
    const wanted = subject.sets.sps.vui.field_seq_flag ? 1 : TIMESTAMPS[picStructOf(subject) ?? -1];
    if (wanted) must.equal("num_clock_ts", wanted, "for the fields or frames that this picture shows");
    else must.range("num_clock_ts", 1, 3);
    must.range("seconds_value", 0, 59);
    must.range("minutes_value", 0, 59);
    must.range("hours_value", 0, 23);
    must.range("n_frames", 0, (_, i) => framesPerSecond(subject, i) - 1);
    must.hold("time_offset_length", (n, i) => n === 0 || fields.get("counting_type", i) > 0, "0 for counting_type 0");
  },
});

/** The ticks of a frame. NaN where H.265 gives the time code no clock. */
function frameTicks({ fields, sets: { vps, sps: { vui } } }: MessageSubject, i: number): number {
  if (!vps?.vps_timing_info_present_flag) return NaN;
  return (1 + fields.get("units_field_based_flag", i)) * vui.vui_num_units_in_tick || NaN;
}

/** MaxFPS (D-27), or NaN. */
function framesPerSecond(subject: MessageSubject, i: number): number {
  return Math.ceil(subject.sets.sps.vui.vui_time_scale / frameTicks(subject, i));
}

/** A set of clock timestamp elements, with those that were left out filled in. What is unknown is NaN. */
interface Timestamp {
  i: number;
  /** Hours, minutes and seconds. */
  clock: number[];
  frames: number;
  /** clockTimestamp (D-26). */
  ticks: number;
  maxFps: number;
  /** The counting_type, if cnt_dropped_flag is 1. */
  drop: number | undefined;
  continuous: boolean;
}

function describe({ clock, frames }: Timestamp): string {
  return [...clock, frames].map((part) => Number.isNaN(part) ? "--" : String(part).padStart(2, "0")).join(":");
}

export const timeCodeComplete: Rule<Timestamp> = rule({
  id: "hevc/sei-time-code-incomplete",
  ...tolerated("D.3.27"),
  summary: "A timestamp leaves out its hours, minutes or seconds only if an earlier one gave them.",
  hint: "The stream was probably cut after its last full time code. Have the encoder write one at each key frame.",
  check({ clock, i }, report): void {
    const missing = clock.findLastIndex(Number.isNaN);
    if (missing < 0) return;
    const field = fieldName(CLOCK_PARTS[missing], i);
    report({ field, message: `${field} is left out, but no earlier time code has given it.` });
  },
});

/** Whether counting_type allows the skip from `before`, which is NaN if that doesn't matter. */
function mayDrop({ drop, frames, maxFps, clock: [, minutes, seconds] }: Timestamp, before: number): boolean {
  if (drop === 2) return frames === 1 && before !== 0;
  if (drop === 4) return frames === 2 && !(seconds > 0) && minutes % 10 !== 0 && !(before < 2);
  if (Number.isNaN(maxFps)) return true;
  if (drop === 3) return frames === 0 && before !== maxFps - 1;
  return (drop !== 5 && drop !== 6) || frames !== (before + 1) % maxFps;
}

export const timeCodeCounts: Rule<{ now: Timestamp; before: Timestamp | undefined }> = rule({
  id: "hevc/sei-time-code-count",
  ...tolerated("D.3.27"),
  summary: "In output order, a time code goes back only where discontinuity_flag is 1. " +
    "Frame numbers are dropped only where counting_type allows it.",
  hint: "Editors and playout systems may show a wrong time. Set discontinuity_flag where the time code jumps.",
  check({ now, before }, report): void {
    if (before && (now.continuous || now.i > before.i && now.i > 0) && now.ticks < before.ticks) {
      const message = `The time code goes back from ${describe(before)} to ${describe(now)}.`;
      report({ field: fieldName("n_frames", now.i), actual: now.frames, message });
    }
    if (!mayDrop(now, before && now.continuous ? before.frames : NaN)) {
      const message = `cnt_dropped_flag is 1 at ${describe(now)}, where counting_type ${now.drop} skips no count.`;
      report({ field: fieldName("cnt_dropped_flag", now.i), actual: 1, message });
    }
  },
});

/** Follows the time codes of a stream. */
export class TimeCodes {
  private clock = [NaN, NaN, NaN];
  private shown: Timestamp | undefined;
  private readonly queue = new OutputQueue<{ stamps: Timestamp[]; offset: number; picture: number }>((item) => {
    for (const now of item.stamps) {
      this.findings.at(item.offset, item.picture).check(timeCodeCounts, { now, before: this.shown });
      this.shown = now;
    }
  });

  constructor(private readonly findings: Findings) {}

  add(subject: MessageSubject): void {
    const { message: { offset }, fields, au: { place, picture }, sets: { sps }, history } = subject;
    const stamps = fields.list("n_frames").flatMap((frames, i): Timestamp => {
      const clock = this.clock = CLOCK_PARTS.map((name, k) =>
        fields.has(name, i) ? fields.get(name, i) : this.clock[k]
      );
      const seconds = (clock[0] * 60 + clock[1]) * 60 + clock[2];
      const shift = fields.get("time_offset_value", i) || 0;
      return {
        i,
        clock,
        frames,
        ticks: seconds * sps.vui.vui_time_scale + frames * frameTicks(subject, i) + shift,
        maxFps: framesPerSecond(subject, i),
        drop: fields.get("cnt_dropped_flag", i) ? fields.get("counting_type", i) : undefined,
        continuous: !fields.get("discontinuity_flag", i),
      };
    });
    for (const stamp of history.incomplete ? [] : stamps) this.findings.check(timeCodeComplete, stamp);
    if (place?.output) this.queue.add(place.poc, { stamps, offset, picture: picture.index });
  }

  /** A coded video sequence ends, and so all its pictures are output. */
  flush(): void {
    this.queue.flush();
  }
}

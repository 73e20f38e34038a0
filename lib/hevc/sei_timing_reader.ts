import type { CheckContext } from "../media/checker.ts";
import type { AccessUnit, HeldMessage, Timing } from "./access_unit.ts";
import type { ActiveSets } from "./active_sets.ts";
import * as rules from "./rules/sei_timing.ts";
import type { PayloadReader } from "./sei/payload_reader.ts";
import { Sei } from "./syntax/sei.ts";
import * as timing from "./syntax/sei_timing.ts";

/** Reads and checks buffering period, picture timing and decoding unit messages, and keeps them in `au.timing`. */
export class TimingReader {
  constructor(private readonly context: CheckContext, private readonly payloads: PayloadReader) {}

  read(message: HeldMessage, au: AccessUnit, { sps, hrd }: ActiveSets): void {
    const { findings } = this.context;
    const subLayer = message.subLayer < 0 ? sps.sps_max_sub_layers_minus1 : message.subLayer;
    if (subLayer > sps.sps_max_sub_layers_minus1) return;
    const bySubLayer = au.timing = au.timing.length > 0 ? au.timing as Timing[] : new Array<Timing>(subLayer + 1);
    const times = bySubLayer[subLayer] ??= { period: undefined, picture: undefined, decodingUnits: undefined };
    if (message.payloadType === Sei.PIC_TIMING) {
      const frameFieldInfo = sps.vui.frame_field_info_present_flag;
      // Where nothing says what the message holds, its bytes can't be judged.
      if (!frameFieldInfo && !hrd?.CpbDpbDelaysPresentFlag) return this.unannounced("pic_timing", message);
      const pt = this.payloads.read(
        "pic_timing",
        message,
        new timing.PicTiming(),
        (io, pt) => timing.picTiming(io, pt, frameFieldInfo, hrd),
      );
      if (pt) findings.checkAll(rules.PIC_TIMING_RULES, { pt: times.picture = pt, sps, hrd, subLayer });
    } else if (message.payloadType === Sei.BUFFERING_PERIOD) {
      findings.check(rules.bufferingPeriodHasHrd, hrd);
      if (!hrd?.CpbDpbDelaysPresentFlag) return;
      const struct = new timing.BufferingPeriod();
      const bp = this.payloads.read(
        "buffering_period",
        message,
        struct,
        (io, bp) => timing.bufferingPeriod(io, bp, hrd, subLayer),
      );
      if (bp) findings.checkAll(rules.BUFFERING_PERIOD_RULES, { bp: times.period = bp, sps, au });
    } else if (hrd?.sub_pic_hrd_params_present_flag) {
      const struct = new timing.DecodingUnitInfo();
      const du = this.payloads.read(
        "decoding_unit_info",
        message,
        struct,
        (io, du) => timing.decodingUnitInfo(io, du, hrd),
      );
      if (!du) return;
      (times.decodingUnits ??= []).push({ unit: message.unit, early: du.du_spt_cpb_removal_delay_increment, info: du });
    } else this.unannounced("decoding_unit_info", message);
  }

  private unannounced(name: string, { subLayer }: HeldMessage): void {
    if (subLayer < 0) this.context.findings.check(rules.timingMessageAnnounced, name);
  }
}

import { signalledFrameRate, videoFormat } from "../../av1/format.ts";
import { OBU_SEQUENCE_HEADER } from "../../av1/syntax/obu.ts";
import { Unescaper } from "../../bits/emulation.ts";
import { BitReader } from "../../bits/reader.ts";
import { readPartly } from "../../container/decoder_configuration.ts";
import { contentLightLevelInfo } from "../../hdr10/syntax/content_light.ts";
import { masteringDisplayColourVolume, newMasteringDisplayColourVolume } from "../../hdr10/syntax/mastering_display.ts";
import { spsFormat } from "../../hevc/format.ts";
import { Nal } from "../../hevc/syntax/nal.ts";
import { Sei, type SeiMessage, seiMessages } from "../../hevc/syntax/sei.ts";
import { sequenceParameterSet, Sps } from "../../hevc/syntax/sps.ts";
import { videoParameterSet, Vps } from "../../hevc/syntax/vps.ts";
import type { SampleEntry } from "../../media/sample.ts";
import type { Codec, Unit } from "../../media/unit.ts";
import type { Ratio, VideoFormat } from "../../media/video_format.ts";
import { readSequenceHeader } from "../av1/sequence.ts";
import { editConfiguration } from "../configuration.ts";
import type { Edit, UnitPlace } from "../edit.ts";

/** Looks at the start of a stream, up to the end of the first frame with a parameter set. It changes nothing. */
export class BaseLayer implements Edit {
  /** Its `frameRate` is the one that the stream states. */
  format: VideoFormat | undefined;
  /** The stream states the size of its decoder's buffer. */
  hasHrd = false;
  /** HEVC: the greater of MaxCLL and the mastering display's peak, in cd/m². 0 if it has neither. */
  peak = 0;
  private preferredTransfer: number | undefined;
  private vpsRate: Ratio | undefined;
  private lastPicture = Infinity;
  private readonly unescaper = new Unescaper();

  constructor(private readonly codec: Codec) {}

  unit(unit: Unit, { type, picture }: UnitPlace): undefined {
    if (picture > this.lastPicture) return;
    if (this.codec === "hevc" && type === Nal.PREFIX_SEI) this.readSei(unit);
    else if (this.codec === "hevc" && type === Nal.VPS) this.readVps(unit);
    else this.format ??= this.formatIn(unit, type);
    if (this.format) this.lastPicture = picture;
  }

  /** The format of a sample entry's own parameter sets, or else the stream's. */
  formatOf(entry: SampleEntry): VideoFormat | undefined {
    let format: VideoFormat | undefined;
    editConfiguration(this.codec, entry, (unit, type) => void (format ??= this.formatIn(unit, type)));
    format ??= this.format;
    return format && { ...format, preferredTransfer: this.preferredTransfer };
  }

  private formatIn(unit: Unit, type: number): VideoFormat | undefined {
    if (this.codec === "hevc") {
      return type === Nal.SPS && unit.bytes[unit.start + 1] < 8 ? this.readSps(unit) : undefined;
    }
    if (type !== OBU_SEQUENCE_HEADER) return undefined;
    const sequence = readSequenceHeader(unit.bytes.subarray(unit.start, unit.end));
    this.hasHrd ||= sequence.decoder_model_info_present_flag === 1;
    return videoFormat(sequence, signalledFrameRate(sequence));
  }

  private readSps(unit: Unit): VideoFormat {
    const sps = new Sps();
    readPartly(this.open(unit), sequenceParameterSet, sps);
    const { vui } = sps;
    this.hasHrd ||= vui.vui_hrd_parameters_present_flag === 1;
    return spsFormat(sps, rate(vui.vui_time_scale, vui.vui_num_units_in_tick) ?? this.vpsRate);
  }

  private readVps(unit: Unit): void {
    const vps = new Vps();
    readPartly(this.open(unit), videoParameterSet, vps);
    this.hasHrd ||= vps.vps_num_hrd_parameters > 0;
    this.vpsRate = rate(vps.vps_time_scale, vps.vps_num_units_in_tick);
  }

  private readSei(unit: Unit): void {
    const messages: SeiMessage[] = [];
    const reader = this.open(unit);
    readPartly(reader, () => seiMessages(reader, messages));
    for (const { payloadType, payload } of messages) {
      const io = new BitReader(payload);
      if (payloadType === Sei.ALTERNATIVE_TRANSFER) this.preferredTransfer = payload[0];
      else if (payloadType === Sei.CONTENT_LIGHT) {
        this.peak = Math.max(this.peak, readPartly(io, contentLightLevelInfo).value.max_content_light_level ?? 0);
      } else if (payloadType === Sei.MASTERING_DISPLAY) {
        const display = newMasteringDisplayColourVolume();
        readPartly(io, masteringDisplayColourVolume, display);
        this.peak = Math.max(this.peak, display.max_display_mastering_luminance / 10000);
      }
    }
  }

  private open({ bytes, start, end }: Unit): BitReader {
    const size = this.unescaper.unescape(bytes, Math.min(start + 2, end), end);
    return new BitReader(this.unescaper.bytes, 0, size);
  }
}

function rate(num: number, den: number): Ratio | undefined {
  return num > 0 && den > 0 ? { num, den } : undefined;
}

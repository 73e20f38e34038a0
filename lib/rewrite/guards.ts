// What keeps a damaged or encrypted file from giving output that looks sound.
import type { TrackSink } from "../container/track.ts";
import type { Sample, SampleEntry } from "../media/sample.ts";
import type { Unit } from "../media/unit.ts";
import type { Findings } from "../rule/findings.ts";
import { InputError } from "../rule/input_error.ts";
import type { Warnings } from "./warnings.ts";

/** Faults of the framing that cost no picture. */
const HARMLESS = [
  "hevc/byte-stream-start",
  "container/configuration-missing",
  "mpegts/section",
  "av1/temporal-delimiter",
  "av1/annexb-frame-unit",
];
const TRUNCATED = ["container/truncated", "av1/file-truncated"];

/** Why a video is read, and who is told of what is odd about it. */
export interface Reading {
  warnings: Warnings;
  /** To rewrite a stream or to patch its container, no unit may be missing. */
  purpose: "extract" | "rewrite" | "patch";
}

/** Stops at what the demuxer could not deliver: with a picture missing, all metadata after it would be misplaced. */
export class FaultWatch {
  private seen = 0;

  constructor(private readonly findings: Findings, private readonly request: Reading) {}

  check(): void {
    const { list, notChecked } = this.findings;
    const { purpose, warnings } = this.request;
    if (notChecked.some(({ code }) => code === "encrypted")) throw encrypted();
    for (const { code, what, why } of notChecked) {
      // The offsets in a second moov box would no longer be right in a patched file.
      if (code === "second-moov" && purpose !== "patch") continue;
      throw new InputError(`Can't read ${what}. ${why}`, { code });
    }
    for (; this.seen < list.length; this.seen++) {
      const { rule, severity, message, at } = list[this.seen];
      if (severity !== "error") continue;
      if (HARMLESS.includes(rule)) warnings.say(message);
      else if (TRUNCATED.includes(rule) && purpose === "extract") {
        warnings.say(`${message} The frames before that are used.`);
      } else {
        const place = at.byte === undefined ? "" : ` at byte ${at.byte}`;
        throw new InputError(`The file is damaged${place}. ${message}`, { code: "damaged" });
      }
    }
  }
}

/** Refuses encrypted samples, and drops the zeros that muxers leave after a NAL unit. */
export class ClearUnits implements TrackSink {
  constructor(private readonly sink: TrackSink, private readonly keepZeros: boolean) {}

  configure(entry: SampleEntry): void {
    if (entry.mp4?.protection) throw encrypted();
    this.sink.configure?.(entry);
  }

  beginSample(sample: Sample): void {
    if (sample.encrypted) throw encrypted();
    this.sink.beginSample?.(sample);
  }

  unit(unit: Unit): void {
    if (unit.encrypted) throw encrypted();
    if (!this.keepZeros) unit.trailingZeros = 0;
    this.sink.unit(unit);
  }

  endSample(): void {
    this.sink.endSample?.();
  }

  end(): void {
    this.sink.end();
  }
}

function encrypted(): InputError {
  return new InputError("The video is encrypted. Decrypt it first.", { code: "encrypted" });
}

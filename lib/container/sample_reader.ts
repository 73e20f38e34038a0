import { holdsTileData } from "../av1/syntax/obu.ts";
import { hasPrefix } from "../bits/bytes.ts";
import { asInteger } from "../media/numbers.ts";
import type { Sample, SampleEntry } from "../media/sample.ts";
import { type Codec, MAX_METADATA_UNIT_SIZE, MAX_UNIT_SIZE, Unit, UNIT_HEAD_SIZE } from "../media/unit.ts";
import { InputError } from "../rule/input_error.ts";
import { MAX_OBU_HEADER_SIZE, obuExtent, obuType } from "./av1/framing.ts";
import {
  AV1_CONFIGURATION_HEAD,
  av1Configuration,
  HEVC_CONFIGURATION_HEAD,
  hevcConfiguration,
  readPartly,
} from "./decoder_configuration.ts";
import { configurationSyntax, nalUnitLength, obuSize } from "./rules.ts";
import type { SampleWindow } from "./sample_window.ts";
import type { DemuxRequest, TrackSink } from "./track.ts";

/** Splits the samples of one MP4 or Matroska track into units, and reads no more of them than is asked for. */
export class SampleReader {
  private readonly window: SampleWindow;
  private readonly request: DemuxRequest;
  private readonly codec: Codec;
  private readonly sink: TrackSink;
  private readonly unit = new Unit();
  private lengthSize = 4;
  private sample: Sample = { offset: 0, size: 0 };
  /** The file offsets of the next unit's framing and of the sample's end. */
  private next = 0;
  private end = 0;
  /** Index in `sample.encrypted` of the first range that ends after `next`. */
  private range = 0;

  constructor(window: SampleWindow, request: DemuxRequest, codec: Codec, sink: TrackSink) {
    this.window = window;
    this.request = request;
    this.codec = codec;
    this.sink = sink;
  }

  /** Puts a sample entry in force, and delivers the units of its decoder configuration. */
  configure(entry: SampleEntry): void {
    this.sink.configure?.(entry);
    this.lengthSize = 4;
    if (!entry.configuration) return;
    const { bytes, offset } = entry.configuration;
    const { structs, findings } = this.request;
    const hevc = this.codec === "hevc";
    const io = structs.open(bytes);
    const { value, error } = hevc ? readPartly(io, hevcConfiguration) : readPartly(io, av1Configuration);
    structs.close(
      hevc ? "HEVCDecoderConfigurationRecord" : "AV1CodecConfigurationRecord",
      offset,
      error ? undefined : value,
    );
    if (error) {
      const message = `The ${hevc ? "hvcC" : "av1C"} record can't be read. ${error.message}`;
      findings.at(offset).check(configurationSyntax, { field: error.field, message });
    }
    this.unit.outOfBand = true;
    if ("arrays" in value) {
      this.lengthSize = value.lengthSizeMinusOne! + 1;
      let at = HEVC_CONFIGURATION_HEAD;
      for (const array of value.arrays!) {
        at += 3;
        for (const { length } of array.nalUnit) {
          if (length > 0) this.deliver(bytes, at + 2, length, length, offset + at + 2, 2, false);
          at += 2 + length;
        }
      }
    } else if (!hevc && !error) {
      this.start({ offset: offset + AV1_CONFIGURATION_HEAD, size: bytes.length - AV1_CONFIGURATION_HEAD });
      this.split(bytes, offset, offset + bytes.length);
    }
    this.unit.outOfBand = false;
  }

  /** Delivers a sample of the file. It gives false, and only then, if the file ends before the sample does. */
  read(sample: Sample): boolean | Promise<boolean> {
    const { window } = this;
    if (!window.holds(sample.offset, sample.size)) return this.readInParts(sample);
    this.readFrom(sample, window.bytes, sample.offset - window.position);
    return true;
  }

  /** Delivers a sample that `bytes` holds from `start` on. */
  readFrom(sample: Sample, bytes: Uint8Array, start: number): void {
    this.start(sample);
    this.sink.beginSample?.(sample);
    this.split(bytes, sample.offset - start, this.end);
    this.sink.endSample?.();
  }

  private readInParts(sample: Sample): boolean | Promise<boolean> {
    const { size, seekable } = this.window.source;
    if (size !== undefined && sample.offset + sample.size > size) return false;
    // A pipe passes every byte anyway, and only so tells whether the sample is whole.
    const takesAll = (!seekable || this.request.wholeUnits) && sample.size <= MAX_METADATA_UNIT_SIZE;
    return takesAll ? this.readAtOnce(sample) : this.readParts(sample);
  }

  private async readAtOnce(sample: Sample): Promise<boolean> {
    return await this.window.fetch(sample.offset, sample.size) === sample.size && this.readParts(sample);
  }

  private readParts(sample: Sample): boolean | Promise<boolean> {
    this.start(sample);
    this.sink.beginSample?.(sample);
    for (let wanted = this.splitWindow(); wanted > 0; wanted = this.splitWindow()) {
      const count = this.window.fetch(this.next, wanted);
      if (typeof count !== "number") return this.awaitParts(count, wanted);
      if (count < wanted) return this.finish(false);
    }
    return this.finish(true);
  }

  /** Goes on as `readParts`, from the first read that has to be awaited. */
  private async awaitParts(reading: number | Promise<number>, wanted: number): Promise<boolean> {
    while (await reading === wanted) {
      wanted = this.splitWindow();
      if (wanted === 0) return this.finish(true);
      reading = this.window.fetch(this.next, wanted);
    }
    return this.finish(false);
  }

  private splitWindow(): number {
    const { bytes, position, length } = this.window;
    return this.split(bytes, position, this.next >= position ? position + length : 0);
  }

  private finish(whole: boolean): boolean {
    if (!whole) this.sample.incomplete = true;
    this.sink.endSample?.();
    return whole;
  }

  private start(sample: Sample): void {
    sample.incomplete = false;
    this.sample = sample;
    this.next = sample.offset;
    this.end = sample.offset + sample.size;
    this.range = 0;
  }

  /**
   * Delivers units from `bytes`, whose first byte has the file offset `base` and which is valid up to the offset `held`.
   * Gives 0 at the end of the sample, or else how many bytes from `next` it needs to go on.
   */
  private split(bytes: Uint8Array, base: number, held: number): number {
    const hevc = this.codec === "hevc";
    const { wholeUnits } = this.request;
    while (this.next < this.end) {
      const left = this.end - this.next;
      const clear = this.sample.encrypted === undefined ? left : this.clearBytes();
      const framing = Math.min(left, hevc ? this.lengthSize + 2 : MAX_OBU_HEADER_SIZE);
      if (this.next + framing > held) return framing;
      const at = this.next - base;
      const prefix = hevc ? this.lengthSize : 0;
      const size = hevc ? this.nalUnitSize(bytes, at, left, clear) : this.obuSize(bytes, at, left, clear);
      if (size < 0) {
        this.sample.incomplete = true;
        return 0;
      }
      const first = bytes[at + prefix];
      const isData = hevc ? (first & 0x40) === 0 || (first & 0x7e) === 0x7e : holdsTileData(obuType(first));
      if (wholeUnits && size > MAX_UNIT_SIZE) {
        throw new InputError(`The unit at byte ${this.next + prefix} exceeds the limit of ${MAX_UNIT_SIZE >> 20} MiB.`);
      }
      const kept = Math.min(size, clear - prefix, wholeUnits ? size : isData ? UNIT_HEAD_SIZE : MAX_METADATA_UNIT_SIZE);
      if (this.next + prefix + kept > held) return prefix + kept;
      if (isData) this.window.passed(size);
      this.unit.holdsEncrypted = wholeUnits && this.next + prefix + size <= held;
      this.deliver(bytes, at + prefix, kept, size, this.next + prefix, prefix, clear - prefix < size);
      this.next += prefix + size;
    }
    return 0;
  }

  private deliver(
    bytes: Uint8Array,
    start: number,
    kept: number,
    size: number,
    offset: number,
    prefixSize: number,
    encrypted: boolean,
  ): void {
    // Muxers copy the zeros that follow a NAL unit in a byte stream. They are no part of the unit.
    let zeros = 0;
    if (prefixSize > 0 && kept === size) { while (size - zeros > 2 && bytes[start + size - zeros - 1] === 0) zeros++; }
    const { unit } = this;
    unit.bytes = bytes;
    // These derive from file offsets, and as floating-point numbers they would slow every parser that uses them.
    unit.start = start | 0;
    unit.end = start + kept - zeros | 0;
    unit.size = asInteger(size - zeros);
    unit.trailingZeros = zeros;
    unit.offset = offset;
    unit.prefixSize = prefixSize;
    unit.encrypted = encrypted;
    unit.times = unit.outOfBand ? undefined : this.sample.times;
    this.sink.unit(unit);
  }

  /** How many bytes from `next` on are in the clear. */
  private clearBytes(): number {
    const ranges = this.sample.encrypted!;
    while (this.range < ranges.length && ranges[this.range + 1] <= this.next) this.range += 2;
    return Math.max(0, Math.min(this.end, ranges[this.range] ?? this.end) - this.next);
  }

  /** The size of the NAL unit whose length is at `at`, or -1 if the sample can't be read further. */
  private nalUnitSize(bytes: Uint8Array, at: number, left: number, clear: number): number {
    const { lengthSize } = this;
    if (clear < left && clear < lengthSize + 2) return this.hidden();
    let size = 0;
    for (let i = 0; i < lengthSize && i < left; i++) size = size * 256 + bytes[at + i];
    if (size >= 2 && lengthSize + size <= left) return size;
    const startCode = this.next === this.sample.offset && left > 4 &&
      (hasPrefix(bytes, [0, 0, 0, 1], at) || hasPrefix(bytes, [0, 0, 1], at));
    const message = left < lengthSize
      ? `The sample ends inside a NAL unit length of ${lengthSize} bytes.`
      : `NALUnitLength is ${size}; it must be at least 2, and at most the ${
        left - lengthSize
      } bytes left in the sample.` +
        (startCode ? " The sample seems to hold start codes in place of lengths." : "");
    this.request.findings.at(this.next).check(nalUnitLength, { field: "NALUnitLength", actual: size, message });
    return -1;
  }

  /** The size of the OBU at `at` with its header, or -1 if the sample can't be read further. */
  private obuSize(bytes: Uint8Array, at: number, left: number, clear: number): number {
    const size = obuExtent(bytes, at, at + Math.min(clear, MAX_OBU_HEADER_SIZE), left);
    if (size < 0 && clear < Math.min(left, MAX_OBU_HEADER_SIZE)) return this.hidden();
    if (size >= 0 && size <= left) return size;
    const where = this.unit.outOfBand ? "configOBUs" : "the sample";
    const message = size < 0
      ? `The header of an OBU does not end within ${where}, or its obu_size has more than 8 bytes.`
      : `obu_size gives an OBU ${size} bytes with its header; only ${left} are left in ${where}.`;
    this.request.findings.at(this.next).check(obuSize, { field: "obu_size", message });
    return -1;
  }

  private hidden(): number {
    this.request.findings.skip(
      "encrypted",
      "samples whose unit headers are encrypted",
      "Decrypt the file to check them.",
    );
    return -1;
  }
}

// Changes real streams, for tests whose answers an encoder produced.
import { removeEmulationPrevention } from "../../../lib/bits/emulation.ts";
import { BitReader } from "../../../lib/bits/reader.ts";
import { ByteStreamSplitter } from "../../../lib/container/byte_stream.ts";
import { concatBytes } from "../../../lib/bits/bytes.ts";
import { Nal } from "../../../lib/hevc/syntax/nal.ts";
import { writeNalUnit } from "../../../lib/hevc/syntax/rbsp.ts";
import { sequenceParameterSet, Sps } from "../../../lib/hevc/syntax/sps.ts";

/** A copy of a byte stream in which `change` has been applied to every SPS. */
export function withChangedSps(stream: Uint8Array, change: (sps: Sps) => void): Uint8Array {
  const parts: Uint8Array[] = [];
  let copied = 0;
  const splitter = new ByteStreamSplitter({
    unit({ bytes, start, end, offset, size }): void {
      if (bytes[start] >> 1 !== Nal.SPS) return;
      const sps = new Sps();
      sequenceParameterSet(new BitReader(removeEmulationPrevention(bytes.subarray(start + 2, end))), sps);
      change(sps);
      parts.push(stream.subarray(copied, offset), writeNalUnit(Nal.SPS, (io) => sequenceParameterSet(io, sps)));
      copied = offset + size;
    },
  }, true);
  splitter.space(stream.length).set(stream);
  splitter.commit(stream.length);
  splitter.flush();
  return concatBytes([...parts, stream.subarray(copied)]);
}

/** A copy of a stream whose NAL HRD declares `factor` times its bit rate. */
export function withScaledBitRate(stream: Uint8Array, factor: number): Uint8Array {
  return withChangedSps(stream, ({ vui }) => {
    for (const cpb of vui.hrd_parameters.sub_layers.flatMap(({ nal }) => nal)) {
      cpb.bit_rate_value_minus1 = Math.round((cpb.bit_rate_value_minus1 + 1) * factor) - 1;
    }
  });
}

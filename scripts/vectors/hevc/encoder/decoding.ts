// Works out how a finished stream decodes, without decoding it: it reads the headers, finds the way in which the encoder
// codes each picture to just these bytes, and hashes the encoder's reconstruction. So a recipe may cut, join and wrap
// streams as it likes, and one that breaks a picture gets no MD5.
import { toHex } from "../../../../lib/bits/bytes.ts";
import { BitstreamError } from "../../../../lib/bits/coder.ts";
import { addEmulationPrevention, removeEmulationPrevention } from "../../../../lib/bits/emulation.ts";
import { BitReader } from "../../../../lib/bits/reader.ts";
import { isSlice, Nal } from "../../../../lib/hevc/syntax/nal.ts";
import { pictureParameterSet, Pps } from "../../../../lib/hevc/syntax/pps.ts";
import { sliceSegmentHeader, sliceSegmentStart } from "../../../../lib/hevc/syntax/slice.ts";
import { SliceHeader } from "../../../../lib/hevc/syntax/slice_header.ts";
import { sequenceParameterSet, Sps } from "../../../../lib/hevc/syntax/sps.ts";
import type { Unit } from "../../../../lib/media/unit.ts";
import type { Decoding } from "../../recipe.ts";
import { type FlatPicture, outputMd5 } from "./hash.ts";
import { FlatPictures, type PictureHeaders } from "./pictures.ts";
import { entryOffsets, holds } from "./segments.ts";
import type { SegmentData } from "./slice_data.ts";

class Undecodable extends Error {}

type ReadPicture = PictureHeaders & { data: Uint8Array[]; afterEnd: boolean };

/** How the base layer of these NAL units decodes. */
export function hevcDecoding(units: readonly Unit[]): Decoding {
  try {
    const output = outputOf(readPictures(units));
    return output.length > 0 ? { md5: toHex(outputMd5(output)) } : { undecodable: "It has no picture to output." };
  } catch (error) {
    if (error instanceof BitstreamError) return { undecodable: `A header can't be read. ${error.message}` };
    if (error instanceof Undecodable) return { undecodable: error.message };
    throw error;
  }
}

function readPictures(units: readonly Unit[]): ReadPicture[] {
  const [allSps, allPps] = [new Map<number, Sps>(), new Map<number, Pps>()];
  const pictures: ReadPicture[] = [];
  let afterEnd = false;
  for (const { bytes: unit, encrypted } of units) {
    if (encrypted) throw new Undecodable("It is marked as encrypted, and there is no key.");
    const [type, layer, temporalId] = [unit[0] >> 1 & 63, (unit[0] & 1) << 5 | unit[1] >> 3, (unit[1] & 7) - 1];
    if (layer > 0) continue;
    const payload = removeEmulationPrevention(unit.subarray(2));
    const reader = new BitReader(payload);
    if (type === Nal.EOS || type === Nal.EOB) afterEnd = true;
    else if (type === Nal.SPS) {
      const sps = new Sps();
      sequenceParameterSet(reader, sps);
      allSps.set(sps.sps_seq_parameter_set_id, sps);
    } else if (type === Nal.PPS) {
      const pps = new Pps();
      pictureParameterSet(reader, pps);
      allPps.set(pps.pps_pic_parameter_set_id, pps);
    } else if (isSlice(type)) {
      const header = new SliceHeader();
      sliceSegmentStart(new BitReader(payload), header, type);
      const pps = allPps.get(header.slice_pic_parameter_set_id);
      const sps = pps && allSps.get(pps.pps_seq_parameter_set_id);
      if (!pps || !sps) throw new Undecodable("A slice lacks its parameter sets.");
      sliceSegmentHeader(reader, header, type, sps, pps);
      if (header.first_slice_segment_in_pic_flag) {
        pictures.push({ type, temporalId, sps, pps, headers: [], data: [], afterEnd });
      }
      if (pictures.length === 0) throw new Undecodable("It starts inside a picture.");
      afterEnd = false;
      pictures.at(-1)!.headers.push(header);
      pictures.at(-1)!.data.push(
        unit.subarray(2 + addEmulationPrevention(payload.subarray(0, reader.position >> 3)).length),
      );
    }
  }
  return pictures;
}

function outputOf(pictures: ReadPicture[]): FlatPicture[] {
  const encoder = new FlatPictures();
  const sequences: (FlatPicture & { poc: number })[][] = [];
  pictures.forEach((picture, index) => {
    const { type, sps, headers, data, afterEnd } = picture;
    if (afterEnd) encoder.endOfSequence();
    const isOurs = (segment: SegmentData, k: number): boolean =>
      holds(data[k], segment) && entryOffsets(segment).join() === headers[k].entry_point_offset_minus1.join();
    const { coded, poc, output, startsSequence } = encoder.next(picture, (segments) => segments.every(isOurs));
    if (!coded) throw new Undecodable(`The slice data of picture ${index} is filler, or doesn't fit its headers.`);
    if (startsSequence) {
      const waits = sequences.at(-1)?.some(({ sps }) => sps.ordering.max_num_reorder_pics.at(-1)! > 0);
      if (waits && (type === Nal.CRA || headers[0].no_output_of_prior_pics_flag)) {
        throw new Undecodable(
          `Picture ${index} discards the pictures that wait for output, and decoders differ in which those are.`,
        );
      }
      sequences.push([]);
    }
    if (output) sequences.at(-1)!.push({ sps, colour: coded.colour, poc });
  });
  return sequences.flatMap((sequence) => sequence.sort((a, b) => a.poc - b.poc));
}

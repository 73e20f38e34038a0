import { BitstreamError } from "../bits/coder.ts";
import { RpuFileReader } from "../dovi/rpu_file.ts";
import { type Rpu, RPU_PREFIX, RpuDecoder } from "../dovi/syntax/mod.ts";
import { type Input, toSource } from "../media/source.ts";
import { InputError } from "../rule/input_error.ts";

const NOT_AN_RPU_FILE = 'This is not an RPU file. To get one from a video, use "codeclint dovi extract-rpu".';

/** Calls `visit` for each RPU of an RPU file, and gives their count. A damaged one throws an `InputError`. */
export async function scanRpus(
  input: Input,
  visit: (rpu: Rpu, frame: number) => void,
  onProgress?: (position: number) => void,
): Promise<number> {
  const reader = new RpuFileReader(toSource(input));
  const decoder = new RpuDecoder();
  while (await reader.fill()) {
    while (reader.next()) visit(decodeEntry(reader, decoder), reader.index);
    if (reader.leadingGarbage > 0) break;
    onProgress?.(reader.position);
  }
  if (reader.index < 0) throw new InputError(reader.position === 0 ? "The file is empty." : NOT_AN_RPU_FILE);
  return reader.index + 1;
}

function decodeEntry(reader: RpuFileReader, decoder: RpuDecoder): Rpu {
  const { bytes, start, end, index } = reader;
  if (index === 0 && (reader.leadingGarbage > 0 || bytes[start] !== RPU_PREFIX)) throw new InputError(NOT_AN_RPU_FILE);
  let fault: string;
  try {
    const rpu = decoder.escaped(bytes, start, end);
    if (rpu.rpu_data_crc32 === rpu.computed_crc32) return rpu;
    fault = "Its CRC does not match its bytes.";
  } catch (error) {
    if (!(error instanceof BitstreamError)) throw error;
    fault = error.message;
  }
  throw new InputError(`The RPU of frame ${index}, at byte ${reader.offset}, is damaged. ${fault}`);
}

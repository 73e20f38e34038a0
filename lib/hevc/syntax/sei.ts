import { BitstreamError, type Coder } from "../../bits/coder.ts";
import { BitReader } from "../../bits/reader.ts";
import { BitWriter } from "../../bits/writer.ts";
import { Nal } from "./nal.ts";
import { writeNalUnit } from "./rbsp.ts";

/** The values of payloadType that Annex D defines. */
export const Sei = {
  BUFFERING_PERIOD: 0,
  PIC_TIMING: 1,
  PAN_SCAN: 2,
  FILLER: 3,
  T35: 4,
  UNREGISTERED: 5,
  RECOVERY_POINT: 6,
  SCENE_INFO: 9,
  PICTURE_SNAPSHOT: 15,
  REFINEMENT_START: 16,
  REFINEMENT_END: 17,
  FILM_GRAIN: 19,
  POST_FILTER_HINT: 22,
  TONE_MAPPING: 23,
  FRAME_PACKING: 45,
  DISPLAY_ORIENTATION: 47,
  GREEN_METADATA: 56,
  STRUCTURE_OF_PICTURES: 128,
  ACTIVE_PARAMETER_SETS: 129,
  DECODING_UNIT_INFO: 130,
  SUB_LAYER_ZERO_INDEX: 131,
  PICTURE_HASH: 132,
  SCALABLE_NESTING: 133,
  REGION_REFRESH: 134,
  NO_DISPLAY: 135,
  TIME_CODE: 136,
  MASTERING_DISPLAY: 137,
  SEGMENTED_FRAME_PACKING: 138,
  TILE_SETS: 139,
  CHROMA_RESAMPLING: 140,
  KNEE_FUNCTION: 141,
  COLOUR_REMAPPING: 142,
  DEINTERLACED_FIELD: 143,
  CONTENT_LIGHT: 144,
  DEPENDENT_RAP: 145,
  REGION_COMPLETION: 146,
  ALTERNATIVE_TRANSFER: 147,
  AMBIENT_VIEWING: 148,
  CONTENT_COLOUR_VOLUME: 149,
  EQUIRECTANGULAR: 150,
  CUBEMAP: 151,
  FISHEYE: 152,
  SPHERE_ROTATION: 154,
  REGIONWISE_PACKING: 155,
  OMNI_VIEWPORT: 156,
  REGIONAL_NESTING: 157,
  MCTS_EXTRACTION_SETS: 158,
  MCTS_NESTING: 159,
  MANIFEST: 200,
  PREFIX_INDICATION: 201,
  ANNOTATED_REGIONS: 202,
  SHUTTER_INTERVAL: 205,
} as const;

/** A NAL unit with more messages than this is not read further. */
const MAX_MESSAGES = 1024;

export interface SeiMessage {
  payloadType: number;
  payload: Uint8Array;
}

/** A number as a run of 255s and a last byte. */
function byteRun(io: Coder, value: number): number {
  let sum = 0;
  while (true) {
    const byte = io.u("byte", 8, Math.min(255, value - sum));
    sum += byte;
    if (byte < 255) return sum;
  }
}

/** 7.3.5 */
export function seiMessage(io: Coder, message: SeiMessage): void {
  message.payloadType = io.composite("payloadType", message.payloadType, byteRun);
  const size = io.composite("payloadSize", message.payload.length, byteRun);
  if (size * 8 > io.bitsLeft) {
    const text = `payloadSize is ${size} for payloadType ${message.payloadType}, but ${
      io.bitsLeft >> 3
    } bytes are left.`;
    throw new BitstreamError("payloadSize", text, true);
  }
  message.payload = io.bytes("sei_payload", size, message.payload);
}

const NO_PAYLOAD = new Uint8Array(0);

/**
 * The messages of 7.3.2.4, or of a scalable nesting message. A reader goes on while more than the trailing bits is
 * left, and `messages` keeps those that were read if it fails.
 */
export function seiMessages(io: Coder, messages: SeiMessage[]): void {
  if (!io.reading) return messages.forEach((message) => seiMessage(io, message));
  do {
    if (messages.length === MAX_MESSAGES) {
      throw new BitstreamError("sei_message", `The unit has more than the limit of ${MAX_MESSAGES} messages.`);
    }
    const message = { payloadType: 0, payload: NO_PAYLOAD };
    seiMessage(io, message);
    messages.push(message);
  } while (io.bitsLeft > 8 && !(io instanceof BitReader && io.lastOneBit() <= io.position));
}

/** A payload: the structure, and the bits that end it if it doesn't fill its last byte (D.2.1). */
export function writeSeiPayload(syntax: (io: Coder) => void): Uint8Array {
  const writer = new BitWriter();
  syntax(writer);
  if (writer.position & 7) writer.flag("payload_bit_equal_to_one", 1);
  return writer.toBytes();
}

/** A whole SEI NAL unit. */
export function writeSeiUnit(
  messages: SeiMessage[],
  type: number = Nal.PREFIX_SEI,
  temporalId: number = 0,
): Uint8Array {
  return writeNalUnit(type, (io) => seiMessages(io, messages), temporalId);
}

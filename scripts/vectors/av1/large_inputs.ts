// The inputs that are too large to write in hexadecimal. Running this file writes them beside the AV1 suites.
import { OBU_PADDING, obuOf } from "../../../lib/av1/syntax/obu.ts";
import { KEY, opening, removedAt, schedule, TD } from "./parts.ts";

/** BufferSize of level 2.0 in bytes. */
const BUFFER_BYTES = 1_500_000 / 8;

/** The second frame's group has `bytes` bytes. It arrives in an empty buffer, from two seconds before its removal. */
function filledTo(bytes: number): Uint8Array {
  return opening((w) => {
    const [key, frame] = [w.frame({ ...KEY, ...removedAt(0) }), w.frame(removedAt(3))];
    const paddingHeader = 4;
    const padding = new Uint8Array(bytes - TD.length - frame.length - paddingHeader).fill(0x80, -1);
    return [key, TD, obuOf(OBU_PADDING, padding), frame];
  }, schedule(1, 1, { decoder_buffer_delay: 90_000, encoder_buffer_delay: 90_000 }));
}

export function largeInputs(): Record<string, Uint8Array> {
  return { "buffer-full.obu": filledTo(BUFFER_BYTES), "buffer-overflow.obu": filledTo(BUFFER_BYTES + 1) };
}

if (import.meta.main) {
  for (const [name, bytes] of Object.entries(largeInputs())) Deno.writeFileSync(`vectors/av1/${name}`, bytes);
}

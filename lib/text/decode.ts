import { hasPrefix } from "../bits/bytes.ts";
import { type ByteSource, peek } from "../media/source.ts";
import { InputError } from "../rule/input_error.ts";

/** The limit for a text that is parsed whole: a struct, codeclint.json, a baseline or a vector suite. */
export const MAX_DOCUMENT_SIZE: number = 16 << 20;

/** The encoding that a byte-order mark, or else the zeros of an ASCII first character, stand for. */
export function detectEncoding(head: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" | "utf-32" {
  if (hasPrefix(head, [0xff, 0xfe, 0, 0]) || hasPrefix(head, [0, 0, 0xfe, 0xff])) return "utf-32";
  if (hasPrefix(head, [0xff, 0xfe]) || (head[0] > 0 && head[1] === 0)) return "utf-16le";
  if (hasPrefix(head, [0xfe, 0xff]) || (head[0] === 0 && head[1] > 0)) return "utf-16be";
  return "utf-8";
}

/** Decodes a text as people save it, piece by piece. Bytes that are not valid in its encoding become U+FFFD. */
export async function* textChunks(input: ByteSource): AsyncGenerator<string> {
  const { head, source } = await peek(input, 4);
  const encoding = detectEncoding(head);
  if (encoding === "utf-32") throw new InputError("The text is in UTF-32. Save it as UTF-8 or UTF-16.");
  const decoder = new TextDecoder(encoding);
  const buffer = new Uint8Array(Math.min(1 << 16, (source.size ?? Infinity) + 1));
  for (let position = 0, count; (count = await source.read(buffer, position)) > 0; position += count) {
    yield decoder.decode(buffer.subarray(0, count), { stream: true });
  }
  yield decoder.decode();
}

/** Decodes a whole text, and refuses one of more than `limit` bytes. */
export async function readText(source: ByteSource, limit: number = MAX_DOCUMENT_SIZE): Promise<string> {
  const tooLarge = (): InputError => new InputError(`The text is larger than the limit of ${limit >> 20} MiB.`);
  if ((source.size ?? 0) > limit) throw tooLarge();
  let text = "";
  for await (const chunk of textChunks(source)) {
    text += chunk;
    if (text.length > limit) throw tooLarge();
  }
  return text;
}

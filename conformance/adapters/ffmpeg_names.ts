// Where trace_headers names or cuts a field otherwise than codeclint, which follows the standards.

/** One line of the trace. `bits` is the code as it was read, in binary digits. */
export interface TraceLine {
  name: string;
  bits: string;
  value: number;
}

export interface Field {
  name: string;
  value: number | string;
}

/** codeclint's name by FFmpeg's, without subscripts. */
const HEVC_NAMES = new Map(Object.entries({
  matrix_coefficients: "matrix_coeffs",
  scaling_list_delta_coeff: "scaling_list_delta_coef",
  extension_data: "extension_data_flag",
  chroma_offset_l0: "delta_chroma_offset_l0",
  chroma_offset_l1: "delta_chroma_offset_l1",
  last_payload_type_byte: "payloadType",
  last_payload_size_byte: "payloadSize",
}));
const AV1_NAMES = new Map<string, string>(Object.entries({}));

/** Lines that are only a piece of a field that is also given whole, or padding, which codeclint shows as no field. */
const PIECES = new Set([
  "rbsp_stop_one_bit",
  "rbsp_alignment_zero_bit",
  "bit_equal_to_one",
  "bit_equal_to_zero",
  "hash_type",
  "picture_crc",
  "picture_checksum",
  "ff_byte",
  "leb128_byte",
  "payload_byte",
  "user_data_payload_byte",
  "itu_t_t35_payload_byte",
  "uuid_iso_iec_11578",
  "picture_md5",
]);

/** The lines of one unit as codeclint's fields, with FFmpeg's subscripts. */
export function ourFields(lines: readonly TraceLine[]): Field[] {
  const names = lines[0].name === "forbidden_zero_bit" ? HEVC_NAMES : AV1_NAMES;
  const fields: Field[] = [];
  let carried = 0;
  lines.forEach(({ name, bits, value }, k) => {
    const base = withoutSubscripts(name);
    const last = fields.at(-1);
    if (base === "ff_byte") carried += value;
    if (PIECES.has(base)) return;
    // FFmpeg reads a field of more than 32 bits in two.
    if (/reserved_zero_\d\dbits/.test(name) && last?.name === name) {
      last.value = Number(last.value) * 2 ** bits.length + value;
      return;
    }
    fields.push({ name: (names.get(base) ?? base) + name.slice(base.length), value: carried + value });
    if (base === "last_payload_size_byte") fields.push(...bytesFrom(lines, k + 1, carried + value, "sei_payload"));
    carried = 0;
  });
  return fields;
}

/** The next `count` bytes as one field, put together from the bits of the lines; nothing if the trace ends first. */
function bytesFrom(lines: readonly TraceLine[], from: number, count: number, name: string): Field[] {
  let bits = "";
  for (let k = from; k < lines.length && bits.length < 8 * count; k++) bits += lines[k].bits;
  if (count === 0 || bits.length < 8 * count) return [];
  return [{ name, value: bits.slice(0, 8 * count).replace(/.{4}/g, (digits) => parseInt(digits, 2).toString(16)) }];
}

export function withoutSubscripts(name: string): string {
  const at = name.indexOf("[");
  return at < 0 ? name : name.slice(0, at);
}

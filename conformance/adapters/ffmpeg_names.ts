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

const table = <T>(entries: Record<string, T>): ReadonlyMap<string, T> => new Map(Object.entries(entries));

/** codeclint's name by FFmpeg's, without subscripts. An empty name leaves the line out. */
const HEVC_NAMES = table({
  chroma_offset_l0: "delta_chroma_offset_l0",
  chroma_offset_l1: "delta_chroma_offset_l1",
  intra_boundary_filtering_disable_flag: "intra_boundary_filtering_disabled_flag",
  last_payload_size_byte: "payloadSize",
  last_payload_type_byte: "payloadType",
  matrix_coefficients: "matrix_coeffs",
  pps_num_palette_predictor_initializer: "pps_num_palette_predictor_initializers",
  pps_palette_predictor_initializer_present_flag: "pps_palette_predictor_initializers_present_flag",
  pps_palette_predictor_initializers: "pps_palette_predictor_initializer",
  scaling_list_delta_coeff: "scaling_list_delta_coef",
  sps_num_palette_predictor_initializer_minus1: "sps_num_palette_predictor_initializers_minus1",
  sps_palette_predictor_initializer_present_flag: "sps_palette_predictor_initializers_present_flag",
  sps_palette_predictor_initializers: "sps_palette_predictor_initializer",
  // Padding, which codeclint shows as no field.
  bit_equal_to_one: "",
  bit_equal_to_zero: "",
  rbsp_alignment_zero_bit: "",
  rbsp_stop_one_bit: "",
  // Parts of payloadType, payloadSize and sei_payload.
  ff_byte: "",
  hash_type: "",
  itu_t_t35_country_code: "",
  itu_t_t35_payload_byte: "",
  payload_byte: "",
  picture_checksum: "",
  picture_crc: "",
  picture_md5: "",
  user_data_payload_byte: "",
  uuid_iso_iec_11578: "",
});

const AV1_NAMES = table({
  delta_frame_id_minus1: "delta_frame_id_minus_1",
  golden_frame_idx: "gold_frame_idx",
  tile_size_bytes_minus1: "tile_size_bytes_minus_1",
  // Padding.
  obu_padding_byte: "",
  trailing_one_bit: "",
  trailing_zero_bit: "",
  // The parts of a leb128() value, and the sum of the subexp fields.
  gm_params: "",
  leb128_byte: "",
});

/** FFmpeg reads these flags as one number. The first name is that of the first flag, and the last that of the rest. */
const FLAG_RUNS = table({
  lr_unit_shift: ["lr_unit_shift", "lr_unit_extra_shift"],
  subexp_more_bits: ["subexp_more_bits"],
  tile_cols_log2: ["increment_tile_cols_log2"],
  tile_rows_log2: ["increment_tile_rows_log2"],
  tx_mode: ["tx_mode_select"],
});

/** Data that each side cuts into pieces of its own size. It is compared as binary digits. */
const BIT_STRINGS = new Set(["extension_data", "frame_header_copy", "itu_t_t35_payload_bytes", "zero_bit"]);

/** The lines of one unit as codeclint's fields, with FFmpeg's subscripts. */
export function ourFields(lines: readonly TraceLine[]): Field[] {
  const names = lines[0].name === "forbidden_zero_bit" ? HEVC_NAMES : AV1_NAMES;
  const fields: Field[] = [];
  let carried = 0;
  lines.forEach(({ name, bits, value }, k) => {
    const base = withoutSubscripts(name);
    // "delta_q_y_dc.delta_coded" is a delta_coded.
    const ours = names.get(base) ?? base.slice(base.indexOf(".") + 1);
    const [flags, last] = [FLAG_RUNS.get(base), fields.at(-1)];
    if (base === "ff_byte") carried += value;
    if (ours === "" || addBitString(fields, ours, () => bits)) return;
    if (flags) fields.push(...Array.from(bits, (bit, i) => ({ name: flags[i] ?? flags.at(-1), value: Number(bit) })));
    // FFmpeg reads a field of more than 32 bits in two.
    else if (last?.name === name && /_zero_\d\dbits/.test(name)) {
      last.value = Number(last.value) * 2 ** bits.length + value;
    } else fields.push({ name: ours + name.slice(base.length), value: carried + value });
    if (ours === "payloadSize") fields.push(...bytesFrom(lines, k + 1, carried + value, "sei_payload"));
    carried = 0;
  });
  return fields;
}

/** If `name` is that of a bit string, adds a piece to the string and gives true. */
export function addBitString(fields: Field[], name: string, digits: () => string): boolean {
  if (!BIT_STRINGS.has(name)) return false;
  const last = fields.at(-1);
  if (last?.name === name) last.value += digits();
  else fields.push({ name, value: digits() });
  return true;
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

// Code points of ITU-T H.273. A value that is missing here is reserved.

export const PRIMARIES_NAMES: Readonly<Record<number, string>> = {
  1: "BT.709",
  2: "unspecified",
  4: "BT.470 M",
  5: "BT.601 625",
  6: "BT.601 525",
  7: "ST 240",
  8: "film",
  9: "BT.2020",
  10: "XYZ",
  11: "DCI-P3",
  12: "P3-D65",
  22: "EBU 3213",
};

export const TRANSFER_NAMES: Readonly<Record<number, string>> = {
  1: "BT.709",
  2: "unspecified",
  4: "gamma 2.2",
  5: "gamma 2.8",
  6: "BT.601",
  7: "ST 240",
  8: "linear",
  9: "log 100:1",
  10: "log 316:1",
  11: "xvYCC",
  12: "BT.1361",
  13: "sRGB",
  14: "BT.2020 10-bit",
  15: "BT.2020 12-bit",
  16: "PQ",
  17: "ST 428",
  18: "HLG",
};

export const MATRIX_NAMES: Readonly<Record<number, string>> = {
  0: "identity",
  1: "BT.709",
  2: "unspecified",
  4: "FCC",
  5: "BT.601 625",
  6: "BT.601 525",
  7: "ST 240",
  8: "YCgCo",
  9: "BT.2020 NCL",
  10: "BT.2020 CL",
  11: "ST 2085",
  12: "chromaticity NCL",
  13: "chromaticity CL",
  14: "ICtCp",
  15: "IPT-C2",
  16: "YCgCo-Re",
  17: "YCgCo-Ro",
};

/** A code point with its name: "16 (PQ)". */
export function describeCodePoint(names: Readonly<Record<number, string>>, code: number): string {
  return `${code} (${names[code] ?? "reserved"})`;
}

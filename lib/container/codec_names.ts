const NAMES: readonly (readonly [pattern: RegExp, name: string])[] = [
  [/^(avc[1-4]|dva[v1]|V_MPEG4\/ISO\/AVC)$/, "H.264"],
  [/^(vv[ci]1|V_MPEGI\/ISO\/VVC)$/, "H.266"],
  [/^(vp08|V_VP8)$/, "VP8"],
  [/^(vp09|V_VP9)$/, "VP9"],
  [/^(mp4v|V_MPEG4\/ISO\/A?S?P)$/, "MPEG-4 Visual"],
  [/^(m[12]v1|V_MPEG[12])$/, "MPEG-1 or MPEG-2 video"],
  [/^(ap(c[hnso]|4[hx])|V_PRORES)$/, "ProRes"],
  [/^(jpeg|mjp[ab]|V_MJPEG)$/, "Motion JPEG"],
  [/^(lh[ve]1)$/, "an upper layer of layered video"],
  [/^(hvt[1-3])$/, "a tile track"],
  [/^V_MS\/VFW\/FOURCC$/, "video in the AVI compatibility mode"],
];

/** A codec that is not checked, in words, from its MP4 sample entry type or Matroska codec ID: "H.264 (avc1)". */
export function foreignCodecName(id: string): string {
  const name = NAMES.find(([pattern]) => pattern.test(id))?.[1] ?? "another codec";
  return `${name} (${id.slice(0, 40)})`;
}

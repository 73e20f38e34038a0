// SKELETON
export function sniffAv1(_head: Uint8Array): "obu" | "av1-annexb" | undefined {
  return undefined;
}

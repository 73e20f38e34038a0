// The codec strings that name Dolby Vision and HDR10+ in a manifest.
import { DOLBY_ENTRY_TYPES } from "../dovi/rules/record.ts";
import type { StreamReport } from "./report.ts";

/** The compatibility brands, by dv_bl_signal_compatibility_id. */
export const DOLBY_BRANDS: Readonly<Record<string, string | undefined>> = { 1: "db1p", 2: "db2g", 4: "db4h" };

/** "dvh1.08.01": the type is followed by the profile and level of Dolby Vision, not by those of the codec. */
export function dolbyCodecString(type: string, profile: number | string, level: number | string): string {
  return [type, ...[profile, level].map((value) => String(value).padStart(2, "0"))].join(".");
}

/**
 * The value of SUPPLEMENTAL-CODECS: what a stream offers beyond its own codec string. Dolby Vision is in it only where
 * other players can show the base layer, and its level is known.
 */
export function supplementalCodecs({ codecString, profiles }: StreamReport): string | undefined {
  const twin = DOLBY_ENTRY_TYPES[codecString?.slice(0, 4) ?? ""];
  if (!twin) return;
  const formats: string[] = [];
  const dovi = profiles.find(({ standard }) => standard === "dovi");
  const [profile, compatibilityId] = dovi?.profile.split(".") ?? [];
  const brand = DOLBY_BRANDS[compatibilityId];
  if (brand && dovi?.level) formats.push(`${dolbyCodecString(twin, profile, dovi.level)}/${brand}`);
  if (profiles.some(({ standard }) => standard === "hdr10plus")) formats.push(`${codecString}/cdm4`);
  return formats.join(",") || undefined;
}

import type { HlsPackage } from "../hls/read.ts";
import type { Package } from "../model.ts";
import type { Measurements } from "../segments/measured.ts";
import { ACCESS_RULES, iFrameRange } from "./access.ts";
import { BANDWIDTH_RULES } from "./bandwidth.ts";
import { CODECS_RULES } from "./codecs.ts";
import { HDR_RULES } from "./hdr.ts";
import { PICTURE_RULES } from "./picture.ts";
import { lenders, type Offered, offered } from "./subject.ts";
import { SWITCHING_RULES } from "./switching.ts";
import { TIME_RULES } from "./times.ts";

const OFFER_RULES = [...CODECS_RULES, ...HDR_RULES, ...PICTURE_RULES, ...BANDWIDTH_RULES];

/** Holds what the manifests say to what was measured. */
export function checkPackage({ format, offers, sets }: Package, all: Measurements): Offered[] {
  for (const [{ findings }, measured] of all) {
    findings.check([...TIME_RULES, ...ACCESS_RULES], measured);
    for (const lender of lenders(measured, all)) findings.check([iFrameRange], { frames: measured, lender });
  }
  for (const { renditions, aligned } of sets) {
    const [model, ...others] = renditions.map((rendition) => all.get(rendition)!).filter(({ videos }) =>
      videos.length > 0
    );
    for (const measured of others) {
      measured.rendition.findings.check(SWITCHING_RULES, { format, aligned, measured, model });
    }
  }
  return offers.map((offer) => {
    const subject = offered(offer, all);
    offer.findings.check(OFFER_RULES, subject);
    return subject;
  });
}

export async function checkAppleItems(hls: HlsPackage, all: Measurements, offers: Offered[]): Promise<void> {
  const { APPLE_PACKAGE_RULES, APPLE_PLAYLIST_RULES } = await import("./apple.ts");
  const { multivariant, playlists, findings } = hls;
  const model = offers.find(({ isVideo, offer }) => isVideo && offer.renditions[0].kind === "main")?.measured[0];
  for (const playlist of playlists) {
    playlist.rendition.findings.check(APPLE_PLAYLIST_RULES, {
      ...playlist,
      measured: all.get(playlist.rendition)!,
      model,
    });
  }
  if (multivariant) findings.check(APPLE_PACKAGE_RULES, { multivariant, offers });
  else findings.skip("target", "apple-hls: bandwidths and the set of variants", "They need the multivariant playlist.");
}

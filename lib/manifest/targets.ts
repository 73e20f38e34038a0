// What a required target says of a whole package. Each rendition's video has been held to it already.
import { NEEDS_PLAYLISTS } from "../validate/targets/definitions.ts";
import { parseTarget } from "../validate/targets/parse.ts";
import { applicable, verified } from "../validate/targets/rules/general.ts";
import type { Package } from "./model.ts";
import type { Measured } from "./segments/measured.ts";
import { APPLE_HLS } from "./sources.ts";

/** `hasAppleItems` says that the items on playlists were checked. */
export function settleTargets(
  names: readonly string[],
  { findings, at }: Package,
  all: readonly Measured[],
  hasAppleItems: boolean,
): void {
  const covered = `${APPLE_HLS}: ${NEEDS_PLAYLISTS[0]}`;
  if (hasAppleItems) {
    for (const measured of all) measured.notChecked = measured.notChecked.filter(({ what }) => what !== covered);
  }
  const unread = all.find(({ rendition, hasUnread, streams }) =>
    rendition.kind === "main" && hasUnread && streams.length === 0
  );
  for (const target of names.map(parseTarget)) {
    if (unread) {
      const subject = { target, what: `the video of ${unread.rendition.name}`, why: "Its segments were not read." };
      verified.check(subject, (violation) => findings.add(verified, at, violation));
    } else if (all.every(({ streams }) => streams.length === 0) && !(hasAppleItems && target.name === APPLE_HLS)) {
      applicable.check(
        { target, subject: "a package without HEVC or AV1" },
        (violation) => findings.add(applicable, at, violation),
      );
    }
  }
}

// What RFC 8216 6.2.4 asks of all the media playlists of a package.
import type { Rendition } from "../model.ts";
import { seconds } from "../words.ts";
import type { MediaPlaylist } from "./media.ts";
import { playlistsAgree } from "./rules.ts";

export function lengthOf({ segments }: Rendition): number {
  return segments.reduce((sum, { duration }) => sum + duration, 0);
}

/** Compares each playlist with the first that has the main content. */
export function checkAgreement(playlists: readonly MediaPlaylist[]): void {
  const model = playlists.find(({ rendition }) => rendition.kind === "main");
  if (!model) return;
  const [modelLength, modelBreaks] = [lengthOf(model.rendition), discontinuities(model.rendition)];
  for (const { rendition, tags } of playlists) {
    const compare = (field: string, tag: string, own: string | number, other: string | number): void => {
      if (own === other) return;
      const message = `The ${field} is ${own}, but that of ${model.rendition.name} is ${other}.`;
      const at = { ...rendition.at, line: tags.get(tag)?.line ?? 1 };
      rendition.findings.add(playlistsAgree, at, { field, message });
    };
    const [type, modelType] = [tags, model.tags].map((tags) => tags.get("EXT-X-PLAYLIST-TYPE")?.value ?? "not given");
    compare("playlist type", "EXT-X-PLAYLIST-TYPE", type, modelType);
    const [target, modelTarget] = [rendition, model.rendition].map(({ targetDuration }) => targetDuration?.value);
    const isMain = rendition.kind === "main" || rendition.kind === "audio";
    if (target === undefined || modelTarget === undefined) continue;
    if (isMain || rendition.live) compare("target duration", "EXT-X-TARGETDURATION", target, modelTarget);
    if ([rendition, model.rendition].some(({ live, listed }) => live || !listed)) continue;
    compare("number of discontinuities", "EXT-X-DISCONTINUITY", discontinuities(rendition), modelBreaks);
    const length = lengthOf(rendition);
    if (isMain && Math.abs(length - modelLength) > Math.max(1, target, modelTarget)) {
      compare("length", "EXT-X-ENDLIST", seconds(length), seconds(modelLength));
    }
  }
}

function discontinuities({ segments }: Rendition): number {
  return segments.filter(({ discontinuity }, i) => discontinuity && i > 0).length;
}

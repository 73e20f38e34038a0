// Worst cases of playlists and MPDs. All their files exist, and have the same content.
import { toSource } from "../../../lib/media/source.ts";
import { validateManifest } from "../../../mod.ts";
import {
  AUDIO,
  mpd,
  playlist,
  representation,
  template,
  transportSegments,
  xml,
} from "../../vectors/manifest/build.ts";
import type { WorstCase, WorstCases } from "./case.ts";

const LIMIT = /limit/;
const SOUND = { mimeType: "audio/mp4", codecs: "ac-3" };

function manifest(text: (size: number) => string, limit?: RegExp, content: string | Uint8Array = AUDIO): WorstCase {
  const bytesOf = (data: string | Uint8Array): Uint8Array =>
    typeof data === "string" ? new TextEncoder().encode(data) : data;
  return {
    limit,
    async run(size): Promise<unknown> {
      const [own, other] = [text(Math.min(size, 15 << 20)), content].map(bytesOf);
      const { reason, findings } = await validateManifest("m", (uri) => toSource(uri === "m" ? own : other));
      return reason ?? findings.map(({ message }) => message);
    },
  };
}

const filling = (piece: string, size: number): string => piece.repeat(size / piece.length);
const numbered = (make: (k: number) => string, size: number): string =>
  Array.from({ length: size / make(size).length }, (_, k) => make(k)).join("");
const media = (lines: string): string => playlist("#EXT-X-TARGETDURATION:1", lines);
const inSet = (...children: string[]): string => mpd({}, xml("Period", {}, xml("AdaptationSet", {}, ...children)));

export const MANIFEST_CASES: WorstCases = {
  "HLS: very short segments": manifest((size) =>
    media(filling("#EXTINF:0.00000000001,\na.aac\n", Math.min(size, 12 << 20)))
  ),
  "HLS: a discontinuity before each segment": manifest(
    () => media("#EXT-X-DISCONTINUITY\n#EXTINF:1,\na.ts\n".repeat(6000)),
    undefined,
    transportSegments()["1.ts"],
  ),
  "HLS: an init segment for each segment": manifest((size) =>
    media(numbered((k) => `#EXT-X-MAP:URI="${k}"\n#EXTINF:1,\na\n`, size))
  ),
  "HLS: a key for each segment": manifest((size) =>
    media(numbered((k) => `#EXT-X-KEY:METHOD=AES-128,URI="${k}"\n#EXTINF:1,\na\n`, size))
  ),
  "HLS: one long attribute list": manifest((size) => media(`#EXT-X-KEY:${numbered((k) => `A${k}=1,`, size)}`)),
  "HLS: white space in a tag": manifest((size) =>
    media(`#EXT-X-KEY:${filling(" ", size / 2)}A${filling(" ", size / 2)}B`)
  ),
  "HLS: blank lines": manifest((size) => media(filling(" \n", size))),
  "HLS: unknown tags": manifest((size) => media(numbered((k) => `#EXT-X-${k}\n`, size))),
  "HLS: variant streams": manifest(
    (size) => playlist(numbered((k) => `#EXT-X-STREAM-INF:BANDWIDTH=1\n${k}\n`, size)),
    LIMIT,
  ),
  "HLS: each variant stream with each audio rendition": manifest(
    () =>
      playlist(
        numbered((k) => `#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="${k}",URI="a${k}"\n`, 50_000),
        numbered((k) => `#EXT-X-STREAM-INF:BANDWIDTH=1,AUDIO="a"\n${k}\n`, 45_000),
      ),
    undefined,
    media(""),
  ),
  "DASH: a template for years": manifest(() => inSet(representation({}, template({}, { d: 1, r: 2 ** 31 }))), LIMIT),
  "DASH: a template up to the limit": manifest(() => inSet(representation(SOUND, template({}, { d: 1, r: 499_999 })))),
  "DASH: one timeline for many Representations": manifest(
    () =>
      inSet(template({}, ...new Array(5000).fill({ d: 1 })), numbered((id) => xml("Representation", { id }), 30_000)),
    LIMIT,
  ),
  "DASH: deep elements": manifest((size) => mpd({}, filling("<a>", size)), LIMIT),
  "DASH: many elements": manifest((size) => mpd({}, filling("<a/>", size)), LIMIT),
  "DASH: many attributes": manifest((size) => mpd({}, `<a ${numbered((k) => `a${k}="" `, size)}/>`)),
  "DASH: many descriptors": manifest((size) =>
    inSet(
      filling('<SupplementalProperty schemeIdUri="a" value="..............................."/>', size),
      representation(SOUND),
    )
  ),
  "DASH: comments that never end": manifest((size) => mpd({}, filling("<!--", size))),
  "DASH: entities": manifest(() => `<!DOCTYPE MPD [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]>${mpd({ id: "&b;" })}`),
};

// Fills the model from a playlist and from those that it names.
import { type Document, mapAtOnce, type PackageFiles } from "../files.ts";
import type { Location } from "../location.ts";
import type { Offer, Package, Place, Rendition } from "../model.ts";
import { uniqueNames } from "../words.ts";
import { checkAgreement } from "./agreement.ts";
import { type MediaPlaylist, readMediaPlaylist } from "./media.ts";
import { groupOf, I_FRAME_STREAM, type Multivariant, readMultivariant } from "./multivariant.ts";
import { Playlist } from "./playlist.ts";
import { playlistKind } from "./rules.ts";
import type { Entry } from "./tags.ts";

export interface HlsPackage extends Package {
  multivariant?: Multivariant;
  playlists: MediaPlaylist[];
}

const PLAYLISTS_AT_ONCE = 8;
const KINDS: Readonly<Record<string, Rendition["kind"]>> = { VIDEO: "main", AUDIO: "audio", SUBTITLES: "text" };

/** A media playlist that a multivariant playlist names, and the first tag that does. */
interface Named {
  location: Location;
  tag: Entry;
  rendition: Rendition;
}

export async function readHls(document: Document, files: PackageFiles): Promise<HlsPackage> {
  const findings = files.findings();
  const playlist = new Playlist(document, files, findings);
  const at = playlist.at(1);
  const result: HlsPackage = { format: "hls", at, findings, renditions: [], offers: [], sets: [], playlists: [] };
  if (playlist.kind === "media") {
    const rendition = emptyRendition(document.source.replace(/.*[/\\]/, ""), "main", at, files);
    return { ...result, renditions: [rendition], playlists: [readMediaPlaylist(playlist, rendition)] };
  }
  const multivariant = result.multivariant = readMultivariant(playlist);
  const named = new Map<string, Named>();
  const folder = document.source.replace(/[^/\\]*$/, "");
  const unique = uniqueNames();
  const renditionOf = (tag: Entry, reference: string | undefined, kind: Rendition["kind"]): Rendition[] => {
    if (reference === undefined) return [];
    const location = playlist.locate(reference);
    if (!named.has(location.uri)) {
      const shown = files.shown(location);
      const name = unique(shown.startsWith(folder) ? shown.slice(folder.length) : shown);
      named.set(location.uri, { location, tag, rendition: emptyRendition(name, kind, playlist.at(tag.line), files) });
    }
    return [named.get(location.uri)!.rendition];
  };
  // Variant streams come first, so that the report has their order.
  const own = multivariant.variants.map(({ tag, reference }) => renditionOf(tag, reference, "main"));
  const members = new Map<Entry, Rendition[]>();
  for (const tag of [...multivariant.groups.values()].flat()) {
    const kind = KINDS[tag.attributes.get("TYPE")!];
    members.set(tag, kind ? renditionOf(tag, tag.attributes.get("URI"), kind) : []);
    for (const rendition of members.get(tag)!) rendition.kind = kind;
  }
  const offerName = uniqueNames();
  multivariant.variants.forEach(({ tag }, i) => {
    if (own[i].length === 0) return;
    const group = (type: string): Rendition[] => groupOf(multivariant, tag, type).flatMap((tag) => members.get(tag)!);
    const companions = tag.name === I_FRAME_STREAM ? [] : [group("AUDIO"), group("SUBTITLES")];
    const renditions = [...new Set([...own[i], ...group("VIDEO")])];
    result.offers.push({ ...offerOf(playlist, tag, offerName(own[i][0].name)), renditions, companions });
  });

  const read = await mapAtOnce([...named.values()], PLAYLISTS_AT_ONCE, (entry) => readNamed(entry, playlist));
  result.playlists = read.filter((media) => media !== undefined);
  result.renditions = [...named.values()].map(({ rendition }) => rendition);
  result.sets = [{ renditions: result.renditions.filter(({ kind }) => kind === "main") }];
  checkAgreement(result.playlists);
  return result;
}

async function readNamed({ location, tag, rendition }: Named, parent: Playlist): Promise<MediaPlaylist | undefined> {
  const { files } = parent;
  const document = await files.openDocument(location);
  rendition.listed = false;
  if (typeof document === "string") {
    return void files.explain(document, location, "playlist", rendition.findings, rendition.at);
  }
  const playlist = new Playlist(document, files, rendition.findings, parent);
  const wrongKind = (what: string): void =>
    rendition.findings.add(playlistKind, parent.at(tag.line), { field: "URI", message: `${document.source} ${what}.` });
  if (!playlist.hasTags) return void wrongKind("is no playlist");
  if (playlist.kind !== "media") return void wrongKind("is a multivariant playlist; it must be a media playlist");
  rendition.listed = true;
  rendition.at = playlist.at(1);
  const media = readMediaPlaylist(playlist, rendition);
  const independent = parent.first.get("EXT-X-INDEPENDENT-SEGMENTS");
  if (independent) rendition.access ??= { value: 2, name: independent.name, at: parent.at(independent.line) };
  if (tag.name === I_FRAME_STREAM && rendition.kind !== "i-frames") {
    wrongKind("is named as an I-frame playlist, but has no EXT-X-I-FRAMES-ONLY");
    rendition.kind = "i-frames";
  }
  return media;
}

function emptyRendition(name: string, kind: Rendition["kind"], at: Place, files: PackageFiles): Rendition {
  const findings = files.findings(name);
  return {
    name,
    kind,
    at,
    findings,
    segments: [],
    listed: true,
    live: false,
    loose: { start: 0, end: 0 },
    timing: "EXTINF",
  };
}

function offerOf(playlist: Playlist, tag: Entry, name: string): Omit<Offer, "renditions" | "companions"> {
  const list = (text: string): string[] => text.split(",").map((item) => item.trim()).filter(Boolean);
  return {
    name,
    format: "hls",
    at: playlist.at(tag.line),
    findings: playlist.files.findings(name),
    codecs: playlist.stated(tag, "CODECS", list),
    supplements: playlist.stated(
      tag,
      "SUPPLEMENTAL-CODECS",
      (text) => list(text).map((item) => item.split("/")).map(([codec, ...brands]) => ({ codec, brands })),
    ),
    range: playlist.stated(tag, "VIDEO-RANGE", String),
    colour: {},
    resolution: playlist.stated(tag, "RESOLUTION", (text) => {
      const [width, height] = text.split("x").map(Number);
      return { width, height };
    }),
    frameRate: playlist.stated(tag, "FRAME-RATE", Number),
    bandwidth: playlist.stated(tag, "BANDWIDTH", Number),
    averageBandwidth: playlist.stated(tag, "AVERAGE-BANDWIDTH", Number),
  };
}

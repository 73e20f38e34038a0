// Reads the tags of a multivariant playlist, and checks how they fit together.
import { excerpt } from "../location.ts";
import type { Playlist } from "./playlist.ts";
import * as rules from "./rules.ts";
import type { Entry } from "./tags.ts";

export interface Variant {
  /** EXT-X-STREAM-INF or EXT-X-I-FRAME-STREAM-INF. */
  tag: Entry;
  reference: string | undefined;
}

export interface Multivariant {
  playlist: Playlist;
  variants: Variant[];
  /** The EXT-X-MEDIA tags, by their TYPE and GROUP-ID. */
  groups: Map<string, Entry[]>;
}

export const I_FRAME_STREAM = "EXT-X-I-FRAME-STREAM-INF";
const GROUP_TYPES = ["VIDEO", "AUDIO", "SUBTITLES", "CLOSED-CAPTIONS"];

/** The EXT-X-MEDIA tags of the group that a variant stream names with the attribute `type`. */
export function groupOf({ groups }: Multivariant, { attributes }: Entry, type: string): Entry[] {
  return attributes.get(type) === undefined ? [] : groups.get(`${type} ${attributes.get(type)}`) ?? [];
}

export function readMultivariant(playlist: Playlist): Multivariant {
  const result: Multivariant = { playlist, variants: [], groups: new Map() };
  let waiting: Entry | undefined;
  const lacksUri = (): void =>
    waiting && playlist.report(rules.required, waiting.line, "URI line", "EXT-X-STREAM-INF has no URI line after it.");
  for (const entry of playlist.entries()) {
    const { name, line, attributes } = entry;
    if (name === "EXT-X-STREAM-INF" || name === I_FRAME_STREAM || name === "EXT-X-MEDIA") {
      playlist.files.budget.rendition();
    }
    if (name === "") {
      if (waiting) result.variants.push({ tag: waiting, reference: entry.value });
      else playlist.report(rules.required, line, "EXT-X-STREAM-INF", "The URI line has no EXT-X-STREAM-INF before it.");
      waiting = undefined;
    } else if (name === "EXT-X-STREAM-INF") {
      lacksUri();
      waiting = entry;
    } else if (name === I_FRAME_STREAM) result.variants.push({ tag: entry, reference: attributes.get("URI") });
    else if (name === "EXT-X-MEDIA") addMedia(result, entry);
    else if (name === "EXT-X-SESSION-DATA" && attributes.has("VALUE") === attributes.has("URI")) {
      playlist.report(rules.attributeConflict, line, "VALUE", `${name} must have either VALUE or URI.`);
    } else if (name === "EXT-X-SESSION-KEY" && attributes.get("METHOD") === "NONE") {
      playlist.report(rules.attributeConflict, line, "METHOD", `${name} can't have METHOD=NONE.`);
    }
  }
  lacksUri();
  playlist.checkVersion();
  if (!playlist.first.has("EXT-X-STREAM-INF") && !playlist.first.has(I_FRAME_STREAM)) {
    playlist.report(rules.empty, 1, "EXT-X-STREAM-INF", "The playlist has no variant stream.");
  }
  checkGroupNames(result);
  return result;
}

function addMedia({ playlist, groups }: Multivariant, tag: Entry): void {
  const { attributes, line } = tag;
  const type = attributes.get("TYPE");
  if (type === undefined) return;
  const conflict = (name: string, message: string): void =>
    playlist.report(rules.attributeConflict, line, name, message);
  const needed = { SUBTITLES: "URI", "CLOSED-CAPTIONS": "INSTREAM-ID" }[type];
  if (needed && !attributes.has(needed)) {
    playlist.report(rules.required, line, needed, `EXT-X-MEDIA of TYPE=${type} has no ${needed}.`);
  }
  const barred = [
    type === "CLOSED-CAPTIONS" && "URI",
    type !== "SUBTITLES" && "FORCED",
    type !== "AUDIO" && "CHANNELS",
  ];
  for (const name of barred) {
    if (name && attributes.has(name)) conflict(name, `EXT-X-MEDIA of TYPE=${type} can't have ${name}.`);
  }
  const isDefault = ({ attributes }: Entry): boolean => attributes.get("DEFAULT") === "YES";
  if (isDefault(tag) && attributes.get("AUTOSELECT") === "NO") {
    conflict("AUTOSELECT", "With DEFAULT=YES, AUTOSELECT must be YES.");
  }
  if (attributes.get("INSTREAM-ID")?.startsWith("SERVICE")) playlist.needs(7, "INSTREAM-ID", line);

  const key = `${type} ${attributes.get("GROUP-ID")}`;
  const members = groups.get(key) ?? [];
  const namesake = members.find((other) => other.attributes.get("NAME") === attributes.get("NAME"));
  if (namesake && attributes.has("NAME")) {
    conflict("NAME", `Line ${namesake.line} has the same NAME in the same group.`);
  }
  const rival = isDefault(tag) && members.find(isDefault);
  if (rival) conflict("DEFAULT", `Line ${rival.line} has DEFAULT=YES too, in the same group.`);
  members.push(tag);
  groups.set(key, members);
}

function checkGroupNames(multivariant: Multivariant): void {
  const { playlist, variants } = multivariant;
  const streams = variants.map(({ tag }) => tag).filter(({ name }) => name !== I_FRAME_STREAM);
  const hasNoCaptions = ({ attributes }: Entry): boolean => attributes.get("CLOSED-CAPTIONS") === "NONE";
  for (const { tag } of variants) {
    for (const type of tag.name === I_FRAME_STREAM ? ["VIDEO"] : GROUP_TYPES) {
      const id = tag.attributes.get(type);
      if (id === undefined || groupOf(multivariant, tag, type).length > 0) continue;
      if (type === "CLOSED-CAPTIONS" && hasNoCaptions(tag)) continue;
      const message = `${type} is "${excerpt(id)}", but no EXT-X-MEDIA of TYPE=${type} has that GROUP-ID.`;
      playlist.report(rules.group, tag.line, type, message);
    }
  }
  const odd = streams.some(hasNoCaptions) && streams.find((tag) => !hasNoCaptions(tag));
  if (odd) {
    const message = "Another variant stream has CLOSED-CAPTIONS=NONE, so this one must have it too.";
    playlist.report(rules.attributeConflict, odd.line, "CLOSED-CAPTIONS", message);
  }
}

// Applies an EntryPatch to a sample entry.
import { concatBytes } from "../../../bits/bytes.ts";
import { encodeContentLight, encodeMasteringDisplay } from "../../../hdr10/syntax/convert.ts";
import type { Codec } from "../../../media/unit.ts";
import type { Colour } from "../../../media/video_format.ts";
import type { EntryPatch } from "../container.ts";
import { lengthSizeOf } from "../sample.ts";
import { type Box, childrenOf, codeAt, insertChild, newBox, removeChildren } from "./boxes.ts";
import { codeBytes, setUint, uints } from "./fields.ts";
import { unsupported } from "./refusals.ts";

const DOVI_TYPES = ["dvcC", "dvvC", "dvwC"];
/** A new box goes after those that come before it here. So pasp, clap and btrt stay last, as the standard advises. */
const ORDER = ["hvcC", "av1C", ...DOVI_TYPES, "hvcE", "colr", "mdcv", "clli"];
const UNSPECIFIED = 2;
const COLOUR_RANGE_AT = 10;

/** Patches an opened entry, and returns the size of the lengths in its samples. */
export function patchEntry(entry: Box, patch: EntryPatch, codec: Codec, quickTime: boolean): number {
  const { configuration, dovi, enhancementConfiguration, masteringDisplay, contentLight } = patch;
  const recordType = codec === "hevc" ? "hvcC" : "av1C";
  const lengthSize = lengthSizeOf(codec, childrenOf(entry, recordType)[0]?.body ?? configuration);
  if (configuration && lengthSizeOf(codec, configuration) !== lengthSize) {
    throw unsupported("the new hvcC record has another size of NAL unit lengths than the samples");
  }
  entry.type = patch.type ?? entry.type;
  setChild(entry, recordType, configuration);
  setChild(entry, dovi?.type ?? "dvcC", dovi && dovi.bytes, DOVI_TYPES);
  setChild(entry, "hvcE", enhancementConfiguration);
  if (patch.colour) patchColour(entry, patch.colour, quickTime);
  // SmDm and CoLL say the same in another form, and would now contradict it.
  setChild(entry, "mdcv", masteringDisplay && encodeMasteringDisplay(masteringDisplay, "hevc"), ["mdcv", "SmDm"]);
  setChild(entry, "clli", contentLight && encodeContentLight(contentLight), ["clli", "CoLL"]);
  return lengthSize;
}

/** Leaves one box of `type` in place of all those of the `replaced` types, or none if `body` is null. */
function setChild(entry: Box, type: string, body: Uint8Array | null | undefined, replaced: string[] = [type]): void {
  if (body === undefined) return;
  const kept = body && (childrenOf(entry, ...replaced)[0] ?? add(entry, type, body));
  if (kept) Object.assign(kept, { type, body });
  removeChildren(entry, (child) => child !== kept && replaced.includes(child.type));
}

function add(entry: Box, type: string, body: Uint8Array): Box {
  return insertChild(entry, newBox(type, body), ...ORDER.slice(0, ORDER.indexOf(type) + 1));
}

function patchColour(
  entry: Box,
  { primaries, transfer, matrix, fullRange }: Partial<Colour>,
  quickTime: boolean,
): void {
  // Another colr box may hold an ICC profile.
  const boxes = childrenOf(entry, "colr").filter((box) => box.body.length >= 4 && /^ncl[xc]$/.test(codeAt(box, 0)));
  if (boxes.length === 0) {
    const codes = uints("colr", 2, [UNSPECIFIED, UNSPECIFIED, UNSPECIFIED]);
    boxes.push(add(entry, "colr", concatBytes([codeBytes(quickTime ? "nclc" : "nclx"), codes, quickTime ? [] : [0]])));
  }
  for (const box of boxes) {
    [primaries, transfer, matrix].forEach((value, i) => value === undefined || setUint(box, 4 + 2 * i, 2, value));
    // nclc has no range flag, and players take it for limited range.
    if (fullRange === undefined || (!fullRange && codeAt(box, 0) === "nclc")) continue;
    if (box.body.length === COLOUR_RANGE_AT) box.body = concatBytes([box.body, [0]]);
    box.body.set(codeBytes("nclx"));
    setUint(box, COLOUR_RANGE_AT, 1, box.body[COLOUR_RANGE_AT] & 0x7f | (fullRange ? 0x80 : 0));
  }
}

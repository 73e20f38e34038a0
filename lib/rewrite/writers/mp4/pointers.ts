// The boxes that point into the file from outside the sample tables: saio, iloc and "gps ".
import { concatBytes } from "../../../bits/bytes.ts";
import { type Box, childrenOf, codeAt, descendants, leaf, openBox, positionIn } from "./boxes.ts";
import { entryCount, type Fields, flagsOf, MAX_UINT32, setUint, uint, versionedSize } from "./fields.ts";
import type { OffsetMap } from "./offset_map.ts";
import { unsupported } from "./refusals.ts";

/** A saio box. It often points into a senc box beside it, which moves inside the moov or moof box `root`. */
export class AuxiliaryOffsets {
  private readonly at: number;
  private readonly offsets: number[];

  /** `base` is the offset in the source from which its offsets count. */
  constructor(private readonly box: Box, private readonly root: Box, base: number) {
    const at = this.at = flagsOf(box) & 1 ? 16 : 8;
    const size = versionedSize(box);
    this.offsets = Array.from(
      { length: entryCount(box, at - 4, size) },
      (_, i) => base + uint(box, at + size * i, size),
    );
  }

  /** If it grows, so does `root`, which is then placed again. */
  place(map: OffsetMap, newBase: number): void {
    const { box, root, at } = this;
    const offsets = this.offsets.map((offset) => {
      const inside = positionIn(root, offset);
      return (inside === undefined ? map.exact(offset, "saio") : map.at(root.offset) + inside) - newBase;
    });
    if (versionedSize(box) === 4 && offsets.some((offset) => offset > MAX_UINT32)) {
      box.body = concatBytes([[1], box.body.subarray(1, at), new Uint8Array(8 * offsets.length)]);
    }
    const size = versionedSize(box);
    offsets.forEach((offset, i) => setUint(box, at + size * i, size, offset));
  }
}

/** The types that are searched for an iloc box, by the type of their parent. */
const ITEM_PATHS: ReadonlyMap<string, readonly string[]> = new Map([
  ["udta", ["meta", "meco"]],
  ["meco", ["meta"]],
  ["meta", ["iloc"]],
]);

/** The iloc boxes in a box that is not opened. They share its bytes. */
export function itemLocationsIn(box: Box): Box[] {
  if (box.type === "iloc") return [box];
  const wanted = ITEM_PATHS.get(box.type);
  if (!wanted || box.body.length < 8) return [];
  // QuickTime's meta box has no version and flags.
  const { children } = openBox(leaf(box, box.body), box.type === "meta" && codeAt(box, 4) !== "hdlr" ? 4 : 0);
  return children.filter(({ type }) => wanted.includes(type)).flatMap(itemLocationsIn);
}

/** The body of an iloc box with its new offsets. An item may be whole samples of the edited track, and follows them. */
export function placeItems(old: Fields, map: OffsetMap): Uint8Array {
  const box = { type: old.type, body: old.body.slice() };
  const [version, sizes] = [uint(box, 0, 1), uint(box, 4, 2)];
  const [offsetSize, lengthSize, baseSize] = [sizes >> 12, sizes >> 8 & 15, sizes >> 4 & 15];
  const indexSize = version > 0 ? sizes & 15 : 0;
  const idSize = version < 2 ? 2 : 4;
  const extentSize = indexSize + offsetSize + lengthSize;
  for (let items = uint(box, 6, idSize), at = 6 + idSize; items > 0; items--) {
    at += idSize + (version > 0 ? 2 : 0);
    const byFileOffset = version === 0 || (uint(box, at - 2, 2) & 15) === 0;
    if (byFileOffset && uint(box, at, 2) !== 0) {
      throw unsupported("an item in an iloc box refers to another file", "external-samples");
    }
    const base = uint(box, at + 2, baseSize);
    if (byFileOffset) setUint(box, at + 2, baseSize, map.at(base));
    const first = at + 4 + baseSize;
    at = first + uint(box, first - 2, 2) * extentSize;
    for (let field = first + indexSize; byFileOffset && field < at + indexSize; field += extentSize) {
      const [offset, length] = [base + uint(box, field, offsetSize), uint(box, field + offsetSize, lengthSize)];
      const [start, end] = [map.exact(offset, "iloc"), map.exact(offset + length, "iloc")];
      if (length > 0 && start === end) throw unsupported("an item in an iloc box is data that is removed");
      setUint(box, field, offsetSize, start - map.at(base));
      setUint(box, field + offsetSize, lengthSize, end - start);
    }
  }
  return box.body;
}

/** The body of the "gps " box of a dashcam, which lists the offset and the size of each record of its position. */
function placeGpsRecords(old: Fields, map: OffsetMap): Uint8Array {
  const box = { type: old.type, body: old.body.slice() };
  for (let at = 8, left = uint(box, 4); left > 0 && at + 8 <= box.body.length; at += 8, left--) {
    setUint(box, at, 4, map.at(uint(box, at)));
  }
  return box.body;
}

/** The iloc and "gps " boxes in a moov or moof box, as a function that brings them up to date. */
export function pointerPlacer(root: Box): (map: OffsetMap) => void {
  const gps = childrenOf(root, "gps ").filter(({ body }) => body.length >= 8);
  const tables = [...descendants(root).flatMap(itemLocationsIn), ...gps].map((box) => ({
    box,
    old: { type: box.type, body: box.body.slice() },
    place: box.type === "iloc" ? placeItems : placeGpsRecords,
  }));
  return (map) => tables.forEach(({ box, old, place }) => box.body.set(place(old, map)));
}

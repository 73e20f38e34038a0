import { type BoxHeader, required } from "./boxes.ts";
import { uint, versionedSize } from "./fields.ts";
import type { FragmentLog } from "./fragment_log.ts";
import type { Layout } from "./layout.ts";
import type { Movie } from "./movie.ts";
import { itemLocationsIn, placeItems } from "./pointers.ts";
import { damaged } from "./refusals.ts";
import { SegmentIndex } from "./segment_index.ts";
import { readBox } from "./top_level.ts";

/** The top-level boxes that point at later parts and keep their size. They are copied, and patched at the end. */
export class Indexes {
  private readonly headers: BoxHeader[] = [];
  /** The last sidx box is of the dropped track. Undefined before the first. */
  private lastIsDropped: boolean | undefined;

  constructor(private readonly layout: Layout, private readonly movie: Movie, private readonly log: FragmentLog) {}

  /** Takes a sidx, ssix, meta, meco or udta box. */
  async add(header: BoxHeader): Promise<void> {
    const { layout } = this;
    const box = await readBox(layout.out.window, header);
    if (box.type !== "sidx" && box.type !== "ssix") return itemLocationsIn(box).forEach((iloc) => this.keep(iloc));
    if (box.type === "sidx") this.lastIsDropped = uint(box, 4) === this.movie.plan.dropTrack;
    if (this.lastIsDropped === undefined) throw damaged(`the ssix box at byte ${box.offset} follows no sidx box`);
    if (this.lastIsDropped) layout.replace(box.offset, box.end, 0);
    else this.keep(box);
  }

  async patch(): Promise<void> {
    const { layout: { map, out }, movie: { plan, edited }, log } = this;
    let sidx: SegmentIndex | undefined;
    const astray = new Set<number>();
    for (const header of this.headers) {
      const box = await readBox(out.window, header);
      if (box.type === "iloc") box.body = placeItems(box, map);
      else if (box.type === "ssix") sidx!.placeRanges(box, map);
      else {
        sidx = new SegmentIndex(box);
        if (sidx.isAstray(map)) astray.add(uint(box, 4));
        sidx.place(map);
        if ((plan.changesSync || plan.changesTimes) && uint(box, 4) === plan.track) {
          const mdhd = required(required(edited.trak, "mdia"), "mdhd");
          sidx.followMarks(log, uint(mdhd, 4 + 2 * versionedSize(mdhd)));
        }
      }
      await out.patch(box.body, map.at(box.start));
    }
    if (astray.size === 0 || !this.movie.isChanged) return;
    plan.onWarning?.(
      `The index (sidx) of track ${[...astray].join(" and ")} does not point at the starts of fragments, in the ` +
        "input and so in the output. To fix it, remux the file.",
    );
  }

  private keep({ type, offset, start, end, open }: BoxHeader): void {
    this.layout.replace(start, end, end - start);
    this.layout.out.copy(start, end);
    this.headers.push({ type, offset, start, end, open });
  }
}

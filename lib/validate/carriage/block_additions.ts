import { withHdr10Plus } from "../../dovi/rules/stream.ts";
import { Hdr10PlusChecker } from "../../hdr10plus/checker.ts";
import type { CheckContext } from "../../media/checker.ts";
import type { Payload } from "../../media/payload.ts";
import { Picture } from "../../media/picture.ts";
import type { SampleEntry } from "../../media/sample.ts";
import type { StreamReport } from "../report.ts";

/** Checks the HDR10+ messages in Matroska block additions, by the same rules as those in the bitstream. */
export class BlockAdditions {
  private readonly checker: Hdr10PlusChecker;
  /** For each picture of the stream, a copy that has the additions as its T.35 messages. */
  private readonly copies = new WeakMap<Picture, Picture>();
  private reportedDovi = false;

  constructor(private readonly context: CheckContext) {
    this.checker = new Hdr10PlusChecker(context);
  }

  configure(entry: SampleEntry): void {
    this.checker.configure(entry);
  }

  picture(picture: Picture, messages: readonly Payload[] = []): void {
    const copy = Object.assign(new Picture(), picture, { t35: [...messages] });
    this.copies.set(picture, copy);
    this.checker.picture(copy);
    if (picture.hasDovi && copy.hasHdr10Plus && !picture.hasHdr10Plus && !this.reportedDovi) {
      this.reportedDovi = true;
      const message = "The track has Dolby Vision, and HDR10+ in block additions. Some devices then show no picture.";
      this.context.findings.at(picture.offset, picture.index).check(withHdr10Plus, { message });
    }
    picture.hasHdr10Plus ||= copy.hasHdr10Plus;
  }

  output(picture: Picture): void {
    const copy = this.copies.get(picture);
    if (copy) this.checker.output(copy);
  }

  /** Adds the verdict to `stream`, unless the bitstream's own HDR10+ has given one. */
  end(stream: StreamReport): void {
    const { profiles, hdr, series } = this.checker.end();
    if (stream.profiles.some(({ standard }) => standard === "hdr10plus")) return;
    stream.profiles.push(...profiles);
    if (hdr) stream.hdr.push(hdr);
    stream.series?.push(...series);
  }
}

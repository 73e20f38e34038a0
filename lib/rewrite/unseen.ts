import type { SampleTimes } from "../media/sample.ts";
import type { Warnings } from "./warnings.ts";

/** Why a picture is never shown. */
export type Unseen = "leading" | "edit-list" | "cut-into" | "no-output";

const REASONS: Readonly<Record<Unseen, string>> = {
  "leading": "leading pictures whose references are missing",
  "edit-list": "hidden by the edit list",
  "cut-into": "partly hidden by the edit list, so that FFmpeg drops it",
  "no-output": "marked as not for output",
};
/** More ranges than this are of no use in a message. */
const MAX_RANGES = 12;

/** Why the container keeps a sample from a re-encode. */
export function unseenSample(times: SampleTimes | undefined): Unseen | undefined {
  return times?.shown === false ? "edit-list" : times?.startsHidden ? "cut-into" : undefined;
}

/** Follows the entries of an extracted file, to warn of those whose pictures a player or an encoder never gets. */
export class UnseenEntries {
  private entries = 0;
  private count = 0;
  private readonly reasons = new Set<Unseen>();
  private readonly ranges: { first: number; last: number }[] = [];

  /** Takes the next entry of the file. */
  add(unseen: Unseen | undefined): void {
    const index = this.entries++;
    if (!unseen) return;
    this.count++;
    this.reasons.add(unseen);
    const range = this.ranges.at(-1);
    if (range?.last === index - 1) range.last = index;
    else if (this.ranges.length <= MAX_RANGES) this.ranges.push({ first: index, last: index });
  }

  warn(group: "dovi" | "hdr10plus", warnings: Warnings): void {
    const { count, entries, ranges } = this;
    if (count === 0) return;
    const reasons = [...this.reasons].map((reason) => REASONS[reason]).join("; ");
    const effect = ranges[0].first + count < entries
      ? "the metadata would come late"
      : "there would be too much metadata";
    // From the last to the first, since the HDR10+ editor counts each range in what the one before has left.
    const list = ranges.toReversed().map(({ first, last }) => `"${first}-${last}"`).join(", ");
    const remedy = ranges.length > MAX_RANGES || count === entries
      ? ""
      : ` For that use, first run "${group} editor" with { "remove": [${list}] }.`;
    warnings.say(
      `${count} of the ${entries} frames ${count === 1 ? "is" : "are"} never shown (${reasons}). The output has ` +
        `metadata for each frame, so it fits this stream. ` +
        `But a re-encode does not have those frames, and ${effect}.${remedy}`,
    );
  }
}

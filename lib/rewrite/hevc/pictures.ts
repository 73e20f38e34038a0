import { isIrap } from "../../hevc/syntax/nal.ts";
import type { Unit } from "../../media/unit.ts";
import type { Unseen } from "../unseen.ts";
import type { Warnings } from "../warnings.ts";
import type { Boundaries } from "./boundaries.ts";
import { DisplayOrder } from "./display_order.ts";
import { HeaderReader, type SliceReading } from "./headers.ts";

/** Hears of each picture twice: once it is complete, and once its place in display order is known. */
export interface PictureEvents<T> {
  decoded(picture: T, sliceType: number): void;
  displayed(picture: T): void;
}

/** Orders the pictures of an HEVC stream. `T` is what the caller keeps for each. */
export class Pictures<T> {
  /** The picture whose slices came last. */
  current: T | undefined;
  private readonly headers: HeaderReader;
  private readonly order: DisplayOrder<T>;
  private index = -1;

  constructor(private readonly events: PictureEvents<T>, private readonly warnings: Warnings, reading: SliceReading) {
    this.headers = new HeaderReader(warnings, reading);
    this.order = new DisplayOrder((picture) => events.displayed(picture));
  }

  /** Takes the first slice segment of `picture`, which completes the one before. */
  start(picture: T, unit: Unit, at: Boundaries): void {
    this.complete();
    if (isIrap(at.type)) this.order.flush();
    this.current = picture;
    this.index++;
    this.headers.unit(unit, at);
  }

  /** Why a decoder does not output the current picture. */
  get unseen(): Unseen | undefined {
    const { place } = this.headers;
    return place?.skipped ? "leading" : place?.output === false ? "no-output" : undefined;
  }

  /** Takes every other unit. */
  unit(unit: Unit, at: Boundaries): void {
    this.headers.unit(unit, at);
  }

  end(): void {
    this.complete();
    this.headers.end();
    this.order.flush();
  }

  private complete(): void {
    const { current, headers } = this;
    if (current === undefined) return;
    this.current = undefined;
    this.events.decoded(current, headers.sliceType);
    if (!this.order.add(current, headers.poc)) this.warnOfLatePicture();
  }

  private warnOfLatePicture(): void {
    this.warnings.repeated(
      "frames came too late for their place",
      () =>
        `Frame ${this.index} in decoding order comes too late for its picture order count, as after a bad cut. ` +
        "It is treated as the next frame to be shown.",
    );
  }
}

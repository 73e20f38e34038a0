// SKELETON
import type { CheckContext, CodecChecker, CodecSummary } from "../media/checker.ts";
import type { PictureListener } from "../media/picture.ts";
import type { Unit } from "../media/unit.ts";

export class Av1Checker implements CodecChecker {
  readonly codec = "av1";
  constructor(_context: CheckContext, _listener: PictureListener) {}
  unit(_unit: Unit): void {}
  endSample(): void {}
  end(): CodecSummary {
    return { pictures: 0, profiles: [], series: [] };
  }
}

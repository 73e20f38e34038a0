// SKELETON
import type { CheckContext, CheckSummary, MetadataChecker } from "../media/checker.ts";
import type { Picture } from "../media/picture.ts";

export class DoviChecker implements MetadataChecker {
  constructor(_context: CheckContext) {}
  picture(_picture: Picture): void {}
  end(): CheckSummary {
    return { profiles: [], series: [] };
  }
}

import type { Sample } from "../../../media/sample.ts";
import { type Rule, rule } from "../../../rule/rule.ts";
import { markSyncSamples } from "../fixes.ts";
import { CONTAINERS } from "./sources.ts";

export const SYNC_HINT = "A seek to this sample shows broken pictures or fails.";

export const syncSampleUnmarked: Rule<{ sample: Sample; startsAfresh: boolean }> = rule({
  id: "container/sync-sample-unmarked",
  ...CONTAINERS.practice(),
  severity: "info",
  summary: "A sample with an IDR picture or an AV1 random access point is marked as a sync sample or keyframe.",
  hint: "Players can't seek to it.",
  fix: markSyncSamples,
  check({ sample, startsAfresh }, report): void {
    if (startsAfresh && sample.sync === false) {
      report({ message: "Decoding can start at this sample, but it is not marked so." });
    }
  },
});

export const noSyncSample: Rule<{ samples: number; syncSamples: number }> = rule({
  id: "container/no-sync-sample",
  ...CONTAINERS.practice(),
  summary: "A track has a sync sample or keyframe.",
  hint: "Many players wait for one and show nothing. A stream without key frames must be encoded again.",
  fix: markSyncSamples,
  check({ samples, syncSamples }, report): void {
    if (samples > 0 && syncSamples === 0) {
      report({ message: `None of the ${samples} samples is marked as a sync sample or keyframe.` });
    }
  },
});

// SKELETON
import type { Findings } from "../../rule/findings.ts";
import type { TrackContext, TrackObserver } from "../observer.ts";
import type { StreamReport } from "../report.ts";
import type { Target } from "./target.ts";

export function observeTargets(_targets: readonly Target[], _context: TrackContext): TrackObserver {
  return { end(): void {} };
}

export function checkSidecarTargets(_targets: readonly Target[], _stream: StreamReport, _findings: Findings): void {}

export function checkStructTargets(
  _targets: readonly Target[],
  _struct: { type: string; value: unknown },
  _findings: Findings,
): void {}

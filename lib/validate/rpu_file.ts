// SKELETON
import type { SidecarContext, SidecarSummary } from "../media/checker.ts";
import type { ByteSource } from "../media/source.ts";

export function checkRpuFile(_source: ByteSource, _context: SidecarContext): Promise<SidecarSummary> {
  return Promise.resolve({ pictures: 0, profiles: [], series: [] });
}

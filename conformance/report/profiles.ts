// Which profiles a decoder conforms to, as far as the streams that were run can tell.
import { plural, standardName } from "../../lib/report/words.ts";
import { groups, isFailure, type Run } from "../results.ts";
import type { Result } from "../run.ts";
import { type Cell, NOT_RUN, type Row } from "./matrix.ts";

export const PROFILES_HEADING = "conforms, by the streams that were run";

/** The levels of HEVC and AV1 that set no limits. A stream of one says nothing of the levels that do. */
const UNLIMITED = ["8.5", "31"];

export interface ProfileSupport {
  standard: string;
  profile: string;
  tier: string;
  /** No stream failed, and the pictures of at least one of this tier were right. Absent if nothing tells. */
  conforms?: boolean;
  /** The highest level with right pictures below which no stream failed. */
  level?: string;
  /** The lowest level at which a stream failed. */
  failsAtLevel?: string;
  /** Streams that it skipped, or for which it gave no hash. */
  notDecoded: number;
}

/** For each profile and tier that has streams. A decoder of the High tier must also decode those of the Main tier. */
export function profileSupport(results: readonly Result[], k: number): ProfileSupport[] {
  const streams = results.filter(({ vector: { level, expect } }) => level && (expect.md5 || expect.pictureMd5s));
  const decodes = streams.some(({ outcomes }) => outcomes[k].hashed);
  return groups(streams, "standard").flatMap(([standard, ofStandard]) =>
    groups(ofStandard, "profile").flatMap(([profile, ofProfile]) =>
      groups(ofProfile, "tier").map(([tier]) => {
        const binding = ofProfile.filter(({ vector }) => vector.tier === tier || vector.tier === "Main");
        const support = decodes ? judge(binding, tier, k) : { notDecoded: binding.length };
        return { standard, profile, tier, ...support };
      })
    )
  );
}

function judge(streams: Result[], tier: string, k: number): Omit<ProfileSupport, "standard" | "profile" | "tier"> {
  const fails = ({ outcomes }: Result): boolean => isFailure(outcomes[k]);
  const isRight = ({ outcomes }: Result): boolean => outcomes[k].status === "pass" && outcomes[k].hashed === true;
  let level: string | undefined;
  let failsAtLevel: string | undefined;
  let decodesTier = false;
  for (const [name, part] of groups(streams, "level")) {
    if (part.some(fails)) failsAtLevel ??= name;
    if (failsAtLevel || !part.some((result) => isRight(result) && result.vector.tier === tier)) continue;
    decodesTier = true;
    if (!UNLIMITED.includes(name)) level = name;
  }
  return {
    conforms: failsAtLevel ? false : decodesTier || undefined,
    level,
    failsAtLevel,
    notDecoded: streams.filter((result) => !fails(result) && !isRight(result)).length,
  };
}

/** A row for each profile and tier of which any implementation has decoded a stream. */
export function profileRows({ results, implementations }: Run): Row[] {
  const columns = implementations.map((_, k) => profileSupport(results, k));
  return (columns[0] ?? []).map(({ standard, profile, tier }, row) => ({
    label: `${standardName(standard)} ${profile}, ${tier} tier`,
    depth: 1,
    cells: columns.map((column) => supportCell(column[row])),
  })).filter(({ cells }) => cells.some(({ tone }) => tone));
}

function supportCell({ conforms, level, failsAtLevel, notDecoded }: ProfileSupport): Cell {
  if (conforms === undefined) return NOT_RUN;
  if (!conforms) return { text: `${level ? `to level ${level}, ` : ""}fails at level ${failsAtLevel} ✗`, tone: "fail" };
  const gap = notDecoded > 0 ? ` (${plural(notDecoded, "stream")} not decoded)` : "";
  return { text: `${level ? `to level ${level}` : "level unknown"}${gap} ✓`, tone: "pass" };
}

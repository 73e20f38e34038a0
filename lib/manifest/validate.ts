import { MANIFEST_HEAD_SIZE, manifestFormat } from "../container/detect.ts";
import type { OpenResource, Resource } from "../media/resource.ts";
import type { Finding, NotChecked } from "../rule/findings.ts";
import { InputError } from "../rule/input_error.ts";
import { callback, checkOptions } from "../text/options.ts";
import { boolean } from "../text/shape.ts";
import { ruleSettings, VALIDATE_OPTIONS, type ValidateOptions } from "../validate/options.ts";
import { conclude, unreadable, type ValidationReport } from "../validate/report.ts";
import { checkRequest } from "../validate/validate.ts";
import { checkAppleItems, checkPackage } from "./checkers/run.ts";
import { type Document, mapAtOnce, PackageFiles } from "./files.ts";
import { ladderOf } from "./ladder.ts";
import { locationOf } from "./location.ts";
import type { Package } from "./model.ts";
import { measureRendition } from "./segments/measure.ts";
import type { Measured } from "./segments/measured.ts";
import { APPLE_HLS } from "./sources.ts";
import type { HlsPackage } from "./hls/read.ts";

/** How to check a package. */
export interface ManifestOptions extends Omit<ValidateOptions, "onProgress"> {
  /** Also download the URLs that a local manifest refers to. For a manifest on a server, they are always downloaded. */
  network?: boolean;
  /** Called for each segment, with the number of those that were reached and of all. */
  onSegment?: (done: number, total: number) => void;
}

/** Live segments expire, so their renditions don't wait for each other. */
const RENDITIONS_AT_ONCE = { local: 1, remote: 2, live: 8 };

/**
 * Checks an HLS playlist or a DASH MPD, the files that it names, and the HEVC and AV1 video in them. `open` is given
 * paths and HTTP URLs. It is never given a path because of a manifest from a server, nor a URL because of a local one
 * unless `network` is set.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { memoryOpener, validateManifest } from "../../mod.ts";
 *
 * const playlist = new TextEncoder().encode("#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXTINF:2,\n1.ts\n#EXT-X-ENDLIST\n");
 * const { findings } = await validateManifest("film/v.m3u8", memoryOpener(new Map([["film/v.m3u8", playlist]])));
 * assert.equal(findings[0].message, "The segment film/1.ts is missing.");
 * assert.equal(findings[0].at.line, 4);
 * ```
 */
export async function validateManifest(
  uri: string,
  open: OpenResource,
  options: ManifestOptions = {},
): Promise<ValidationReport> {
  return await validateOpenManifest(uri, () => open(uri), open, options);
}

/** `validateManifest`, where `openManifest` gives the manifest itself. That may be a pipe. */
export async function validateOpenManifest(
  uri: string,
  openManifest: () => Resource | Promise<Resource>,
  open: OpenResource,
  options: ManifestOptions,
): Promise<ValidationReport> {
  if (typeof uri !== "string" || typeof open !== "function") {
    throw new InputError("Give the path or URL of the manifest, and a function that opens files.", {
      code: "wrong-argument",
    });
  }
  checkOptions<ValidateOptions & ManifestOptions>(options, {
    ...VALIDATE_OPTIONS,
    network: boolean,
    onSegment: callback,
  });
  await checkRequest(options);
  const location = locationOf(uri);
  const settings = ruleSettings(options);
  const files = new PackageFiles(open, options.network === true || location.reach === "remote", settings);
  let format: Package["format"] | undefined;
  try {
    const document = await files.readDocument(location, await openManifest());
    format = manifestFormat(document.bytes.subarray(0, MANIFEST_HEAD_SIZE));
    if (!format) throw new InputError("This is neither an HLS playlist nor a DASH MPD.");
    // Apple's items on manifests are not about DASH.
    if (format === "dash") settings.required = settings.required?.filter((name) => name !== APPLE_HLS);
    return await check(format, document, files, options);
  } catch (error) {
    if (!(error instanceof InputError) || error.code === "wrong-argument") throw error;
    return { ...unreadable(files.masked(error.message), format), code: error.code };
  }
}

async function check(
  format: Package["format"],
  document: Document,
  files: PackageFiles,
  options: ManifestOptions,
): Promise<ValidationReport> {
  const read = format === "hls" ? (await import("./hls/read.ts")).readHls : (await import("./dash/read.ts")).readDash;
  const described = await read(document, files);
  const { renditions, offers, findings, at } = described;
  const { require, strict, rules, frameRate, track, deep, series, inspector, decode } = options;
  const total = renditions.reduce((sum, { segments }) => sum + segments.length, 0);
  let done = 0;
  const isRemote = renditions.some(({ segments }) => segments[0]?.reach === "remote");
  const atOnce =
    RENDITIONS_AT_ONCE[!isRemote || inspector ? "local" : renditions.some(({ live }) => live) ? "live" : "remote"];
  const measured = await mapAtOnce(renditions, atOnce, (rendition) =>
    measureRendition(rendition, {
      files,
      validate: { require, strict, rules, frameRate, track, deep, series, inspector, decode, onWarning(): void {} },
      intraPictures: format === "hls" && renditions.some(({ kind }) => kind === "i-frames"),
      onSegment: () => options.onSegment?.(++done, total),
    }));
  const all = new Map(measured.map((result) => [result.rendition, result]));
  const offered = checkPackage(described, all);
  const isApple = files.settings.required?.includes(APPLE_HLS) === true;
  if (isApple) await checkAppleItems(described as HlsPackage, all, offered);
  const streams = measured.flatMap(({ streams }) => streams);
  if (require?.length) await (await import("./targets.ts")).settleTargets(require, described, measured, isApple);

  const collectors = new Set([
    findings,
    ...offers.map(({ findings }) => findings),
    ...renditions.map(({ findings }) => findings),
  ]);
  const outcome = conclude([
    ...collectors,
    ...measured.map((result) => ({ list: videoFindings(result), notChecked: result.notChecked })),
  ], () => 0);
  for (const finding of outcome.findings) {
    finding.at.source ??= renditions.find(({ name }) => name === finding.at.rendition)?.at.source ?? at.source;
  }
  // A pass would say that the video is sound, and none was seen.
  if (outcome.verdict === "pass" && files.neededNetwork && !streams.some(({ pictures }) => pictures > 0)) {
    throw new InputError("Its media is on a server. A local manifest uses the network only with --network.", {
      code: "needs-network",
    });
  }
  const notChecked = withoutRepeats(outcome.notChecked);
  return { format, streams, ladder: ladderOf(offered, all, series === true), ...outcome, notChecked };
}

/** What the checks of the video found, less the jumps in time that were reported for its segments. */
function videoFindings({ findings, rendition }: Measured): Finding[] {
  const jumps = rendition.findings.list.filter(({ rule }) => rule === "manifest/segment-continuity");
  return findings.filter(({ rule, at }) =>
    !jumps.some((jump) => rule === `timing/${jump.field}` && at.source === jump.at.source)
  );
}

/** Lists once, with all their names, what was left out of several renditions. */
function withoutRepeats(entries: readonly NotChecked[]): NotChecked[] {
  const alike = new Map<string, NotChecked[]>();
  for (const entry of entries) {
    const key = `${entry.code} ${entry.what}`;
    if (!alike.get(key)?.push(entry)) alike.set(key, [entry]);
  }
  return [...alike.values()].map((group) => {
    const [{ code, what, why }] = group;
    const renditions = group.flatMap(({ renditions = [] }) => renditions);
    return renditions.length > 0 ? { code, what, why, renditions } : { code, what, why };
  });
}

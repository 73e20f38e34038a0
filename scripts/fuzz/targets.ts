// Each target gives one mutated input to a part of the product. `weight` is its share of a run.
import { parseConfig } from "../../cli/commands/validate/config.ts";
import { parseKnownFailures } from "../../conformance/known_failures.ts";
import { findBareStreams, findFlusterStreams } from "../../conformance/official/mod.ts";
import { loadVectors } from "../../conformance/load.ts";
import { runJson } from "../../conformance/report/json.ts";
import { runText } from "../../conformance/report/text.ts";
import { CODECLINT, runVectors } from "../../conformance/run.ts";
import { PEAK_SOURCES } from "../../lib/hdr10plus/peak.ts";
import { parseHdr10PlusEdits } from "../../lib/hdr10plus/edit.ts";
import { PLOT_TYPES } from "../../lib/plot/dovi_trims.ts";
import { baselineText, parseBaseline } from "../../lib/report/baseline.ts";
import { Layout } from "../../lib/report/layout.ts";
import { structJson, structText } from "../../lib/report/structs.ts";
import { numberedFrames } from "../fixtures/metadata.ts";
import { readText } from "../../lib/text/decode.ts";
import { parseJson } from "../../lib/text/json.ts";
import * as api from "../../mod.ts";
import { type Case, expectClean } from "./case.ts";
import { fuzzCommandLine } from "./command_line.ts";
import { fuzzFilm } from "./films.ts";
import { fuzzFix } from "./fix.ts";
import { fuzzPackage } from "./packages.ts";
import { fuzzDecoding, fuzzY4m } from "./pixels.ts";
import { fuzzRepeats } from "./repeats.ts";
import { VIDEO_KINDS } from "./seeds.ts";
import { fuzzPayloads, fuzzStructs } from "./structs.ts";

export interface Target {
  weight: number;
  /** What it gives is searched for NaN and the like. */
  run(c: Case): unknown;
}

const ANY_KIND = [...VIDEO_KINDS, "rpu", "hdr10plus-json", "struct"];
const DOVI_VIDEO = ["dovi-video", "dovi-video", "dovi-video", "dovi-video", ...VIDEO_KINDS];
const HDR10PLUS_VIDEO = ["hdr10plus-video", "hdr10plus-video", "hdr10plus-video", ...VIDEO_KINDS];
const RPUS = ["rpu", "good-rpu"];
const REQUIRED = [
  ...["hevc:main10@5.1", "hevc@4:high", "av1:main@5.1", "hdr10", "hdr10plus:b", "st2094-40", "dovi:8.1", "dovi:5@7"],
  ...["apple-hls", "uhd-bluray"],
];
const RENDERERS = [api.renderText, api.renderJson, api.renderJunit, api.renderSarif, api.renderGithub, api.renderHtml];
const LAYOUT = new Layout({ colour: true, width: 60 });

function validated(c: Case, kinds: readonly string[], series: boolean = c.oneIn(6)): Promise<api.ValidationReport> {
  const seed = c.seed(...kinds);
  const options: api.ValidateOptions = {
    deep: c.oneIn(3),
    series,
    frameRate: c.maybe(c.pick([25, "24000/1001", 0.001, 999_999]), 6),
    require: c.maybe([c.pick(REQUIRED), c.pick(REQUIRED)], 4),
    ...seed.options,
  };
  return api.validate(c.source(c.mutate(seed, c.seed(...kinds))), options);
}

function validating(weight: number, ...kinds: string[]): Target {
  return { weight, run: (c) => validated(c, kinds) };
}

function textOf(c: Case, bytes: Uint8Array): Promise<string> {
  return readText(c.source(bytes));
}

async function jsonOf(c: Case, kind: string): Promise<unknown> {
  return parseJson(await textOf(c, c.mutated(kind)));
}

function rewriteOptions(c: Case): api.DoviConvertOptions & api.VideoRewriteOptions {
  return {
    mode: c.maybe(c.below(6) as api.RpuMode),
    crop: c.oneIn(4),
    dropHdr10Plus: c.oneIn(3),
    discardEnhancement: c.oneIn(3),
    startCode: c.maybe("annex-b" as const),
    av1Framing: c.maybe(c.pick(["ivf", "obu"] as const), 4),
    onWarning: expectClean,
  };
}

export const TARGETS: Readonly<Record<string, Target>> = {
  "validate-hevc": validating(100, "hevc"),
  "validate-av1": validating(80, "av1"),
  "validate-mp4": validating(60, "mp4"),
  "validate-matroska": validating(50, "matroska"),
  "validate-mpegts": validating(25, "mpegts"),
  "validate-metadata": validating(40, "dovi-video", "hdr10plus-video"),
  "validate-rpu": validating(50, ...RPUS),
  "validate-hdr10plus-json": validating(30, "hdr10plus-json"),
  "validate-struct": validating(40, "struct"),
  "validate-repeats": { weight: 40, run: fuzzRepeats },
  "pixels-y4m": { weight: 8, run: fuzzY4m },
  "pixels-decode": { weight: 20, run: (c) => fuzzDecoding(c, [...DOVI_VIDEO, "hdr10plus-video"]) },
  "manifest-hls": { weight: 30, run: (c) => fuzzPackage(c, "hls", RENDERERS) },
  "manifest-dash": { weight: 30, run: (c) => fuzzPackage(c, "dash", RENDERERS) },
  inspect: {
    weight: 15,
    run(c) {
      const [render, withFields] = [c.pick([structText, structJson]), c.oneIn(2)];
      const visit: api.Inspector = (struct) => expectClean(render(struct, withFields, LAYOUT));
      return api.inspect(c.source(c.mutated(...ANY_KIND)), visit, { limit: c.size(5) + 4 });
    },
  },
  reports: {
    weight: 20,
    async run(c) {
      const render = c.pick(RENDERERS);
      const page = render([{ path: "a <b>.bin", ...await validated(c, ANY_KIND, render === api.renderHtml) }]);
      return page.replace(/<script>[^]*<\/script>/, "");
    },
  },
  structs: { weight: 40, run: fuzzStructs },
  payloads: { weight: 70, run: fuzzPayloads },

  "hdr10plus-extract": {
    weight: 20,
    async run(c) {
      const video = c.source(c.mutated(...HDR10PLUS_VIDEO));
      const options = { skipValidation: c.oneIn(2), skipReorder: c.oneIn(4), limit: c.maybe(c.below(3), 6) };
      if (c.oneIn(5)) return api.verifyHdr10Plus(video, options);
      await api.writeHdr10PlusJson((await api.extractHdr10Plus(video, options)).frames, c.sink("text"));
    },
  },
  "hdr10plus-inject": {
    weight: 15,
    async run(c) {
      const [video, json] = c.oneMutated(HDR10PLUS_VIDEO, ["hdr10plus-json", "good-hdr10plus-json"]);
      const { frames } = await api.readHdr10PlusJson(c.source(json));
      const options = { ...rewriteOptions(c), skipValidation: c.oneIn(2) };
      return api.injectHdr10Plus(c.source(video), frames, c.sink(), options);
    },
  },
  "hdr10plus-remove": {
    weight: 10,
    run: (c) => api.removeHdr10Plus(c.source(c.mutated(...HDR10PLUS_VIDEO)), c.sink(), rewriteOptions(c)),
  },
  "hdr10plus-editor": {
    weight: 10,
    async run(c) {
      const edits = parseHdr10PlusEdits(await jsonOf(c, "hdr10plus-edits"));
      const frames = api.editHdr10Plus(numberedFrames(4), edits);
      await api.writeHdr10PlusJson(frames, c.sink("text"));
    },
  },
  "hdr10plus-plot": {
    weight: 8,
    run: (c) => api.plotHdr10Plus(c.source(c.mutated("hdr10plus-json")), { peakSource: c.pick(PEAK_SOURCES) }),
  },

  "dovi-extract": {
    weight: 15,
    run: (c) => api.extractRpus(c.source(c.mutated(...DOVI_VIDEO)), c.sink(), rewriteOptions(c)),
  },
  "dovi-inject": {
    weight: 15,
    run(c) {
      const [video, rpus] = c.oneMutated(DOVI_VIDEO, RPUS);
      const options = { ...rewriteOptions(c), addDelimiters: c.oneIn(2) };
      return api.injectRpus(c.source(video), c.source(rpus), c.sink(), options);
    },
  },
  "dovi-remove": {
    weight: 10,
    run: (c) => api.removeDovi(c.source(c.mutated(...DOVI_VIDEO)), c.sink(), rewriteOptions(c)),
  },
  "dovi-convert": {
    weight: 15,
    run: (c) => api.convertDovi(c.source(c.mutated(...DOVI_VIDEO)), c.sink(), rewriteOptions(c)),
  },
  "dovi-demux": {
    weight: 8,
    run(c) {
      const sinks = { base: c.maybe(c.sink()), enhancement: c.sink() };
      return api.demuxDovi(c.source(c.mutated(...DOVI_VIDEO)), sinks, rewriteOptions(c));
    },
  },
  "dovi-mux": {
    weight: 10,
    run(c) {
      const [base, layer] = c.oneMutated(["hevc", ...DOVI_VIDEO], ["dovi-video"]);
      const options = { ...rewriteOptions(c), trimEnhancement: c.oneIn(2), removeEndOfSequence: c.oneIn(2) };
      return api.muxDovi(c.source(base), c.source(layer), c.sink(), options);
    },
  },
  "write-mp4": { weight: 30, run: (c) => fuzzFilm(c, "mp4", rewriteOptions(c)) },
  "write-matroska": { weight: 30, run: (c) => fuzzFilm(c, "matroska", rewriteOptions(c)) },
  fix: { weight: 60, run: (c) => fuzzFix(c, c.maybe([c.pick(REQUIRED)], 5)) },
  "dovi-editor": {
    weight: 40,
    async run(c) {
      const [rpus, text, sourceRpu] = c.oneMutated(RPUS, ["editor-config"], RPUS);
      const config = api.parseRpuEditorConfig(await textOf(c, text), expectClean);
      return api.editRpus(c.source(rpus), c.sink(), config, config.source_rpu === undefined ? {} : { sourceRpu });
    },
  },
  "dovi-generate": {
    weight: 30,
    async run(c) {
      const kind = c.pick(["", "", "hdr10plus-json", "madvr"]);
      const [text, measured] = c.oneMutated(["generator-config"], ...kind ? [[kind]] : []);
      const config = api.parseRpuGeneratorConfig(await textOf(c, text), expectClean);
      const more = kind === "madvr"
        ? { madvr: c.source(measured), useCustomTargets: c.oneIn(2) }
        : kind && { hdr10plus: c.source(measured), peakSource: c.pick(PEAK_SOURCES) };
      return api.generateRpus({ config, ...more }, c.sink(), { onWarning: expectClean });
    },
  },
  "dovi-generate-xml": {
    weight: 12,
    run(c) {
      const source = { xml: c.source(c.mutated("xml")), canvas: c.maybe({ width: c.size(16), height: c.size(16) }) };
      return api.generateRpus(source, c.sink(), { onWarning: expectClean });
    },
  },
  "dovi-info": {
    weight: 30,
    async run(c) {
      const source = c.source(c.mutated(...RPUS));
      if (c.oneIn(2)) return api.formatRpuSummary(await api.summarizeRpus(source));
      return api.formatRpu((await Array.fromAsync(api.readRpus(source))).at(-1) ?? api.defaultRpu());
    },
  },
  "dovi-export": {
    weight: 15,
    run(c) {
      const outputs = { all: c.sink("text"), scenes: c.sink("text"), level5: c.sink("text") };
      return api.exportRpus(c.source(c.mutated(...RPUS)), outputs);
    },
  },
  "dovi-plot": {
    weight: 10,
    run: (c) => api.plotDovi(c.source(c.mutated(...RPUS)), { type: c.pick(PLOT_TYPES), start: c.maybe(c.below(3), 5) }),
  },

  config: { weight: 10, run: async (c) => parseConfig(await jsonOf(c, "config")) },
  baseline: { weight: 10, run: async (c) => baselineText(parseBaseline(await jsonOf(c, "baseline"))) },
  suite: {
    weight: 8,
    async run(c) {
      const bytes = c.mutated("suite");
      const files = { list: () => Promise.resolve(["a.json"]), read: () => Promise.resolve(bytes) };
      const results = await runVectors(await loadVectors(files), [CODECLINT], { jobs: 1 });
      const run = { results, implementations: [CODECLINT] };
      return [runJson(run), runText(run, LAYOUT, true)];
    },
  },
  "known-failures": { weight: 2, run: async (c) => parseKnownFailures(await jsonOf(c, "known-failures")) },
  "official-suite": {
    weight: 4,
    async run(c) {
      const [name, kind] = c.oneIn(2) ? ["a.json", "fluster"] : ["F_A.md5", "md5-file"];
      const bytes = c.mutated(kind);
      const files = { list: () => Promise.resolve([name, "F_A.bit"]), read: () => Promise.resolve(bytes) };
      const listed = await findFlusterStreams(files, files.list);
      return [...listed, ...await findBareStreams(files, listed)].map((stream) => stream.expectation(""));
    },
  },
  "command-line": { weight: 25, run: fuzzCommandLine },
};

// Edits MP4 and Matroska files, and lets FFmpeg tell whether anything but their metadata has changed.
//
//     deno run -A scripts/check_films.ts [FILE ...]
//
// Without files, it muxes its own with FFmpeg and mkvmerge. A given file may be refused; one of its own may not.
import { sameBytes } from "../lib/bits/bytes.ts";
import { toSource } from "../lib/media/source.ts";
import { findLayerTracks } from "../lib/rewrite/layer_tracks.ts";
import { collect, frameNumbers, numberedFrames, numberedRpuFile, rpuNumbers } from "./fixtures/metadata.ts";
import * as api from "../mod.ts";
import { muxedFilms } from "./films/muxed_films.ts";
import { observed } from "./films/observed.ts";
import { SparseFile } from "./films/sparse_file.ts";
import { withTempDir } from "./run_cli.ts";

const MOST_FRAMES = 2000;
const RPUS = numberedRpuFile(MOST_FRAMES);
const HDR10PLUS = numberedFrames(MOST_FRAMES);
/** HDR10+ is put into every file, also one that is not HDR10. */
const NOT_PQ = "av1/hdr10plus-color-description";
const KEEP = { keepContainer: true };

type FilmEdit = (input: Uint8Array, output: SparseFile) => Promise<api.VideoRewriteResult>;

const injectHdr10Plus: FilmEdit = (input, output) => api.injectHdr10Plus(input, HDR10PLUS, output, KEEP);
const injectRpus: FilmEdit = (input, output) => api.injectRpus(input, RPUS, output, KEEP);
const remove: FilmEdit = (input, output) => api.removeDovi(input, output, { ...KEEP, dropHdr10Plus: true });
const convert: FilmEdit = (input, output) =>
  api.convertDovi(input, output, { ...KEEP, mode: 2, discardEnhancement: true });

async function edited(bytes: Uint8Array, ...edits: FilmEdit[]): Promise<Uint8Array> {
  for (const edit of edits) {
    const output = new SparseFile();
    await edit(bytes, output);
    bytes = output.bytes();
  }
  return bytes;
}

async function errorsIn(bytes: Uint8Array): Promise<string[]> {
  const { findings } = await api.validate(bytes);
  return findings.filter(({ severity }) => severity === "error").map(({ rule }) => rule);
}

/** What is wrong with the edits of one file. */
async function* faultsOf(input: Uint8Array, scratch: string, isOwn: boolean): AsyncGenerator<string> {
  const injected = await edited(input, injectHdr10Plus, injectRpus);
  const outputs = {
    "inject": injected,
    "inject, remove": await edited(injected, remove),
    "remove": await edited(input, remove),
    "convert": await edited(isOwn ? injected : input, convert),
  };
  const hasLayers = await findLayerTracks(toSource(input)) !== undefined;
  const [before, errors] = [await observed(input, scratch, hasLayers), await errorsIn(input)];
  if (isOwn && !/^0,/m.test(before.pictures)) yield "FFmpeg can't decode the input";
  for (const [name, output] of Object.entries(outputs)) {
    if (sameBytes(output, input)) continue;
    const after = await observed(output, scratch, hasLayers);
    for (const subject in before) if (after[subject] !== before[subject]) yield `${name}: the ${subject} differ`;
    for (const rule of await errorsIn(output)) {
      if (!errors.includes(rule) && rule !== NOT_PQ) yield `${name}: a new error, ${rule}`;
    }
  }
  const found = {
    "HDR10+": frameNumbers((await api.extractHdr10Plus(injected)).frames),
    "RPUs": await rpuNumbers(await collect((sink) => api.extractRpus(injected, sink))),
  };
  for (const [kind, numbers] of Object.entries(found)) {
    if (numbers.some((number, i) => number !== i)) yield `the ${kind} that come out are not those that went in`;
  }
}

const tally = { passed: 0, failed: 0, refused: 0 };
await withTempDir(async (folder) => {
  const isOwn = Deno.args.length === 0;
  for (const path of isOwn ? muxedFilms(folder) : Deno.args) {
    try {
      const faults = await Array.fromAsync(faultsOf(Deno.readFileSync(path), `${folder}/scratch`, isOwn));
      for (const fault of faults) console.log(`FAIL ${path}: ${fault}`);
      tally[faults.length > 0 ? "failed" : "passed"]++;
    } catch (error) {
      if (!(error instanceof api.InputError)) throw error;
      console.log(`${isOwn ? "FAIL" : "Refused"} ${path}: ${error.message}`);
      tally[isOwn ? "failed" : "refused"]++;
    }
  }
});
console.log(`${tally.passed} passed, ${tally.failed} failed, ${tally.refused} refused`);
Deno.exit(tally.failed > 0 ? 1 : 0);

// Shows how many stream vectors that expect no finding decode to their MD5, and holds that to a minimum. It also gives
// every passing vector to the parsers of other projects, and fails on a disagreement that is not recorded.
//
//     deno run -A scripts/check_decoding.ts [--decoders] [PATTERN]
//
// PATTERN picks vectors by id, and lifts the minimums. Programs come from PATH; a missing parser is skipped.
import { openAdapter } from "../conformance/adapters/mod.ts";
import { builtInVectors } from "../conformance/builtin_vectors.ts";
import { markKnownFailures, parseKnownFailures } from "../conformance/known_failures.ts";
import { type LoadedVector, loadVectors } from "../conformance/load.ts";
import { failed } from "../conformance/results.ts";
import { type Outcome, runVectors } from "../conformance/run.ts";
import { InputError } from "../lib/rule/input_error.ts";
import { filesUnder } from "./generated_files.ts";
import { rawVector } from "./vectors/av1/raw_vector.ts";
import { videoOf } from "./vectors/decoding.ts";

const MINIMUMS = [
  { codec: "hevc", adapter: "ffmpeg-decode", percent: 90 },
  { codec: "av1", adapter: "dav1d-decode", percent: 75 },
  { codec: "av1", adapter: "aomdec-decode", percent: 75 },
  { codec: "av1", adapter: "ffmpeg-decode", percent: 75 },
];
const PARSERS = ["ffmpeg", "dovi_tool", "hdr10plus_tool"];
const SECONDS = 60;

const pattern = Deno.args.find((arg) => !arg.startsWith("--"));
const all = await loadVectors(await builtInVectors());
const passing = all.filter(({ id, expect }) => expect.verdict === "pass" && new RegExp(pattern ?? "").test(id));
const known = filesUnder("scripts/vectors").filter((path) => path.endsWith("/known_failures.json"))
  .flatMap((path) => parseKnownFailures(JSON.parse(Deno.readTextFileSync(path))));

function fail(message: string): void {
  console.log(`FAIL ${message}`);
  Deno.exitCode = 1;
}

/** Runs the vectors, and fails for each disagreement that is not recorded. */
async function outcomesOf(name: string, vectors: LoadedVector[]): Promise<Outcome[]> {
  const adapter = await openAdapter(name, SECONDS);
  console.log(`\n${name} ${adapter.version ?? ""}`);
  const results = await runVectors(vectors, [adapter], { jobs: navigator.hardwareConcurrency });
  markKnownFailures(results, [adapter], known);
  return results.map(({ vector: { id }, outcomes: [outcome] }) => {
    if (failed(outcome)) fail(`${id}: ${outcome.notes.join("; ")}`);
    if (outcome.known && outcome.status === "pass") {
      console.log(`  ${id} is a known failure, but passes in this version.`);
    }
    return outcome;
  });
}

const count = (outcomes: Outcome[], ...statuses: string[]): number =>
  outcomes.filter(({ status }) => statuses.includes(status)).length;

async function checkDecoder({ adapter, percent }: typeof MINIMUMS[number], vectors: LoadedVector[]): Promise<void> {
  const outcomes = (await outcomesOf(adapter, vectors)).filter((_, k) => !vectors[k].expect.findings?.length);
  const clean = vectors.filter(({ expect }) => !expect.findings?.length);
  for (const { id, expect, undecodable } of clean) {
    if (expect.md5 === undefined && undecodable === undefined) fail(`${id}: it has neither an MD5 nor a reason.`);
  }
  const decoded = count(outcomes, "pass");
  const explained = clean.filter(({ undecodable }) => undecodable !== undefined).length;
  const share = 100 * decoded / clean.length;
  console.log(
    `  ${decoded} of the ${clean.length} vectors without a finding decode to their MD5: ${
      share.toFixed(1)
    }%, at least ${percent}%.\n` +
      `  ${explained} say why they can't be decoded, ${count(outcomes, "fail", "error")} fail, and ${
        count(outcomes, "skip") - explained
      } are not for this program.`,
  );
  if (pattern === undefined && !(share >= percent)) fail(`${adapter} decodes too few vectors.`);
}

async function checkParser(name: string): Promise<void> {
  try {
    const outcomes = await outcomesOf(name, passing);
    const recorded = count(outcomes.filter(({ known }) => known), "fail", "error");
    console.log(`  It agrees on ${count(outcomes, "pass")} passing vectors. ${recorded} disagreements are recorded.`);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.log(`\n${name} is skipped. ${error.message}`);
  }
}

const ids = new Set(all.map(({ id }) => id));
for (const id of known.flatMap(({ vectors }) => vectors)) {
  if (!ids.has(id)) fail(`The known failure ${id} is no vector.`);
}
const codecs = await Promise.all(passing.map(async (vector) => (await videoOf(vector.input, vector.bytes))?.codec));
for (const minimum of MINIMUMS) {
  const ofCodec = passing.filter((_, k) => codecs[k] === minimum.codec);
  const vectors = minimum.adapter === "ffmpeg-decode" ? ofCodec : await Promise.all(ofCodec.map(rawVector));
  if (vectors.length > 0 || pattern === undefined) await checkDecoder(minimum, vectors);
}
for (const name of Deno.args.includes("--decoders") ? [] : PARSERS) await checkParser(name);

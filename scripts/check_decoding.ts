// Shows how many stream vectors that expect no finding decode to their MD5, and holds that to a minimum. It also gives
// every passing vector to the parsers of other projects. A disagreement that is not recorded fails the check.
//
//     deno run -A scripts/check_decoding.ts [--decoders | --parsers] [PATTERN]
//
// PATTERN picks vectors by id, and lifts the minimums. Programs come from PATH; a missing parser is skipped.
import { openAdapter } from "../conformance/adapters/mod.ts";
import { builtInVectors } from "../conformance/builtin_vectors.ts";
import { markKnownFailures } from "../conformance/known_failures.ts";
import { type LoadedVector, loadVectors } from "../conformance/load.ts";
import { failed } from "../conformance/results.ts";
import { type Answer, type Implementation, type Outcome, type Result, runVectors } from "../conformance/run.ts";
import { toHex } from "../lib/bits/bytes.ts";
import { InputError } from "../lib/rule/input_error.ts";
import { rawVector } from "./vectors/av1/raw_vector.ts";
import { KNOWN_FAILURES, videoOf } from "./vectors/decoding.ts";

const MINIMUMS = [
  { codec: "hevc", name: "ffmpeg-decode", percent: 90 },
  { codec: "av1", name: "dav1d-decode", percent: 75 },
  { codec: "av1", name: "aomdec-decode", percent: 75 },
  { codec: "av1", name: "ffmpeg-decode", percent: 75 },
];
const PARSERS = ["ffmpeg", "dovi_tool", "hdr10plus_tool"];
const SECONDS = 60;

const pattern = Deno.args.find((arg) => !arg.startsWith("--"));
const all = await loadVectors(await builtInVectors());
const passing = all.filter(({ id, expect }) => expect.verdict === "pass" && new RegExp(pattern ?? "").test(id));

function fail(message: string): void {
  console.log(`FAIL ${message}`);
  Deno.exitCode = 1;
}

/** Runs the vectors, and fails for each disagreement that is not recorded. */
async function resultsOf(adapter: Implementation, vectors: LoadedVector[]): Promise<Result[]> {
  console.log(`\n${adapter.name} ${adapter.version ?? ""}`);
  const results = await runVectors(vectors, [adapter], { jobs: navigator.hardwareConcurrency });
  markKnownFailures(results, [adapter], KNOWN_FAILURES);
  for (const { vector: { id }, outcomes: [outcome] } of results) {
    if (failed(outcome)) fail(`${id}: ${outcome.notes.join("; ")}`);
  }
  const cured = results.filter(({ outcomes: [{ known, status }] }) => known && status === "pass");
  if (cured.length > 0) {
    console.log(`  Recorded, but right in this version: ${cured.map(({ vector }) => vector.id).join(", ")}.`);
  }
  return results;
}

function having(results: Result[], ...statuses: Outcome["status"][]): Result[] {
  return results.filter(({ outcomes: [{ status }] }) => statuses.includes(status));
}

/** A decoder that is asked once for each input, which many vectors share. */
function remembering(adapter: Implementation): Implementation {
  const answers = new Map<string, Promise<Answer>>();
  return {
    ...adapter,
    answer(vector, bytes): Promise<Answer> {
      const key = JSON.stringify([toHex(bytes), vector.options?.track, !vector.expect.md5, !vector.expect.findings]);
      if (!answers.has(key)) answers.set(key, adapter.answer(vector, bytes));
      return answers.get(key)!;
    },
  };
}

async function checkDecoder({ codec, name, percent }: typeof MINIMUMS[number], vectors: LoadedVector[]): Promise<void> {
  const results = await resultsOf(remembering(await openAdapter(name, SECONDS)), vectors);
  const clean = results.filter(({ vector }) => !vector.expect.findings?.length);
  const verified = having(clean, "pass").filter(({ vector }) => vector.expect.md5).length;
  const skipped = having(clean, "skip");
  for (const { vector, outcomes: [{ notes }] } of skipped) {
    if (!vector.undecodable) fail(`${vector.id}: it is not decoded and gives no reason, but ${notes}.`);
  }
  const share = 100 * verified / clean.length;
  console.log(
    `  ${verified} of ${clean.length} ${codec.toUpperCase()} vectors without a finding decode to their MD5: ${
      share.toFixed(1)
    }% (minimum ${percent}%).`,
  );
  console.log(
    `  Of the rest, ${
      having(clean, "pass").length - verified
    } decode but have no MD5, ${skipped.length} have no known pictures, and ${
      having(clean, "fail", "error").length
    } fail in it.`,
  );
  if (pattern === undefined && !(share >= percent)) fail(`${name} decodes too few vectors.`);
}

async function checkParser(name: string): Promise<void> {
  const adapter = await openAdapter(name, SECONDS).catch((error) => {
    if (!(error instanceof InputError)) throw error;
    console.log(`\n${name} is skipped. ${error.message}`);
  });
  if (!adapter) return;
  const results = await resultsOf(adapter, passing);
  console.log(
    `  It agrees on ${having(results, "pass").length} passing vectors, and not on ${
      having(results, "fail", "error").length
    }.`,
  );
}

const ids = new Set(all.map(({ id }) => id));
for (const id of KNOWN_FAILURES.flatMap(({ vectors }) => vectors)) {
  if (!ids.has(id)) fail(`The known failure ${id} is no vector.`);
}
if (!Deno.args.includes("--parsers")) {
  const tracks = await Promise.all(passing.map((vector) => videoOf(vector.input, vector.bytes)));
  for (const minimum of MINIMUMS) {
    const ofCodec = passing.filter((_, k) => tracks[k]?.codec === minimum.codec);
    const vectors = minimum.name === "ffmpeg-decode" ? ofCodec : await Promise.all(ofCodec.map(rawVector));
    if (vectors.length > 0 || pattern === undefined) await checkDecoder(minimum, vectors);
  }
}
for (const name of Deno.args.includes("--decoders") ? [] : PARSERS) await checkParser(name);

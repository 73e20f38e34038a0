// Writes random AV1 streams. Each that codeclint passes must decode in dav1d and aomdec to the encoder's own pictures.
// So this tests the encoder of the vectors, and finds a header that decoders refuse and no rule does.
// Usage: check_av1_streams.ts [COUNT [SEED]]
import { openAdapter } from "../conformance/adapters/mod.ts";
import type { LoadedVector } from "../conformance/load.ts";
import { runVectors } from "../conformance/run.ts";
import { validate } from "../mod.ts";
import { Random } from "./fuzz/random.ts";
import { ivfFile } from "./vectors/av1/build.ts";
import { av1Decoding } from "./vectors/av1/decoding.ts";
import { randomStream } from "./vectors/av1/random_stream.ts";
import { demuxed } from "./vectors/container/demuxed.ts";

const [count = 200, seed = 1] = Deno.args.map(Number);
const vectors: LoadedVector[] = [];
const faults: string[] = [];
for (let index = 0; index < count; index++) {
  const bytes = ivfFile(randomStream(new Random(seed, index)));
  if ((await validate(bytes)).verdict !== "pass") continue;
  const { md5, undecodable } = av1Decoding((await demuxed(bytes, { wholeUnits: true })).tracks[0].units);
  const id = `stream ${index} of seed ${seed}`;
  if (undecodable) faults.push(`${id}: ${undecodable}`);
  const input = { format: "ivf" };
  vectors.push({
    id,
    standard: "av1",
    clause: "AV1 7",
    input,
    expect: { verdict: "pass", md5 },
    bytes: () => Promise.resolve(bytes),
  });
}

const decoders = await Promise.all(["dav1d-decode", "aomdec-decode"].map((name) => openAdapter(name, 30)));
for (const { vector, outcomes } of await runVectors(vectors, decoders, { jobs: navigator.hardwareConcurrency })) {
  outcomes.forEach(({ status, notes }, k) => {
    if (status !== "pass") faults.push(`${vector.id}, ${decoders[k].name}: ${notes.join("; ")}`);
  });
}
if (vectors.length < count / 2) faults.push("codeclint passes less than half of the streams.");
console.log(
  [...faults, `${vectors.length} of ${count} random streams pass codeclint; ${faults.length} faults.`].join("\n"),
);
Deno.exit(faults.length > 0 ? 1 : 0);

// Fixes every video that it is given, and lets FFmpeg tell whether its pictures or its other tracks have changed.
//
//     deno run -A scripts/check_fix.ts [FILE|DIR ...]
//
// Without operands, it muxes its own files. A given file may be refused, but never because the output failed its check.
import { sameBytes } from "../lib/bits/bytes.ts";
import { MemorySink } from "../lib/media/memory_sink.ts";
import { fix, type FixOptions, type FixReport, InputError } from "../mod.ts";
import { muxedFilms } from "./films/muxed_films.ts";
import { printed } from "./films/observed.ts";
import { filesUnder } from "./generated_files.ts";
import { withTempDir } from "./run_cli.ts";

const RUNS: Readonly<Record<string, FixOptions>> = {
  "--unsafe": { unsafe: true },
  "values": {
    masterDisplay: "G(8500,39850)B(6550,2300)R(35400,14600)WP(15635,16450)L(40000000,50)",
    maxCll: "3000,300",
    colorprim: "bt2020",
  },
  "--tag hvc1": { tag: "hvc1" },
};
/** More bytes can overrun the buffer that a stream states, and other primaries can contradict HDR10+. */
const MAY_BE_REFUSED = "values";
const DEMUXERS: Readonly<Record<string, string>> = { "obu": "obu", "av1-annexb": "av1", "hevc": "hevc" };

/** The checksums of the decoded pictures, and of the packets of all other tracks. Times are no part of them. */
async function contentOf(
  bytes: Uint8Array,
  format: string,
  path: string,
): Promise<{ pictures: string[]; rest: string }> {
  Deno.writeFileSync(path, bytes);
  const read = `-v quiet -threads 1 -ignore_editlist 1`.split(" ").slice(0, format === "mp4" ? undefined : -2);
  const input = [...read, ...format in DEMUXERS ? ["-f", DEMUXERS[format]] : [], "-i", path];
  const sums = (options: string): Promise<string> =>
    printed("ffmpeg", ...input, ...`${options} -f framecrc -`.split(" "));
  const decoded = await sums("-map 0:v -vsync passthrough -autoscale 0");
  return {
    pictures: decoded.split("\n").filter((line) => /^\d/.test(line)).map((line) => {
      const [stream, , , , size, sum] = line.split(/,\s*/);
      return [stream, size, sum].join();
    }).sort((a, b) => parseInt(a) - parseInt(b)),
    rest: format === "mp4" || format === "matroska" ? await sums("-map 0:a? -map 0:s? -vn -c copy") : "",
  };
}

async function fixed(input: Uint8Array, options: FixOptions): Promise<FixReport & { bytes: Uint8Array }> {
  const output = new MemorySink();
  return { ...await fix(input, output, { ...options, onWarning(): void {} }), bytes: output.bytes };
}

const tally = {
  "fixed and compared": 0,
  "fixed, but FFmpeg can't decode the input": 0,
  "unchanged": 0,
  "refused": 0,
  "failed": 0,
};

async function* faultsOf(input: Uint8Array, scratch: string): AsyncGenerator<string> {
  let before: Awaited<ReturnType<typeof contentOf>> | undefined;
  for (const [name, options] of Object.entries(RUNS)) {
    try {
      const { bytes, changes, format } = await fixed(input, options);
      if (changes.length === 0) {
        tally.unchanged++;
        if (!sameBytes(bytes, input)) yield `${name}: the output differs, and no change says so`;
        continue;
      }
      before ??= await contentOf(input, format, scratch);
      const after = await contentOf(bytes, format, scratch);
      tally[before.pictures.length > 0 ? "fixed and compared" : "fixed, but FFmpeg can't decode the input"]++;
      // Where the buffering values were too low, FFmpeg has dropped pictures or mixed them up.
      const mendsOrder = changes.some(({ field }) => /^sps_max_(num_reorder|dec_pic|latency)/.test(field));
      const isSame = mendsOrder || before.pictures.length === 0
        ? before.pictures.every((sum) => after.pictures.includes(sum))
        : before.pictures.join() === after.pictures.join();
      if (!isSame) yield `${name}: the pictures differ`;
      if (before.rest !== after.rest) yield `${name}: another track differs`;
      const [again] = (await fixed(bytes, options)).changes;
      if (again) yield `${name}: a second run changes ${again.field}`;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (error.code === "read-back" && name !== MAY_BE_REFUSED) yield `${name}: ${error.message}`;
      else if (error.code === "read-back") console.log(`Refused ${name}: ${error.message}`);
      else tally.refused++;
    }
  }
}

// In a damaged picture, FFmpeg leaves what the memory held. This makes glibc fill new memory alike each time.
Deno.env.set("MALLOC_PERTURB_", "1");

await withTempDir(async (folder) => {
  const given = Deno.args.flatMap((path) => Deno.statSync(path).isDirectory ? filesUnder(path) : [path]);
  for (const path of Deno.args.length > 0 ? given : muxedFilms(folder)) {
    for await (const fault of faultsOf(Deno.readFileSync(path), `${folder}/scratch`)) {
      console.log(`FAIL ${path}: ${fault}`);
      tally.failed++;
    }
  }
});
console.log(Object.entries(tally).map(([what, count]) => `${count} ${what}`).join("; "));
Deno.exit(tally.failed > 0 || tally["fixed and compared"] === 0 ? 1 : 0);

import assert from "node:assert/strict";
import { fromHex } from "../../bits/bytes.ts";
import { ffmpegDecoder } from "./decoder.ts";
import { FfmpegLog } from "./log.ts";

/** FFmpeg 5.1's output for three grey pictures of 2x2, from the packets 0, 2 and 1. */
const NUT = fromHex(`
  6e75742f6d756c74696d6564696120636f6e7461696e6572004e4d7a561f5f04ad48030181ff7f0101848000c00006000000000001a00002
  010128010029002101012002018179c00006000000000001060300000104000001b602fffa02fffb02fffc02fffd2821822d4e5311405bf2
  f9db1800000459383030000e8480000000000202000000535af3c54e49ab68b596ba78090000000000000000004e49ab68b596ba78330100
  00000207656e636f646572020d4c61766320726177766964656f0c725f6672616d655f72617465020432352f317258f40a4e4be4adeeca45
  690600000000000001290004000001050169858002044fbd2ffe09090909012989800104fffa0304`.replace(/\s/g, ""));
const LISTING = " V..... = Video\n ------\n VFS..D hevc   HEVC\n V....D av1   Alliance for Open Media AV1\n";
const encode = (text) => typeof text === "string" ? new TextEncoder().encode(text) : text;

/** A program that writes its outputs, byte by byte, and ends once its input does. */
function program({ stdout = "", stderr = "", code = 0, signal = null, stalls = false, refusesInput = false }) {
  const { promise: status, resolve } = Promise.withResolvers();
  const end = () => stalls || resolve({ code, signal });
  const output = async function* (bytes) {
    await status;
    for (const byte of encode(bytes)) yield Uint8Array.of(byte);
  };
  const write = () => refusesInput ? (end(), Promise.reject(new Error("EPIPE"))) : undefined;
  const kill = () => resolve({ code: null, signal: "SIGKILL" });
  return {
    stdin: new WritableStream({ write, close: end }),
    stdout: output(stdout),
    stderr: output(stderr),
    status,
    kill,
  };
}

async function decode(run, { codec = "hevc", listing = { stdout: LISTING }, timeout, started = [] } = {}) {
  const decoder = ffmpegDecoder(
    (args) => started[started.push(program(args.includes("-decoders") ? listing : run)) - 1],
    { timeout },
  );
  const events = [];
  const session = await decoder.start({
    codec,
    layout: { width: 2, height: 2, bitDepth: 8, chroma: "4:0:0" },
    uncropped: false,
    buffer: new Uint8Array(4),
    onPicture: (packet, planes) => events.push([packet, ...planes]),
    onFault: (packet, reason) => events.push([packet, reason]),
  });
  await session.write([0, 1, 2].map((byte) => Uint8Array.of(byte)));
  await session.finish();
  return events;
}

Deno.test("each picture comes with the number of its packet", async () => {
  assert.deepEqual(await decode({ stdout: NUT }), [[0, 0, 0, 1, 5], [2, 9, 9, 9, 9], [1, 255, 250, 3, 4]]);
});

Deno.test("a fault goes to the packet that its thread took last, also after a lost line", () => {
  const faults = [];
  const log = new FfmpegLog("hevc", { onFault: (...fault) => faults.push(fault) });
  log.write(encode(`[hevc @ 0xa] [info] Skipping NAL unit 48
[hevc @ 0xb] [verbose] Skipping NAL unit 49
[hevc @ 0xa] [error] The cu_qp_delta 40 is outside the valid range [-26, 25].\r
[hevc @ 0xb] [error] Could not find ref with POC 3
[vist#0:0/hevc @ 0xc] [dec:hevc @ 0xd] [error] Decoding error: Invalid data found when processing input
[hevc @ 0xb] [info] Skipping NAL unit 51
[hevc @ 0xb] [warning] Error parsing NAL unit #4.
`));
  assert.deepEqual(faults, [[0, "The cu_qp_delta 40 is outside the valid range [-26, 25]."], [
    3,
    "its data is not valid",
  ]]);
});

Deno.test("a dav1d that passes over damage is named", () => {
  const told = [];
  const log = new FfmpegLog("libdav1d", { onBlindSpot: (why) => told.push(/dav1d [\d.]+/.exec(why)[0]) });
  for (const version of ["0.9.2", "1.0.0", "1.5.1", "1.10.0"]) {
    log.write(encode(`[libdav1d @ 0xa] [info] libdav1d ${version}\n`));
  }
  assert.deepEqual(told, ["dav1d 0.9", "dav1d 1.0"]);
});

Deno.test("a stream of which nothing decodes is at fault, and not FFmpeg", async () => {
  for (
    const stderr of [
      "[hevc @ 0xa] [error] No.\n",
      "[vist#0:0/av1 @ 0xa] [dec:libdav1d @ 0xb] [error] Decoding error: No.\n",
    ]
  ) {
    assert.deepEqual(await decode({ stderr, code: 183 }), [[undefined, "No."]]);
  }
});

Deno.test("an FFmpeg that dies, stops reading or writes something else is reported", async () => {
  for (
    const [run, message] of [
      [{ stdout: NUT, code: null, signal: "SIGSEGV" }, /after 3 pictures: it was ended by SIGSEGV/],
      [{ stderr: "[error] Unrecognized option 'x'.\n", code: 1 }, /status 1\. Its last error was: Unrecognized/],
      [{ refusesInput: true }, /ended with status 0/],
      [{ stdout: NUT.subarray(0, -2) }, /after 2 pictures: its output is cut short/],
      [{ stdout: "Hello" }, /not the NUT format/],
    ]
  ) await assert.rejects(decode(run), { code: "decoder-failed", message });
});

Deno.test("an FFmpeg that stalls is ended", async () => {
  const started = [];
  await assert.rejects(decode({ stalls: true }, { timeout: 0.5, started }), { code: "decoder-stalled" });
  assert.equal((await started.at(-1).status).signal, "SIGKILL");
});

Deno.test("an FFmpeg that won't do is refused, with how to get one", async () => {
  for (
    const [options, message] of [
      [{ codec: "av1" }, /can't decode AV1: it was built without libdav1d or libaom-av1\. Install FFmpeg/],
      [{ listing: {} }, /no list of decoders\. Install FFmpeg/],
      [{ listing: { stdout: LISTING, stderr: "ffmpeg version 4.4.2-0ubuntu0" } }, /4\.4 is too old\. Install FFmpeg/],
    ]
  ) await assert.rejects(decode({}, options), { code: "no-decoder", message });
});
